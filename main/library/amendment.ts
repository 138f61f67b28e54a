import type { LibraryContext } from './context';
import type { Values } from './description';
import type { Letter, Precedent } from './ledger';

/** What is known of some series, and goes with them to another study. */
export interface Transfer {
  from: string;
  to: string;
  seriesUids: string[];
  instanceUids: string[];
  draftKeys: string[];
}

/** What an exchange changes besides files. It is in the journal, so it happens if and only if they do. */
export interface Amendment {
  /** The index's new values, by study. */
  studies?: [string, Partial<Values<'study'>>][];
  precedents?: Precedent[];
  letters?: Letter[];
  transfer?: Transfer | undefined;
}

/** Doing it twice is harmless. `rewritten` has the UIDs of the objects that are no longer what archives were sent. */
export function amendState(
  { state }: LibraryContext,
  exchangeId: string,
  { precedents = [], letters = [], transfer }: Amendment,
  rewritten: readonly string[],
): void {
  state.durably(() => {
    state.commitments.outdate(rewritten);
    for (const [i, precedent] of precedents.entries())
      state.ledger.addPrecedent(`${exchangeId} ${i}`, precedent);
    for (const letter of letters) state.ledger.post(letter);
    if (transfer) state.transfer(transfer);
  });
}
