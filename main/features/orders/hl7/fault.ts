/** HL7 table 0357. */
export const conditions = {
  100: 'Segment sequence error',
  101: 'Required field missing',
  102: 'Data type error',
  103: 'Table value not found',
  200: 'Unsupported message type',
  201: 'Unsupported event code',
  202: 'Unsupported processing id',
  203: 'Unsupported version id',
  204: 'Unknown key identifier',
  205: 'Duplicate key identifier',
  207: 'Application internal error',
} as const;

/** Refuses a message. The text goes to the sender, so it names no patient. */
export class Fault extends Error {
  constructor(
    readonly condition: keyof typeof conditions,
    message: string,
    readonly code: 'AE' | 'AR' = 'AE',
  ) {
    super(message);
  }
}
