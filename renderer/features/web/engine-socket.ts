import { create } from 'zustand';
import { BROWSER_SOCKET_PATH, BYTES_KEY, SILENCE_MS, type BrowserMessage } from '#app/contract/browser';
import type { RequestOutput } from '#app/contract/requests';
import type { PageMessage, ShellMessage } from '#app/contract/shell';
import { ANYWHERE, toast } from '../../ui/components/toast';

const RECONNECT_MS = 2000;
/** In session storage: unlike a cookie, it is for this tab alone and only this page sends it. */
const TICKET = 'ticket';
/** Set from when the user signs out until the station has heard of it. */
const SIGNING_OUT = 'signing-out';

const NOT_SENT = 'The station cannot be reached, so nothing was done.';
const NOT_ANSWERED = 'The station did not answer. Check the result, then try again.';

type Incoming = ShellMessage | BrowserMessage | { type: 'welcome' } | { type: 'declined'; id: number };

function readBytes(_: string, value: unknown): unknown {
  const text = (value as Record<string, unknown> | null)?.[BYTES_KEY];
  return typeof text === 'string' ? Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)) : value;
}

/** Where the server has gone, or empty while it is here or merely down. */
export const useMovedTo = create<string>(() => '');

function noteMove(url: string): void {
  const { protocol, port } = URL.parse(url) ?? location;
  if (protocol !== location.protocol || port !== location.port) useMovedTo.setState(url, true);
}

/** The WebSocket to the engine. A request that is made while it is down fails, and is never sent later. */
export class EngineSocket {
  private socket: WebSocket | undefined;
  /** What a page that has just loaded asks before the first attempt to connect has ended. */
  private early: PageMessage[] | undefined = [];
  private readonly asked = new Map<number, PageMessage>();
  private beat = 0;
  private outage: AbortController | undefined;

  constructor(private readonly deliver: (message: ShellMessage) => void) {
    this.open();
  }

  send(request: PageMessage): void {
    if (request.name === 'users.signOut') sessionStorage.setItem(SIGNING_OUT, 'yes');
    if (this.early) return void this.early.push(request);
    if (!this.socket) return this.refuse(request.id);
    this.asked.set(request.id, request);
    this.socket.send(JSON.stringify({ type: 'request', ...request, beat: this.beat }));
  }

  private refuse(id: number): void {
    this.deliver({ type: 'failure', id, kind: 'failed', message: NOT_SENT });
  }

  private open(): void {
    const socket = new WebSocket(new URL(BROWSER_SOCKET_PATH, location.href.replace(/^http/, 'ws')));
    const giveUp = (): void => {
      clearTimeout(silence);
      socket.onmessage = socket.onclose = null;
      socket.close();
      this.lost();
    };
    // A lost network does not close the socket, so silence is timed.
    let silence = setTimeout(giveUp, SILENCE_MS);
    socket.onclose = giveUp;
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      clearTimeout(silence);
      silence = setTimeout(giveUp, SILENCE_MS);
      this.receive(socket, JSON.parse(data, readBytes));
    };
  }

  private receive(socket: WebSocket, message: Incoming): void {
    if (message.type === 'welcome') return this.opened(socket);
    if (message.type === 'beat') return void (this.beat = message.at);
    if (message.type === 'moved') return noteMove(message.url);
    if (message.type === 'event') return this.deliver(message);
    const request = this.asked.get(message.id);
    if (!request) return;
    this.asked.delete(message.id);
    if (message.type === 'declined') return this.refuse(message.id);
    if (message.type === 'failure') return this.deliver(message);
    const { result } = message as { result?: unknown };
    if (request.name === 'users.signIn')
      sessionStorage.setItem(TICKET, (result as RequestOutput<'users.signIn'>).ticket);
    if (request.name === 'users.signOut')
      for (const key of [TICKET, SIGNING_OUT]) sessionStorage.removeItem(key);
    this.deliver({ type: 'reply', id: message.id, value: result });
  }

  private opened(socket: WebSocket): void {
    const early = this.early;
    [this.socket, this.beat, this.early] = [socket, 0, undefined];
    // The server has moved back.
    if (useMovedTo.getState()) return location.reload();
    this.send({ id: 0, name: 'users.resume', input: { ticket: sessionStorage.getItem(TICKET) ?? '' } });
    if (sessionStorage.getItem(SIGNING_OUT)) this.send({ id: 1, name: 'users.signOut', input: {} });
    for (const request of early ?? []) this.send(request);
    if (!this.outage) return;
    this.outage.abort();
    this.outage = undefined;
    this.deliver({ type: 'event', event: { name: 'reconnected', payload: {} } });
  }

  private lost(): void {
    const early = this.early;
    this.socket = this.early = undefined;
    for (const { id } of early ?? []) this.refuse(id);
    for (const id of this.asked.keys())
      this.deliver({ type: 'failure', id, kind: 'disconnected', message: NOT_ANSWERED });
    this.asked.clear();
    if (!this.outage) {
      this.outage = new AbortController();
      toast('The station cannot be reached, so what you see may be out of date. Trying again…', {
        place: ANYWHERE,
        tone: 'error',
        signal: this.outage.signal,
      });
    }
    setTimeout(() => this.open(), RECONNECT_MS);
  }
}
