export type FailureKind =
  /** The request itself is wrong. */
  | 'usage'
  | 'not-found'
  /** The caller may not. */
  | 'refused'
  /** Understood, but it could not be done. */
  | 'failed'
  /** The engine went away before it answered. */
  | 'disconnected';

/** A request's failure, with a message fit to show to the user. */
export class RequestError extends Error {
  constructor(
    readonly kind: FailureKind,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
