import { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { Deadline } from './deadline';
import { encodePdu } from './encode-pdu';
import {
  abortedByPeer,
  abortedByUs,
  AssociationError,
  disconnected,
  rejected,
  Rejection,
  RELEASED,
  transient,
  type Ending,
} from './ending';
import {
  AbortReason,
  AbortSource,
  ProtocolError,
  type AssociateAccept,
  type AssociateReject,
  type AssociateRequest,
  type Pdu,
} from './pdu';
import { PduReader } from './pdu-reader';
import { Event, transition, type Action, type Effect, type State } from './state-machine';

/** Times are in seconds. */
export interface LinkOptions {
  maxPduLength: number;
  connectTimeout: number;
  artimTimeout: number;
  pduTimeout: number;
  replyTimeout: number;
  /** 0 never times out. */
  idleTimeout: number;
}

/** What is awaited from the peer: a reply, the rest of a message, its next request, or nothing. */
export type Awaited = 'reply' | 'rest' | 'request' | 'nothing';

export interface ServiceUser {
  /** May throw a ProtocolError, which aborts the association. */
  indicate(pdu: Pdu): void;
  awaited?(): Awaited;
  ended(ending: Ending): void;
}

/** What the effects of an event need to know of it. */
interface Cause {
  received?: Pdu;
  outgoing?: readonly Uint8Array[];
  ending?: Ending;
  abortReason?: number;
}

function endingBy(action: Action, pdu: Pdu | undefined): Ending {
  if (action === 'AR-3') return RELEASED;
  if (action === 'AE-6') return rejected(Rejection.ProtocolVersion, 'us');
  if (action === 'AE-4' && pdu?.type === 'A-ASSOCIATE-RJ') return rejected(pdu, 'peer');
  return pdu?.type === 'A-ABORT' ? abortedByPeer(pdu) : abortedByUs(`it sent ${pdu?.type} out of turn`);
}

/** Runs the state machine over a transport. It owns the transport and the timers, and knows nothing of DIMSE. */
export class UpperLayer {
  ending: Ending | undefined;
  private state: State = 'Sta1';
  private requestor = false;
  private paused = false;
  /** Gone once the stream has lost its framing. */
  private reader: PduReader | undefined;
  private readonly artim = new Deadline();
  private readonly silence = new Deadline();
  private readonly stall = new Deadline();
  private drain: PromiseWithResolvers<void> | undefined;

  constructor(
    private readonly transport: Duplex,
    private options: LinkOptions,
    public user: ServiceUser,
  ) {
    this.reader = new PduReader(options.maxPduLength);
    transport.on('data', (chunk: Buffer) => this.read(chunk));
    transport.on('drain', () => this.endStall());
    transport.on('error', (error) => this.lose(error));
    transport.on('end', () => this.lose());
    transport.on('close', () => this.lose());
  }

  /** Starts as acceptor, on a transport that is connected. */
  listen(): void {
    this.fire(Event.TransportIndicated);
  }

  /** Starts as requestor, on a transport that emits `readyEvent` once it is connected. */
  request(pdu: AssociateRequest, readyEvent: string): void {
    const outgoing = [encodePdu(pdu)];
    this.requestor = true;
    this.transport.once(readyEvent, () => this.fire(Event.TransportConfirmed, { outgoing }));
    this.fire(Event.AssociateRequest);
  }

  /** For an acceptor that has learnt who calls. Call it before accepting. */
  adopt(options: LinkOptions): void {
    this.options = options;
    if (this.reader) this.reader.maxDataLength = options.maxPduLength;
  }

  accept(pdu: AssociateAccept): void {
    this.fire(Event.Accept, { outgoing: [encodePdu(pdu)] });
  }

  reject(pdu: AssociateReject, detail?: string): void {
    this.fire(Event.Reject, { outgoing: [encodePdu(pdu)], ending: rejected(pdu, 'us', detail) });
  }

  /** Sends whole P-DATA PDUs, given in pieces, and resolves when the transport can take more. */
  async send(outgoing: readonly Uint8Array[]): Promise<void> {
    if (!this.fire(Event.DataRequest, { outgoing })) throw new AssociationError(this.ending ?? RELEASED);
    if (!this.transport.writableNeedDrain) return;
    const seconds = this.options.replyTimeout;
    this.stall.set(seconds, () => this.timeOut(`It took no data for ${seconds} s`));
    await (this.drain ??= Promise.withResolvers()).promise;
  }

  /** Whether memory that was given to `send` may still be read. Only a socket is known to keep none that it has written. */
  get mayHoldData(): boolean {
    return !(this.transport instanceof Socket) || this.transport.writableLength > 0;
  }

  requestRelease(): void {
    this.fire(Event.ReleaseRequest, { outgoing: [encodePdu({ type: 'A-RELEASE-RQ' })] });
  }

  /** Does nothing unless the peer's release is waiting for an answer. */
  answerRelease(): void {
    this.fire(Event.ReleaseResponse, { outgoing: [encodePdu({ type: 'A-RELEASE-RP' })], ending: RELEASED });
  }

  abort(why: string): void {
    this.fire(Event.AbortRequest, { ending: abortedByUs(why) });
  }

  /** Back-pressure: while paused nothing is read, and the peer cannot time out. */
  setPaused(paused: boolean): void {
    if (paused === this.paused || (paused && this.ending)) return;
    this.paused = paused;
    if (paused) this.transport.pause();
    else this.transport.resume();
    this.watch();
  }

  /** Restarts the time-out. The user calls this when what it awaits has changed. */
  watch(): void {
    const [seconds, complaint] = this.patience();
    this.silence.set(seconds, () => this.timeOut(`${complaint} ${seconds} s`));
  }

  private patience(): [seconds: number, complaint: string] {
    const { connectTimeout, pduTimeout, replyTimeout, idleTimeout } = this.options;
    if (this.ending || this.state === 'Sta2') return [0, ''];
    if (this.state === 'Sta4') return [connectTimeout, 'No connection was made within'];
    const ownTurn = this.state === 'Sta6' || this.state === 'Sta8';
    const awaited = ownTurn ? (this.user.awaited?.() ?? 'nothing') : 'reply';
    if (!this.paused && (awaited === 'rest' || this.reader?.midPdu))
      return [pduTimeout, 'It stopped in the middle of a message for'];
    if (awaited === 'reply') return [replyTimeout, 'It did not reply within'];
    return [awaited === 'request' ? idleTimeout : 0, 'It was idle for'];
  }

  private timeOut(complaint: string): void {
    const ending =
      this.state === 'Sta4'
        ? transient('unreachable', `${complaint}.`)
        : transient('timed-out', `${complaint}, so Viewbox aborted the association.`);
    this.fire(Event.AbortRequest, { ending });
  }

  private read(chunk: Buffer): void {
    try {
      for (const pdu of this.reader?.read(chunk) ?? []) {
        this.fire(Event[pdu.type], { received: pdu, abortReason: AbortReason.UnexpectedPdu });
      }
    } catch (error) {
      this.reader = undefined;
      const peers = error instanceof ProtocolError;
      this.fire(Event.InvalidPdu, {
        abortReason: peers ? error.reason : AbortReason.Unspecified,
        ending: abortedByUs(peers ? `it sent ${error.message}` : `an internal fault (${String(error)})`),
      });
    }
    this.watch();
  }

  private lose(error?: Error): void {
    this.fire(Event.TransportClosed, { ending: disconnected(this.state !== 'Sta4', error) });
    this.transport.destroy();
  }

  private endStall(): void {
    this.stall.clear();
    this.drain?.resolve();
    this.drain = undefined;
  }

  /** False where the state has no place for the event. */
  private fire(event: Event, cause: Cause = {}): boolean {
    const { received } = cause;
    const acceptable = received?.type !== 'A-ASSOCIATE-RQ' || (received.protocolVersion & 1) === 1;
    const step = transition(this.state, event, { requestor: this.requestor, acceptable });
    if (!step) return false;
    const changed = step.next !== this.state;
    this.state = step.next;
    for (const effect of step.effects) this.perform(effect, step.action, cause);
    if (changed) this.watch();
    return true;
  }

  private perform(effect: Effect, action: Action, cause: Cause): void {
    switch (effect) {
      case 'send':
        return this.write(cause.outgoing ?? []);
      case 'send-user-abort':
        return this.writeAbort(AbortSource.User, AbortReason.Unspecified);
      case 'send-provider-abort':
        return this.writeAbort(AbortSource.Provider, cause.abortReason ?? AbortReason.Unspecified);
      case 'send-version-reject':
        return this.write([encodePdu(Rejection.ProtocolVersion)]);
      case 'indicate':
        return cause.received && this.user.indicate(cause.received);
      case 'end':
        return this.end(cause.ending ?? endingBy(action, cause.received));
      case 'start-artim': {
        const seconds = this.options.artimTimeout;
        const ending = transient(
          'timed-out',
          `It asked for no association within ${seconds} s, so Viewbox hung up.`,
        );
        return this.artim.set(seconds, () => this.fire(Event.ArtimExpired, { ending }));
      }
      case 'stop-artim':
        return this.artim.clear();
      case 'close':
        return void this.transport.destroy();
    }
  }

  private end(ending: Ending): void {
    if (this.ending) return;
    this.ending = ending;
    this.endStall();
    // Whatever still comes is read and dropped, or the peer's close would go unseen.
    this.setPaused(false);
    this.user.ended(ending);
  }

  private write(parts: readonly Uint8Array[]): void {
    if (!this.transport.writable) return;
    this.transport.cork();
    for (const part of parts) this.transport.write(part);
    this.transport.uncork();
  }

  /** Nothing follows an abort, and the half-close lets go of a peer that does not speak DICOM. */
  private writeAbort(source: number, reason: number): void {
    if (this.transport.writable) this.transport.end(encodePdu({ type: 'A-ABORT', source, reason }));
  }
}
