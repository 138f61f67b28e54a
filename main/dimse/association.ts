import { isPlausibleUid } from '#app/dicom/uid';
import type { Channel } from './channel';
import { CommandField, isPending, RESPONSE, Status, type Command, type CommandFields } from './command';
import { AssociationError, RELEASED, type Ending } from './ending';
import { MessageReader, type Message } from './message-reader';
import { MessageWriter, type DataSource } from './message-writer';
import type { PresentationContext } from './negotiation';
import { AbortReason, ProtocolError, type Pdu } from './pdu';
import type { Awaited, UpperLayer } from './upper-layer';

const MAX_RESPONSE_DATA_LENGTH = 64 * 2 ** 20;

export interface Terms {
  callingAeTitle: string;
  calledAeTitle: string;
  contexts: readonly PresentationContext[];
  peerMaxLength: number;
}

export interface IncomingRequest {
  association: Association;
  context: PresentationContext;
  command: Command;
  /** Read from the peer only as fast as it is consumed. It throws if the association ends part way. */
  data: AsyncIterable<Uint8Array> | undefined;
  /** Set off by C-CANCEL, and by the end of the association. */
  cancelled: AbortSignal;
  /** Drops whatever is unread of `data`, and fills in the fields that a response repeats from its request. */
  respond(fields: CommandFields & { Status: number }, data?: DataSource): Promise<void>;
  /** One response for each of some small data sets, sent together. */
  respondEach(fields: CommandFields & { Status: number }, dataSets: readonly Uint8Array[]): Promise<void>;
}

/** Performs one request, which is over when the promise settles. A rejection aborts the association. */
export type RequestHandler = (request: IncomingRequest) => Promise<void>;

export interface Response {
  status: number;
  command: Command;
  data: Uint8Array | undefined;
}

export const refuseOperation: RequestHandler = (request) =>
  request.respond({
    Status: Status.UnrecognizedOperation,
    ErrorComment: 'This operation is not served on this presentation context.',
  });

/** Waits until the request has come in whole. */
async function responseTo({ command, data }: Message, fields: CommandFields): Promise<Command> {
  await data?.drain();
  // A malformed UID is not repeated, or the peer might fail to read why it was refused.
  const repeat = (uid = ''): string | undefined => (isPlausibleUid(uid) ? uid : undefined);
  return {
    CommandField: command.CommandField | RESPONSE,
    MessageIDBeingRespondedTo: command.MessageID ?? 0,
    AffectedSOPClassUID: repeat(command.AffectedSOPClassUID ?? command.RequestedSOPClassUID),
    AffectedSOPInstanceUID: repeat(command.AffectedSOPInstanceUID ?? command.RequestedSOPInstanceUID),
    ...fields,
  };
}

/**
 * An established association, the same at both ends: either may make requests and serve them, with one
 * operation outstanding each way. A handler may make requests of its own, as C-GET does.
 */
export class Association {
  /** Resolves once the association is over and its last handler has returned. It never rejects. */
  readonly ended: Promise<Ending>;
  /** Whether the peer has made any request. */
  wasAsked = false;
  private readonly reader: MessageReader;
  private readonly writer: MessageWriter;
  private readonly requests: Channel<Message>;
  /** By message ID, for the requests that are queued or being served. */
  private readonly cancellations = new Map<number | undefined, AbortController>();
  private outstanding: { request: Command; responses: Channel<Message> } | undefined;
  /** What the operations under way are waiting for. The latest decides which time-out runs. */
  private readonly waits: { awaited: Awaited }[] = [];
  private unserved = 0;
  private peerReleased = false;
  private messageId = 0;

  constructor(
    private readonly layer: UpperLayer,
    readonly terms: Terms,
    handler: RequestHandler = refuseOperation,
  ) {
    const contexts = new Map(terms.contexts.map((context) => [context.id, context]));
    this.reader = new MessageReader(contexts, (paused) => layer.setPaused(paused));
    this.writer = new MessageWriter(layer, terms.peerMaxLength);
    this.requests = this.reader.createQueue();
    const { promise: ending, resolve } = Promise.withResolvers<Ending>();
    layer.user = {
      indicate: (pdu) => this.indicate(pdu),
      awaited: () => this.awaited(),
      ended: (how) => {
        this.stop(new AssociationError(how));
        resolve(how);
      },
    };
    this.ended = this.serve(handler).then(() => ending);
  }

  /** True as soon as nothing more can be sent, which may be well before `ended`. */
  get isOver(): boolean {
    return this.layer.ending !== undefined;
  }

  /** Whether a data set is part way in; after the end, whether one was cut off. */
  get midDataSet(): boolean {
    return this.reader.midDataSet;
  }

  /** A context on which this end may make requests of the class. */
  findContext(abstractSyntax: string, transferSyntax?: string): PresentationContext | undefined {
    return this.terms.contexts.find(
      (context) =>
        context.roles.scu &&
        context.abstractSyntax === abstractSyntax &&
        (transferSyntax ?? context.transferSyntax) === context.transferSyntax,
    );
  }

  /** Makes a request and returns its final response. */
  async request(context: PresentationContext, command: Command, data?: DataSource): Promise<Response> {
    let last: Response | undefined;
    for await (last of this.responses(context, command, data));
    return last!;
  }

