import type { Tag } from '#app/dicom/dictionary';

/** Ends a request with a failure status. The message goes to the peer and the log, so it holds no key's value. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly offending?: Tag,
  ) {
    super(message);
  }
}
