import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { messageOf } from '#app/base/errors';
import { AeTitle } from '#app/contract/names';
import { ServiceName, type Settings } from '#app/contract/settings';
import { acceptOver, type Admission, type Service } from '#main/dimse/acceptor';
import type { Association, IncomingRequest } from '#main/dimse/association';
import { printable, Rejection, subjects, type Ending } from '#main/dimse/ending';
import type { AssociateRequest } from '#main/dimse/pdu';
import { SOCKET_OPTIONS } from '#main/dimse/requestor';
import type { Outcome, Receiver } from '#main/library/outcome';
import { linkTo } from '#main/network/nodes/associate';
import { termsFor } from '../library/job-profiles';
import { servicesFor, proposesQueries } from './admission';
import { resolveHosts, callerAccessOf, type Addresses, type CallerAccess } from './callers';
import { Reporter } from './commitment/reporter';
import { describeListenError, describeRefusedContexts } from './messages';
import { HandshakeError, secure, serverTls, type TlsMode } from './secure';
import type { ServedLibrary, ServiceContext } from './service-context';
import type { ReceivedObject } from './storage/provider';

/** Connections that have no association yet, or none any more. Past this, the oldest is closed. */
export const MAX_UNASSOCIATED = 256;
/** How long a closing listener leaves a peer to read its abort. */
const LINGER_MS = 250;

/** Who is calling whom. */
export interface Call {
  callingAeTitle: string;
  calledAeTitle: string;
  host: string;
}

export interface NetworkContext {
  /** Read at each new association. */
  settings(): Settings;
  library: ServedLibrary;
  receiver: Receiver;
  /** Every rejection, abort and time-out, and every object refused before it reaches the receiver. */
  notify(subject: string, message: string): void;
  /** Gets every storage commitment N-EVENT-REPORT, and must answer it. */
  commitmentReported(request: IncomingRequest): Promise<void>;
  /** Called once a C-STORE has its outcome, refusals included, and before the response goes out. */
  objectReceived(object: ReceivedObject, outcome: Outcome): void;
  deidentifying: ServiceContext['deidentifying'];
  /** More services for one association. `served` are the listener's; `barred` is why the caller may not query. */
  furtherServices?(serving: ServiceContext, served: readonly ServiceName[], barred: string): Service[];
  associationOpened(call: Call): void;
  /** `studyUids` are the studies delivered to; `broken` is any end but a release. */
  associationClosed(summary: {
    studyUids: string[];
    broken: boolean;
    midObject: boolean;
    peer: string;
    call: Call;
    ending: Ending['kind'];
  }): void;
}

export interface ListenerAddress {
  host: string;
  port: number;
  aeTitle: string;
  /** All, if left out. */
  services?: readonly ServiceName[];
  tls?: TlsMode;
}

export interface Listener {
  port: number;
  /** Frees the port at once, lets open associations run for `graceMs`, then aborts them. */
  close(graceMs: number): Promise<void>;
}

interface Session {
  association: Association;
  host: string;
  dismissal: AbortController;
  /** Resolves once the end has been reported. */
  done: Promise<void>;
}

/** All the DICOM ports of one engine. The caps on associations and hosts count across them. */
export class Listeners {
  private readonly sessions = new Map<Socket, Session>();
  /** Oldest first. */
  private readonly unassociated = new Set<Socket>();

  readonly reporter: Reporter;

  constructor(private readonly context: NetworkContext) {
    this.reporter = new Reporter(context);
  }

  async listen(address: ListenerAddress): Promise<Listener> {
    if (address.tls && address.tls !== 'off') serverTls(this.context.settings(), address.tls);
    const sockets = new Set<Socket>();
    const server = createServer(SOCKET_OPTIONS, (socket) => {
      sockets.add(socket);
      // A handler may outlast its socket, and close() must wait for it.
      socket.once(
        'close',
        () => void Promise.resolve(this.sessions.get(socket)?.done).then(() => sockets.delete(socket)),
      );
      void this.handleConnection(socket, address);
    });
    try {
      await once(server.listen({ host: address.host, port: address.port }), 'listening');
    } catch (error) {
      throw new Error(describeListenError(error, address), { cause: error });
    }
    const { port } = server.address() as AddressInfo;
    server.on('error', (error) =>
      this.context.notify(`Port ${port}`, `A connection could not be accepted (${error.message}).`),
    );
    return {
      port,
      close: async (graceMs) => {
        server.close();
        await Promise.all([...sockets].map((socket) => this.closeConnection(socket, graceMs)));
      },
    };
  }

  private async closeConnection(socket: Socket, graceMs: number): Promise<void> {
    const session = this.sessions.get(socket);
    if (session) {
      const timer = setTimeout(() => {
        session.association.abort('the listener was stopped');
        session.dismissal.abort();
      }, graceMs);
      await session.done;
      clearTimeout(timer);
      if (socket.closed) return;
      await once(socket, 'close', { signal: AbortSignal.timeout(LINGER_MS) }).catch(() => {});
    }
    this.unassociated.delete(socket);
    socket.destroy();
  }

  /** `socket` is the connection as it came, by which it is counted and closed. */
  private async handleConnection(socket: Socket, address: ListenerAddress): Promise<void> {
    const host = hostOf(socket);
    this.keepWaiting(socket);
    socket.once('close', () => this.unassociated.delete(socket));
    const { tls = 'off' } = address;
    if (tls === 'off') return this.accept(socket, socket, host, address);
    let transport: Socket;
    try {
      transport = await secure(socket, serverTls(this.context.settings(), tls));
    } catch (error) {
      // Port monitors connect and hang up without sending anything.
      if (!(error instanceof HandshakeError && error.silent))
        this.context.notify(`TLS with ${host} failed`, messageOf(error));
      return void socket.destroy();
    }
    this.accept(socket, transport, host, address);
  }

