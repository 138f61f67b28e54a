import type { LibraryContext } from './context';
import type { Values } from './description';
import type { ChangeMessage, Precedent, Withdrawal } from './correction-records';
import type { Transfer } from './series-transfer';

/** What an exchange changes besides files. It is in the journal, so it happens if and only if they do. */
export interface Amendment {
  /** The index's new values, by study. */
  studies?: [string, Partial<Values<'study'>>][];
  series?: Values<'series'>;
  precedents?: Precedent[];
  withdrawal?: Withdrawal;
  /** For the outbox. Journals on disk have them under this name. */
  letters?: ChangeMessage[];
  transfer?: Transfer | undefined;
}

/**
 * Owes the archive each of these studies that it has in an earlier version. One that was only retrieved from it is
 * somebody else's to correct there, unless retrieved studies are archived too.
 */
export function oweCorrected(context: LibraryContext, studyUids: Iterable<string>): void {
  const { copies, rules } = context.state;
  const { archiveNode, archiveSources, quietSeconds } = context.settings().rules;
  const isOurs = (uid: string): boolean =>
    rules.arrival(uid)?.via !== 'retrieved' || archiveSources.includes('retrieved');
  for (const studyUid of archiveNode ? studyUids : []) {
    if (
      !copies
        .of(studyUid)
        .some(({ node, instanceUid, archived }) => node === archiveNode && archived && isOurs(instanceUid))
    )
      continue;
    // The pause lets several corrections go as one.
    rules.oweArchiving(studyUid, Math.round(Date.now() + quietSeconds * 1000));
  }
}

/** Doing it twice is harmless. `rewritten` has the UIDs of the objects that are no longer what archives were sent. */
export function amendState(
  { state }: LibraryContext,
  exchangeId: string,
  { precedents = [], letters = [], withdrawal, transfer }: Amendment,
  rewritten: readonly string[],
): void {
  state.durably(() => {
    state.commitments.outdate(rewritten);
    state.copies.outdate(rewritten);
    for (const { studyUid, seriesUid } of precedents)
      if (!seriesUid) state.copies.outdate(state.copies.purged(studyUid)?.instanceUids ?? []);
    for (const [i, precedent] of precedents.entries())
      state.corrections.addPrecedent(`${exchangeId} ${i}`, precedent);
    for (const message of letters) state.corrections.addToOutbox(message);
    if (withdrawal) state.corrections.withdraw(withdrawal);
    if (transfer) state.transfer(transfer);
  });
}
