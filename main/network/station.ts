import { networkInterfaces } from 'node:os';
import { Mutex } from 'async-mutex';
import { messageOf } from '#app/base/errors';
import type { CheckedInput } from '#app/contract/requests';
import { ServiceName, type Settings } from '#app/contract/settings';
import type { ListenerStatus } from '#app/contract/station';
import type { Session } from '../base/session';
import { Listeners, type Listener, type NetworkContext } from './listener';

type ListenRequest = CheckedInput<'station.listen'>;
type Address = Omit<ListenerStatus, 'error'>;

const RETRY_MS = 5000;
/** Senders in mid-transfer may finish when a listener is moved or no longer wanted. */
const MOVE_GRACE_MS = 600_000;

/** Starts the key of an extra listener. No AE title holds a backslash. */
const EXTRA = '\\';

const keyOf = ({ aeTitle, host, port, tls, services }: Address): string =>
  `${aeTitle}@${host}:${port} ${tls} ${services.join()}`;

export function localAddresses(): string[] {
  return Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => address);
}

/** Keeps open just the listeners that attached sessions ask for. Sessions that want the same one share it. */
export class Station {
  private readonly listeners: Listeners;
  private readonly requests = new Map<Pick<Session, 'signal'>, ListenRequest>();
  private readonly open = new Map<string, { status: ListenerStatus; listener?: Listener }>();
  private readonly draining = new Set<Listener>();
  private readonly changes = new Mutex();
  private retry: NodeJS.Timeout | undefined;

  constructor(
    private readonly network: NetworkContext,
    private readonly changed: () => void,
  ) {
    this.listeners = new Listeners(network);
  }

  /** The extra listeners come last. */
  statuses(): ListenerStatus[] {
    const rank = (key: string): number => Number(key.startsWith(EXTRA));
    return [...this.open].sort(([a], [b]) => rank(a) - rank(b)).map(([, { status }]) => status);
  }

  /** The title of the first listener, or else of the settings. */
  aeTitle(): string {
    return this.addressFor(this.firstRequest(), this.network.settings()).aeTitle;
  }

  /** The HL7 port that a session asks for, whatever the settings say. */
  hl7Port(): number | undefined {
    return [...this.requests.values()].find(({ hl7Port }) => hl7Port !== undefined)?.hl7Port;
  }

  /** Keeps the first listener open until `signal`, or opens the one of the settings. */
  lease(signal: AbortSignal): Promise<ListenerStatus> {
    return this.listen({ signal }, this.firstRequest());
  }

  private firstRequest(): ListenRequest {
    const [first = {}] = this.requests.values();
    return first;
  }

  async listen(session: Pick<Session, 'signal'>, request: ListenRequest): Promise<ListenerStatus> {
    if (!this.requests.has(session)) {
      session.signal.addEventListener('abort', () => this.requests.delete(session) && void this.reconcile());
    }
    if (!session.signal.aborted) this.requests.set(session, request);
    await this.reconcile();
    this.listeners.reporter.resume();
    const address = this.addressFor(request, this.network.settings());
    return this.open.get(keyOf(address))?.status ?? { ...address, error: 'Viewbox is closing.' };
  }

  private addressFor(request: ListenRequest, { station }: Settings): Address {
    return {
      aeTitle: request.aeTitle ?? station.aeTitle,
      host: request.host ?? station.host,
      port: request.port ?? station.port,
      tls: station.tls,
      services: [...ServiceName.options],
    };
  }

  /** Each session's own listener, then the extra ones, which take their address and title from the first session. */
  private wanted(): Map<string, Address> {
    const settings = this.network.settings();
    const own = [...this.requests.values()].map((request) => this.addressFor(request, settings));
    const wanted = new Map(own.map((address) => [keyOf(address), address]));
    const [first] = own;
    if (!first) return wanted;
    for (const extra of settings.station.listeners) {
      const address = { ...extra, host: first.host, aeTitle: extra.aeTitle || first.aeTitle };
      wanted.set(EXTRA + keyOf(address), address);
    }
    return wanted;
  }

  /** Call this when the settings change. A port that is in use is tried again until it is free. */
  reconcile(): Promise<void> {
    return this.changes.runExclusive(async () => {
      clearTimeout(this.retry);
      const before = JSON.stringify(this.statuses());
      const wanted = this.wanted();
      for (const [key, { listener }] of this.open) {
        if (wanted.has(key)) continue;
        this.open.delete(key);
        if (!listener) continue;
        this.draining.add(listener);
        void listener.close(MOVE_GRACE_MS).then(() => this.draining.delete(listener));
      }
      for (const [key, address] of wanted) {
        if (this.open.get(key)?.listener) continue;
        try {
          const listener = await this.listeners.listen(address);
          this.open.set(key, { listener, status: { ...address, port: listener.port, error: '' } });
        } catch (error) {
          this.open.set(key, { status: { ...address, error: messageOf(error) } });
        }
      }
      if (this.statuses().some(({ error }) => error))
        this.retry = setTimeout(() => void this.reconcile(), RETRY_MS).unref();
      if (JSON.stringify(this.statuses()) !== before) this.changed();
    });
  }

  close(graceMs: number): Promise<void> {
    this.requests.clear();
    return this.changes.runExclusive(async () => {
      clearTimeout(this.retry);
      const listeners = [
        ...this.draining,
        ...[...this.open.values()].flatMap(({ listener }) => listener ?? []),
      ];
      this.open.clear();
      await Promise.all(listeners.map((listener) => listener.close(graceMs)));
      await this.listeners.reporter.close();
    });
  }
}
