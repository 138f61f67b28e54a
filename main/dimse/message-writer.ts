import { encodeCommand, type Command } from './command';
import { encodeDataHeader } from './encode-pdu';
import { AssociationError } from './ending';
import { PDU_HEADER_LENGTH, PDV_HEADER_LENGTH } from './pdu';
import type { UpperLayer } from './upper-layer';

/** Each chunk is copied before the next is asked for, so a source may fill the same memory again. */
export type DataSource = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

const DATA_HEADER_LENGTH = PDU_HEADER_LENGTH + PDV_HEADER_LENGTH;
/** Also for a peer that sets no limit. */
const MAX_SENT_PDU_LENGTH = 2 ** 20;
/** A system call for each of a peer's small PDUs would cost more than the copying, so they go out together. */
const BURST_LENGTH = 2 ** 17;

/** Cuts messages into fragments that the peer takes, and sends them one message at a time. */
export class MessageWriter {
  private readonly fragmentLength: number;
  private turn: Promise<unknown> = Promise.resolve();
  /** Whole PDUs up to `sealed`, and from there to `filled` the one being made. */
  private space = Buffer.alloc(0);
  private sealed = 0;
  private filled = DATA_HEADER_LENGTH;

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
        [this.space, this.sealed, this.filled] = [Buffer.alloc(0), 0, DATA_HEADER_LENGTH];
        // Part of the message may have been sent, so the association cannot go on.
        if (!(error instanceof AssociationError)) this.layer.abort('the data to send could not be read');
        throw error;
      }
    });
    this.turn = written.catch(() => {});
    return written;
  }

  /** Copies what fits into the open fragment, and returns the rest. */
  private fill(bytes: Uint8Array): Uint8Array {
    const count = Math.min(
      bytes.length,
      this.sealed + DATA_HEADER_LENGTH + this.fragmentLength - this.filled,
    );
    this.reserve(this.filled + count);
    this.space.set(bytes.subarray(0, count), this.filled);
    this.filled += count;
    return bytes.subarray(count);
  }

  private reserve(length: number): void {
    if (length <= this.space.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * length);
    larger.set(this.space);
    this.space = larger;
  }

  private seal(contextId: number, command: boolean, last: boolean): void {
    const length = this.filled - this.sealed - DATA_HEADER_LENGTH;
    this.reserve(this.filled);
    this.space.set(encodeDataHeader({ contextId, command, last }, length), this.sealed);
    this.sealed = this.filled;
    this.filled += DATA_HEADER_LENGTH;
  }

  private addWhole(contextId: number, command: boolean, bytes: Uint8Array): void {
    while ((bytes = this.fill(bytes)).length > 0) this.seal(contextId, command, false);
    this.seal(contextId, command, true);
  }

  private async flush(): Promise<void> {
    const { space, sealed, filled } = this;
    if (sealed === 0) return;
    await this.layer.send([space.subarray(0, sealed)]);
    // Fresh memory for every burst would cost more, in collections, than sending it.
    if (this.layer.mayHoldData) this.space = Buffer.allocUnsafeSlow(filled - sealed);
    const open = sealed + DATA_HEADER_LENGTH;
    if (filled > open) space.copy(this.space, DATA_HEADER_LENGTH, open, filled);
    this.sealed = 0;
    this.filled -= sealed;
  }

  private async stream(contextId: number, source: Exclude<DataSource, Uint8Array>): Promise<void> {
    // Nothing is held back while a source is waited for.
    const mayWait = Symbol.asyncIterator in source;
    if (mayWait) await this.flush();
    for await (let chunk of source) {
      while ((chunk = this.fill(chunk)).length > 0) {
        this.seal(contextId, false, false);
        if (this.sealed >= BURST_LENGTH) await this.flush();
      }
      if (mayWait) await this.flush();
    }
    this.seal(contextId, false, true);
  }
}