  private accept(socket: Socket, transport: Socket, host: string, address: ListenerAddress): void {
    const { context, reporter } = this;
    const { aeTitle: ownTitle, services: served = ServiceName.options } = address;
    const studyUids = new Set<string>();
    const dismissal = new AbortController();
    let addresses: Addresses | undefined;
    let barredQueries = '';
    const nameOf = (request?: AssociateRequest): string =>
      request?.callingAeTitle ? `${printable(request.callingAeTitle)} at ${host}` : host;

    acceptOver(transport, {
      link: context.settings().network,
      prepare: ({ callingAeTitle }) =>
        resolveHosts(context.settings(), callingAeTitle)?.then((found) => void (addresses = found)),
      admit: (request) => {
        const settings = context.settings();
        const peer = nameOf(request);
        const standing = callerAccessOf(settings, request.callingAeTitle, host, addresses);
        const refusal = this.refusal(request, host, ownTitle, settings, standing);
        if (refusal) return refusal;

        const { node, barred } = standing;
        if (proposesQueries(request) === 'also') barredQueries = barred;
        const terms = termsFor(settings.rules, request.callingAeTitle, request.calledAeTitle);
        const serving: ServiceContext = {
          library: context.library,
          settings,
          node,
          ownTitle,
          peer,
          dismissed: dismissal.signal,
          deidentifying: context.deidentifying,
          notify: (subject, message) => context.notify(subject, message),
        };
        const services = servicesFor(request, serving, {
          served,
          barred,
          reporter,
          commitmentReported: (report) => context.commitmentReported(report),
          storage: {
            settings,
            sender: request.callingAeTitle,
            calledTitle: request.calledAeTitle,
            preferredSyntaxes: node?.transferSyntaxes,
            terms:
              terms && !context.library.retrievals.recallsFrom(request.callingAeTitle) ? terms : undefined,
            host,
            receiver: context.receiver,
            received: (object, outcome) => context.objectReceived(object, outcome),
            delivered: (uid) => uid && studyUids.add(uid),
            refused: (message) => context.notify(`Object from ${peer} refused`, message),
          },
        });
        services.push(...(context.furtherServices?.(serving, served, barred) ?? []));
        return { services, link: node && linkTo({ node, settings }) };
      },
      opened: (association, request) => {
        const peer = nameOf(request);
        const call = { callingAeTitle: request.callingAeTitle, calledAeTitle: request.calledAeTitle, host };
        const done = association.ended.then((ending) => {
          this.sessions.delete(socket);
          if (!socket.destroyed) this.keepWaiting(socket);
          // Orthanc proposes queries even for an echo. A caller that came for them leaves without a request.
          if (barredQueries && !association.wasAsked)
            context.notify(`Queries by ${peer} refused`, `It may not query or retrieve: ${barredQueries}.`);
          const broken = ending.kind !== 'released';
          const midObject = association.midDataSet;
          if (broken) this.report(peer, ending, midObject ? ' The object it was sending was not kept.' : '');
          this.context.associationClosed({
            studyUids: [...studyUids],
            broken,
            midObject,
            peer,
            call,
            ending: ending.kind,
          });
        });
        this.unassociated.delete(socket);
        this.sessions.set(socket, { association, host, dismissal, done });
        this.context.associationOpened(call);
        if (association.terms.contexts.length === 0)
          this.context.notify(`Nothing accepted from ${peer}`, describeRefusedContexts(request));
      },
      failed: (ending, request) => {
        // Port monitors send nothing, and a connection that we closed needs no notice.
        const quiet =
          ending.kind === 'disconnected' && (transport.bytesRead === 0 || !this.unassociated.has(socket));
        if (!quiet) this.report(nameOf(request), ending);
      },
    });
  }

  private keepWaiting(socket: Socket): void {
    this.unassociated.add(socket);
    if (this.unassociated.size <= MAX_UNASSOCIATED) return;
    const [oldest = socket] = this.unassociated;
    this.unassociated.delete(oldest);
    oldest.destroy();
  }

  private refusal(
    request: AssociateRequest,
    host: string,
    aeTitle: string,
    { network, rules }: Settings,
    { unwelcome, barred }: CallerAccess,
  ): Admission | undefined {
    const { calledAeTitle } = request;
    const known =
      network.calledTitle === 'any'
        ? AeTitle.safeParse(calledAeTitle).success
        : calledAeTitle === aeTitle || rules.profiles.some(({ name }) => name === calledAeTitle);
    if (!known)
      return {
        rejection: Rejection.CalledTitle,
        why: `it called "${printable(calledAeTitle)}", and this station is "${aeTitle}"`,
      };
    if (unwelcome) return { rejection: Rejection.CallingTitle, why: unwelcome };
    if (barred && proposesQueries(request) === 'only')
      return { rejection: Rejection.CallingTitle, why: `it asked to query or retrieve, and ${barred}` };
    if (this.sessions.size >= network.maxAssociations)
      return {
        rejection: Rejection.LocalLimit,
        why: `the limit of ${network.maxAssociations} associations at once is reached`,
      };
    const hosts = new Set([...this.sessions.values()].map((session) => session.host));
    if (network.maxHosts > 0 && !hosts.has(host) && hosts.size >= network.maxHosts)
      return {
        rejection: Rejection.Congested,
        why: `the limit of ${network.maxHosts} machines at once is reached`,
      };
    return undefined;
  }

  private report(peer: string, ending: Ending, more = ''): void {
    this.context.notify(subjects[ending.kind](peer), ending.message + more);
  }
}

function hostOf(socket: Socket): string {
  return (socket.remoteAddress ?? 'an unknown address').replace(/^::ffff:/, '');
}
