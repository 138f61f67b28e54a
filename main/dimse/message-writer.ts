import { encodeCommand, type Command } from './command';
import { AssociationError } from './ending';
import { PDV_HEADER_LENGTH } from './pdu';
import type { UpperLayer } from './upper-layer';

/** Chunks are sent uncopied, so they must not be reused. */
export type DataSource = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** Also for a peer that sets no limit. */
const MAX_SENT_PDU_LENGTH = 2 ** 20;

/** Cuts messages into fragments that the peer takes, and sends them one message at a time. */
export class MessageWriter {
  private readonly fragmentLength: number;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly layer: UpperLayer,
    peerMaxLength: number,
  ) {
    // Fragments must be of even length (PS3.8 E.2), and DCMTK insists.
    this.fragmentLength = (Math.min(peerMaxLength || Infinity, MAX_SENT_PDU_LENGTH) - PDV_HEADER_LENGTH) & ~1;
  }

  write(contextId: number, command: Command, data?: DataSource): Promise<void> {
    const bytes = encodeCommand(command, data !== undefined);
    const written = this.turn.then(async () => {
      try {
        await this.writeFragments(contextId, true, bytes);
        if (data !== undefined) await this.writeFragments(contextId, false, data);
      } catch (error) {
        // Half a message cannot be taken back.
        if (!(error instanceof AssociationError)) this.layer.abort('the data to send could not be read');
        throw error;
      }
    });
    this.turn = written.catch(() => {});
    return written;
  }

  private async writeFragments(contextId: number, command: boolean, source: DataSource): Promise<void> {
    let parts: Uint8Array[] = [];
    let room = this.fragmentLength;
    for await (let chunk of source instanceof Uint8Array ? [source] : source) {
      while (chunk.length > room) {
        await this.layer.send({ contextId, command, last: false }, [...parts, chunk.subarray(0, room)]);
        chunk = chunk.subarray(room);
        parts = [];
        room = this.fragmentLength;
      }
      parts.push(chunk);
      room -= chunk.length;
    }
    await this.layer.send({ contextId, command, last: true }, parts);
  }
}