  /** Makes a request and yields every response. `cancel` sends C-CANCEL; leaving early aborts the association. */
  async *responses(
    context: PresentationContext,
    command: Command,
    data?: DataSource,
    cancel?: AbortSignal,
  ): AsyncGenerator<Response> {
    if (this.outstanding) throw new Error('An association carries one request at a time.');
    if (this.peerReleased) throw new AssociationError(this.layer.ending ?? RELEASED);
    const MessageID = (this.messageId = (this.messageId % 0xffff) + 1);
    const request = { ...command, MessageID };
    const written = this.writer.write(context.id, request, data);
    const responses = this.reader.createQueue();
    this.outstanding = { request, responses };
    const sendCancel = (): void => {
      // If the association is gone, the wait for the next response says so.
      this.writer
        .write(context.id, { CommandField: CommandField['C-CANCEL'], MessageIDBeingRespondedTo: MessageID })
        .catch(() => {});
    };
    if (cancel?.aborted) sendCancel();
    else cancel?.addEventListener('abort', sendCancel);

    const stopWaiting = this.wait('nothing');
    let finished = false;
    try {
      await written;
      while (!finished) {
        const response = await this.nextResponse(responses);
        finished = !isPending(response.status);
        yield response;
      }
    } finally {
      cancel?.removeEventListener('abort', sendCancel);
      this.outstanding = undefined;
      stopWaiting();
      if (!finished && !this.peerReleased) this.abort('an operation was abandoned');
    }
  }

  /** Resolves with how the association did end, which may not be by release. Not for use inside a handler. */
  release(): Promise<Ending> {
    this.layer.requestRelease();
    return this.ended;
  }

  /** Starts the wait for a reply anew, for a peer that is seen to be at work on another association. */
  keepWaiting(): void {
    if (!this.layer.ending) this.layer.watch();
  }

  /** `why` completes "Viewbox aborted the association: …". */
  abort(why: string): void {
    this.layer.abort(why);
  }

  private async nextResponse(responses: Channel<Message>): Promise<Response> {
    const stopWaiting = this.wait('reply');
    const { command, data } = (await responses.next().finally(stopWaiting)).value!;
    const parts: Uint8Array[] = [];
    let length = 0;
    for await (const part of data ?? []) {
      if ((length += part.length) <= MAX_RESPONSE_DATA_LENGTH) parts.push(part);
      else this.abort(`it sent a response of more than ${MAX_RESPONSE_DATA_LENGTH} bytes`);
    }
    if (length > MAX_RESPONSE_DATA_LENGTH) throw new AssociationError(this.layer.ending!);
    return { status: command.Status!, command, data: data && Buffer.concat(parts) };
  }

  private wait(awaited: Awaited): () => void {
    const entry = { awaited };
    this.waits.push(entry);
    this.layer.watch();
    return () => {
      this.waits.splice(this.waits.indexOf(entry), 1);
      this.layer.watch();
    };
  }

  private awaited(): Awaited {
    const latest = this.waits.at(-1)?.awaited;
    if (latest === 'reply') return latest;
    return this.reader.midMessage ? 'rest' : (latest ?? 'request');
  }

  private indicate(pdu: Pdu): void {
    if (pdu.type === 'P-DATA-TF') {
      const message = this.reader.read(pdu);
      if (message) this.route(message);
      return;
    }
    if (this.reader.midMessage)
      throw new ProtocolError('a release in the middle of a message', AbortReason.UnexpectedPdu);
    // No more responses can come, but the peer's own requests are still answered first.
    this.peerReleased = true;
    this.outstanding?.responses.close(new AssociationError(RELEASED));
    if (this.unserved === 0) this.layer.answerRelease();
  }

  private route(message: Message): void {
    const { command } = message;
    if (command.CommandField === CommandField['C-CANCEL']) {
      if (message.data) throw new ProtocolError('a C-CANCEL with a data set');
      this.cancellations.get(command.MessageIDBeingRespondedTo)?.abort();
    } else if (command.CommandField & RESPONSE) {
      const { request, responses } = this.outstanding ?? {};
      const id = command.MessageIDBeingRespondedTo ?? request?.MessageID;
      if (
        !request ||
        !responses ||
        id !== request.MessageID ||
        command.CommandField !== (request.CommandField | RESPONSE)
      )
        throw new ProtocolError('a response to a request that was not made', AbortReason.UnexpectedParameter);
      if (command.Status === undefined) throw new ProtocolError('a response with no status');
      responses.push(message);
    } else {
      this.wasAsked = true;
      this.unserved++;
      this.cancellations.set(command.MessageID, new AbortController());
      this.requests.push(message);
    }
  }

  private async serve(handler: RequestHandler): Promise<void> {
    for await (const message of this.requests) {
      if (this.layer.ending) return;
      const id = message.command.MessageID;
      const cancellation = this.cancellations.get(id) ?? new AbortController();
      const stopWaiting = this.wait('nothing');
      try {
        await handler({
          ...message,
          association: this,
          cancelled: cancellation.signal,
          respond: async (fields, data) =>
            this.writer.write(message.context.id, await responseTo(message, fields), data),
          respondEach: async (fields, dataSets) =>
            this.writer.writeEach(message.context.id, await responseTo(message, fields), dataSets),
        });
        await message.data?.drain();
      } catch (error) {
        this.abort(`an internal fault (${String(error)})`);
      }
      stopWaiting();
      if (this.cancellations.get(id) === cancellation) this.cancellations.delete(id);
      if (--this.unserved === 0) this.layer.answerRelease();
    }
  }

  private stop(error: AssociationError): void {
    this.reader.fail(error);
    this.requests.close();
    this.outstanding?.responses.close(error);
    for (const cancellation of this.cancellations.values()) cancellation.abort();
  }
}
