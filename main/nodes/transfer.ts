import type { FileIdentity } from '#app/dicom/write-file';
import type { Outcome } from '../library/outcome';

/** A file to send. */
export interface Outgoing extends FileIdentity {
  path: string;
  /** The profile by which this station has just made it, leaving nothing that may identify. */
  deidentifiedBy?: string | undefined;
}

/** What became of one object for good. A failure that another attempt may cure is thrown instead. */
export type Delivery =
  | { kind: 'sent' }
  /** Messages are whole sentences in which "it" is the peer. */
  | { kind: 'warned' | 'failed'; message: string };

export interface Sending {
  signal: AbortSignal;
  /** Called as soon as each object's fate is known. Throwing ends the transfer. */
  settled(object: Outgoing, delivery: Delivery): void | Promise<void>;
}

export interface Fetching {
  signal: AbortSignal;
  /** Takes one Part 10 file into the library. It reads `file` to its end, and rethrows what that throws. */
  receive(file: AsyncIterable<Uint8Array>): Promise<Outcome>;
}
