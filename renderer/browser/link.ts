import { BROWSER_SOCKET_PATH, BYTES_KEY } from '#app/contract/browser';
import type { RequestOutput } from '#app/contract/requests';
import type { PageMessage, ShellMessage } from '#app/contract/shell';
import { toast } from '../components/toast';

const RECONNECT_MS = 2000;
/** Kept for this tab alone, and sent by nothing but this page. */
const TICKET = 'ticket';

type Incoming = ShellMessage | { type: 'welcome' } | { type: 'declined'; id: number };

function readBytes(_: string, value: unknown): unknown {
  const text = (value as Record<string, unknown> | null)?.[BYTES_KEY];
  return typeof text === 'string' ? Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)) : value;
}

/** The line to the engine. Requests that are made while it is down wait for it. */
export class Link {
  private socket: WebSocket | undefined;
  private readonly unsent: PageMessage[] = [];
  private readonly asked = new Map<number, PageMessage>();
  private outage: AbortController | undefined;

  constructor(private readonly deliver: (message: ShellMessage) => void) {
    this.open();
  }

  send(request: PageMessage): void {
    if (!this.socket) return void this.unsent.push(request);
    this.asked.set(request.id, request);
    this.socket.send(JSON.stringify({ type: 'request', ...request }));
  }

  private open(): void {
    const socket = new WebSocket(new URL(BROWSER_SOCKET_PATH, location.href.replace(/^http/, 'ws')));
    socket.onmessage = ({ data }: MessageEvent<string>) => this.receive(socket, JSON.parse(data, readBytes));
    socket.onclose = () => this.lost();
  }

  private receive(socket: WebSocket, message: Incoming): void {
    if (message.type === 'welcome') return this.opened(socket);
    if (message.type === 'event') return this.deliver(message);
    const request = this.asked.get(message.id);
    if (!request) return;
    this.asked.delete(message.id);
    if (message.type === 'declined') return void this.unsent.push(request);
    if (message.type === 'failure') return this.deliver(message);
    const { result } = message as { result?: unknown };
    if (request.name === 'users.signIn')
      sessionStorage.setItem(TICKET, (result as RequestOutput<'users.signIn'>).ticket);
    this.deliver({ type: 'reply', id: message.id, value: result });
  }

  private opened(socket: WebSocket): void {
    this.socket = socket;
    this.send({ id: 0, name: 'users.resume', input: { ticket: sessionStorage.getItem(TICKET) ?? '' } });
    for (const request of this.unsent.splice(0)) this.send(request);
    if (!this.outage) return;
    this.outage.abort();
    this.outage = undefined;
    this.deliver({ type: 'event', event: { name: 'reconnected', payload: {} } });
  }

  private lost(): void {
    this.socket = undefined;
    const message = 'The station did not answer. Check the result, then try again.';
    for (const id of this.asked.keys()) this.deliver({ type: 'failure', id, kind: 'disconnected', message });
    this.asked.clear();
    if (!this.outage) {
      this.outage = new AbortController();
      toast('The station cannot be reached, so what you see may be out of date. Trying again…', {
        tone: 'error',
        signal: this.outage.signal,
      });
    }
    setTimeout(() => this.open(), RECONNECT_MS);
  }
}
