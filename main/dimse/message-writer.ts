import { encodeCommand, type Command } from './command';
import { encodeDataHeader } from './encode-pdu';
import { AssociationError } from './ending';
import { PDV_HEADER_LENGTH, type FragmentHeader } from './pdu';
import type { UpperLayer } from './upper-layer';

/** Chunks are sent uncopied, so they must not be reused. */
export type DataSource = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** Also for a peer that sets no limit. */
const MAX_SENT_PDU_LENGTH = 2 ** 20;
/** A system call for each of a peer's small PDUs would cost more than the copying, so they go out together. */
const BURST_LENGTH = 2 ** 20;
/** Below this, one copy costs less than handing over many pieces. */
const JOINED_LENGTH = 2 ** 16;

/** Cuts messages into fragments that the peer takes, and sends them one message at a time. */
export class MessageWriter {
  private readonly fragmentLength: number;
  private turn: Promise<unknown> = Promise.resolve();
  private burst: Uint8Array[] = [];
  private burstLength = 0;

  constructor(
    private readonly layer: UpperLayer,
    peerMaxLength: number,
  ) {
    // Fragments must be of even length (PS3.8 E.2), and DCMTK insists.
    this.fragmentLength = (Math.min(peerMaxLength || Infinity, MAX_SENT_PDU_LENGTH) - PDV_HEADER_LENGTH) & ~1;
  }

  write(contextId: number, command: Command, data?: DataSource): Promise<void> {
    const bytes = encodeCommand(command, data !== undefined);
    return this.inTurn(async () => {
      this.addWhole(contextId, true, bytes);
      if (data !== undefined) await this.stream(contextId, data instanceof Uint8Array ? [data] : data);
    });
  }

  /** One message for each of some small data sets, all with the same command. */
  writeEach(contextId: number, command: Command, dataSets: readonly Uint8Array[]): Promise<void> {
    const bytes = encodeCommand(command, true);
    return this.inTurn(() => {
      for (const data of dataSets) {
        this.addWhole(contextId, true, bytes);
        this.addWhole(contextId, false, data);
      }
    });
  }

  private inTurn(compose: () => void | Promise<void>): Promise<void> {
    const written = this.turn.then(async () => {
      try {
        await compose();
        await this.flush();
      } catch (error) {
        // Half a message cannot be taken back.
        if (!(error instanceof AssociationError)) this.layer.abort('the data to send could not be read');
        throw error;
      }
    });
    this.turn = written.catch(() => {});
    return written;
  }

  private add(header: FragmentHeader, parts: readonly Uint8Array[]): void {
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    this.burst.push(encodeDataHeader(header, length));
    for (const part of parts) this.burst.push(part);
    this.burstLength += length;
  }

  private addWhole(contextId: number, command: boolean, bytes: Uint8Array): void {
    for (let last = false; !last; bytes = bytes.subarray(this.fragmentLength)) {
      last = bytes.length <= this.fragmentLength;
      this.add({ contextId, command, last }, [last ? bytes : bytes.subarray(0, this.fragmentLength)]);
    }
  }

  private async flush(): Promise<void> {
    const { burst, burstLength } = this;
    this.burst = [];
    this.burstLength = 0;
    if (burst.length > 0) await this.layer.send(burstLength < JOINED_LENGTH ? [Buffer.concat(burst)] : burst);
  }

  private async stream(contextId: number, source: Exclude<DataSource, Uint8Array>): Promise<void> {
    // Nothing is held back while a source is waited for.
    const mayWait = Symbol.asyncIterator in source;
    if (mayWait) await this.flush();
    let parts: Uint8Array[] = [];
    let room = this.fragmentLength;
    for await (let chunk of source) {
      while (chunk.length > room) {
        this.add({ contextId, command: false, last: false }, [...parts, chunk.subarray(0, room)]);
        chunk = chunk.subarray(room);
        parts = [];
        room = this.fragmentLength;
        if (this.burstLength >= BURST_LENGTH) await this.flush();
      }
      parts.push(chunk);
      room -= chunk.length;
      if (mayWait) await this.flush();
    }
    this.add({ contextId, command: false, last: true }, parts);
  }
}
