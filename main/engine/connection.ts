import { userInfo } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { RequestError } from '#app/base/errors';
import type { EventMessage, EventName, Events } from '#app/contract/events';
import type { RequestInput, RequestName, RequestOutput, requests } from '#app/contract/requests';
import type { Transport } from '#app/contract/transport';
import type { Caller } from '#app/contract/users';
import type { EngineMessage } from '../base/messages';
import { OpenSources } from './open-sources';
import { reachEngine, type EngineChannel } from './reach';

/** Limits the repeats of a request that may itself be what crashes the engine. */
const MAX_ATTEMPTS = 3;
const RECONNECT_MS = 2000;

export interface Connection extends Transport {
  /** Passes on a page's request. With `asText`, the reply is JSON. */
  forward(name: RequestName, input: unknown, asText?: boolean): Promise<unknown>;
  onAny(listener: (event: EventMessage) => void): () => void;
  close(): Promise<void>;
}

interface Pending {
  name: RequestName;
  input: unknown;
  asText: boolean;
  attempts: number;
  /** Whether an engine may have begun it. */
  sent: boolean;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

const isReopening = ({ name, input }: Pending): boolean =>
  name === 'sources.open' && (input as RequestInput<'sources.open'>).earlier !== undefined;

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    return `user ${process.getuid?.() ?? 'unknown'}`;
  }
}

/** Outlasts any one engine: when that crashes or its process quits, this one attaches anew or takes over. */
class SupervisedConnection implements Connection {
  private channel: EngineChannel | undefined;
  private opening: Promise<void> | undefined;
  private readonly pending = new Map<number, Pending>();
  private readonly listeners = new Set<(event: EventMessage) => void>();
  private nextId = 1;
  private closed = false;
  private ticket = '';
  private readonly sources = new OpenSources();
  /** While opened files are being opened again, what might name them waits. */
  private restoring = false;
  private declarations: typeof requests | undefined;
  private listenWish: RequestInput<'station.listen'> | undefined;

  constructor(
    private readonly root: string,
    private readonly caller: Caller,
  ) {}

  async open(): Promise<void> {
    const channel = await reachEngine(this.root, this.caller, (message) => this.receive(message));
    this.channel = channel;
    channel.onClose(() => void this.reopen());
    if (this.ticket)
      channel.send({ type: 'request', id: 0, name: 'users.resume', input: { ticket: this.ticket } });
    const reopenings = this.sources.reopenings();
    this.restoring = reopenings.length > 0;
    this.sendWaiting();
    if (this.restoring) void this.restore(channel, reopenings);
  }

  private sendWaiting(): void {
    for (const [id, { sent }] of this.pending) if (!sent) this.send(id);
  }

  /** Files that cannot be opened again stay closed, and the requests that name them say so. */
  private async restore(channel: EngineChannel, reopenings: RequestInput<'sources.open'>[]): Promise<void> {
    await Promise.all(
      reopenings.map((input) =>
        this.request('sources.open', input).catch((error: RequestError) => {
          if (error.kind !== 'disconnected') this.sources.forget(input.earlier!.id);
        }),
      ),
    );
    if (this.channel !== channel) return;
    this.restoring = false;
    this.sendWaiting();
  }

  private async reopen(): Promise<void> {
    this.channel = undefined;
    // Loaded late, because a command should start without the schemas.
    const { requests } = await import('#app/contract/requests');
    this.declarations = requests;
    const lost = new RequestError(
      'disconnected',
      'The library closed before it answered. Check the result, then try again.',
    );
    this.fail(
      lost,
      (request) =>
        this.closed ||
        isReopening(request) ||
        (request.sent && (!requests[request.name].repeatable || request.attempts >= MAX_ATTEMPTS)),
    );
    for (const request of this.pending.values()) request.sent = false;
    while (!this.closed && !this.channel) {
      try {
        await (this.opening = this.open());
      } catch (error) {
        this.fail(error, () => true);
        await sleep(RECONNECT_MS);
      }
    }
    if (this.closed) return;
    if (this.listenWish) await this.request('station.listen', this.listenWish).catch(() => undefined);
    this.emit({ name: 'reconnected', payload: {} });
  }

  private fail(error: unknown, affected: (request: Pending) => boolean): void {
    for (const [id, request] of this.pending)
      if (affected(request) && this.pending.delete(id)) {
        // No engine heard of it, so the next one must not be given the ticket.
        if (request.name === 'users.signOut') this.ticket = '';
        request.reject(error);
      }
  }

  private send(id: number): void {
    const request = this.pending.get(id)!;
    if (!this.channel) return;
    if (this.restoring && !isReopening(request) && !this.declarations?.[request.name].immediate) return;
    request.sent = true;
    request.attempts++;
    this.channel.send({
      type: 'request',
      id,
      name: request.name,
      input: request.input,
      asText: request.asText,
    });
  }

  private receive(message: EngineMessage): void {
    if (message.type === 'event') return this.emit(message.event);
    const request = message.type === 'welcome' ? undefined : this.pending.get(message.id);
    if (!request || message.type === 'welcome') return;
    if (message.type === 'declined')
      return void Object.assign(request, { sent: false, attempts: request.attempts - 1 });
    this.pending.delete(message.id);
    if (message.type === 'reply' && request.name === 'users.signIn')
      this.ticket = (message.result as RequestOutput<'users.signIn'>).ticket;
    if (message.type === 'reply') this.sources.note(request.name, request.input, message.result);
    if (message.type === 'reply') request.resolve(message.result);
    else request.reject(new RequestError(message.kind, message.message));
  }

  private emit(event: EventMessage): void {
    for (const listener of this.listeners) listener(event);
  }

  request<N extends RequestName>(name: N, input: RequestInput<N>): Promise<RequestOutput<N>> {
    return this.forward(name, input) as Promise<RequestOutput<N>>;
  }

  forward(name: RequestName, input: unknown, asText = false): Promise<unknown> {
    if (this.closed) return Promise.reject(new RequestError('disconnected', 'Viewbox is closing.'));
    if (name === 'station.listen') this.listenWish = input as RequestInput<'station.listen'>;
    return new Promise((resolve, reject) => {
      const id = this.nextId++;
      this.pending.set(id, {
        name,
        input,
        asText,
        attempts: 0,
        sent: false,
        resolve,
        reject,
      });
      this.send(id);
    });
  }

  onAny(listener: (event: EventMessage) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  on<N extends EventName>(name: N, listener: (payload: Events[N]) => void): () => void {
    return this.onAny((event) => event.name === name && listener(event.payload as Events[N]));
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.opening?.catch(() => undefined);
    await this.channel?.close();
    this.fail(new RequestError('disconnected', 'Viewbox is closing.'), () => true);
  }
}

export async function connect(libraryPath: string, via: Caller['via']): Promise<Connection> {
  const connection = new SupervisedConnection(libraryPath, { via, user: userName() });
  await connection.open();
  return connection;
}
