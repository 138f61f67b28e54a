import { Channel } from './channel';
import { decodeCommand, type Command } from './command';
import type { PresentationContext } from './negotiation';
import { AbortReason, ProtocolError, type DataPiece } from './pdu';

const MAX_COMMAND_LENGTH = 65_536;
/** How far reading may run ahead of the consumer, in bytes. */
const READ_AHEAD = 2 ** 20;
/** Charged for each piece and message, so that many small ones fill the allowance too. */
const OVERHEAD = 1024;

export interface Message {
  context: PresentationContext;
  command: Command;
  /** The data set as it arrives, in the context's transfer syntax. */
  data: Channel<Uint8Array> | undefined;
}

/** Puts fragments together into messages (PS3.8 annex E), and keeps count of what is not yet consumed. */
export class MessageReader {
  private commandParts: Uint8Array[] = [];
  private commandLength = 0;
  private context: PresentationContext | undefined;
  private data: Channel<Uint8Array> | undefined;
  private backlog = 0;

  constructor(
    private readonly contexts: ReadonlyMap<number, PresentationContext>,
    private readonly setPaused: (paused: boolean) => void,
  ) {}

  get midMessage(): boolean {
    return this.context !== undefined;
  }

  get midDataSet(): boolean {
    return this.data !== undefined;
  }

  /** Returns a message as soon as its command is whole. */
  read(piece: DataPiece): Message | undefined {
    const context = this.contexts.get(piece.contextId);
    if (!context)
      throw new ProtocolError(`data on presentation context ${piece.contextId}, which was not accepted`);
    if (this.context && this.context !== context)
      throw new ProtocolError('one message on two presentation contexts');
    if (piece.command === this.midDataSet) {
      const what = piece.command
        ? 'a command in the middle of a data set'
        : 'a data set that no command announced';
      throw new ProtocolError(what, AbortReason.UnexpectedParameter);
    }
    this.context = context;
    if (!this.data) return this.readCommand(context, piece);

    if (piece.bytes.length > 0) this.data.push(piece.bytes);
    if (piece.last) {
      this.data.close();
      this.data = this.context = undefined;
    }
    return undefined;
  }

  /** A queue whose messages count against the read-ahead until they are taken. */
  createQueue(): Channel<Message> {
    return new Channel((_, change) => this.charge(change * OVERHEAD));
  }

  /** A data set that has arrived whole stays readable. */
  fail(error: Error): void {
    this.data?.close(error);
  }

  private readCommand(context: PresentationContext, piece: DataPiece): Message | undefined {
    this.commandLength += piece.bytes.length;
    if (this.commandLength > MAX_COMMAND_LENGTH)
      throw new ProtocolError(`a command of more than ${MAX_COMMAND_LENGTH} bytes`);
    // Copied, or a few bytes would keep a whole socket chunk alive.
    if (piece.bytes.length > 0) this.commandParts.push(new Uint8Array(piece.bytes));
    if (!piece.last) return undefined;

    const { command, hasDataSet } = decodeCommand(Buffer.concat(this.commandParts));
    this.commandParts = [];
    this.commandLength = 0;
    if (hasDataSet)
      this.data = new Channel((bytes, change) => this.charge(change * (bytes.length + OVERHEAD)));
    else this.context = undefined;
    return { context, command, data: this.data };
  }

  private charge(bytes: number): void {
    this.backlog += bytes;
    if (this.backlog > READ_AHEAD) this.setPaused(true);
    else if (this.backlog <= READ_AHEAD / 2) this.setPaused(false);
  }
}
