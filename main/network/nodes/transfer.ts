import type { Outcome } from '../../library/outcome';
import type { Outgoing } from '../../library/outgoing';
import type { Peer } from './peer';

/** The final outcome for one object. A failure that another attempt may cure is thrown instead. */
export type Delivery =
  | { kind: 'sent' }
  /** Messages are whole sentences in which "it" is the peer. */
  | { kind: 'warned' | 'failed'; message: string };

export interface SendOptions {
  signal: AbortSignal;
  /** Called as soon as each object's fate is known. Throwing ends the transfer. */
  settled(object: Outgoing, delivery: Delivery): void | Promise<void>;
}

export interface FetchOptions {
  signal: AbortSignal;
  /** Takes one Part 10 file into the library. It reads `file` to its end, and rethrows what that throws. */
  receive(file: AsyncIterable<Uint8Array>): Promise<Outcome>;
}

export type Transfer<S extends SendOptions = SendOptions> = (
  peer: Peer,
  objects: readonly Outgoing[],
  sending: S,
) => Promise<void>;
