import { Node } from '#app/contract/nodes';
import type { Settings } from '#app/contract/settings';
import { PeerError } from '../../dimse/peer-error';

/** A node, with all that is needed to call it. */
export interface Peer {
  node: Node;
  settings: Settings;
  /** The title under which this station is listening. */
  ownTitle: string;
  /** Its password or token, or empty. */
  secret: string;
  /** Hears of each rejection and abort, for the status area and the log. */
  notify(subject: string, message: string): void;
}

/** Comes before any request that names a patient or an original object. */
export function needIdentitiesAllowed({ alias, deidentify }: Node): void {
  if (deidentify)
    throw new PeerError(`${alias} takes only de-identified copies, and is told nothing else.`, false);
}
