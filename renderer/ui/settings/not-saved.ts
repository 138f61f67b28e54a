import { messageOf, RequestError } from '#app/base/errors';

/** What to say of a save that failed. One that got no answer may have succeeded, so it is not reported as unsaved. */
export const notSaved = (error: unknown, reason = messageOf(error)): string =>
  error instanceof RequestError && error.kind === 'disconnected' ? reason : `Not saved. ${reason}`;
