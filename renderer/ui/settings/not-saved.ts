import { messageOf, RequestError } from '#app/base/errors';

/** What to say of a save that failed. One that got no answer may have been made, so that is not denied. */
export const notSaved = (error: unknown, reason = messageOf(error)): string =>
  error instanceof RequestError && error.kind === 'disconnected' ? reason : `Not saved. ${reason}`;
