import { AssociationError } from './ending';

/** A failure in dealing with a peer, in whole sentences in which "it" is the peer. */
export class PeerError extends Error {
  constructor(
    message: string,
    /** Whether the same attempt may succeed later. */
    readonly transient: boolean,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function isTransient(error: unknown): boolean {
  return error instanceof AssociationError
    ? !error.ending.permanent
    : error instanceof PeerError && error.transient;
}
