import { create } from 'zustand';
import {
  BROWSER_FRAMES_PATH,
  BROWSER_PARCEL_PATH,
  BROWSER_SOCKET_PATH,
  BYTES_KEY,
  NOT_ANSWERED,
  SILENCE_MS,
  type BrowserMessage,
} from '#app/contract/browser';
import { openParcel, wrapParcel } from '#app/contract/parcel';
import { requests, type RequestName, type RequestOutput } from '#app/contract/requests';
import type { PageMessage, ShellMessage } from '#app/contract/shell';
import { allKept, hasUnkept } from '../../platform/unkept';
import { ANYWHERE, toast } from '../../ui/components/toast';
import { reloadIfUpgraded } from './upgrade';

const RECONNECT_MS = 2000;
/** A longer request would hold up the socket on a narrow link. */
const MOST_CHARACTERS = 2 ** 17;
/** In session storage: unlike a cookie, it is for this tab alone and only this page sends it. */
const TICKET = 'ticket';
/** Set from when the user signs out until the station has heard of it. */
const SIGNING_OUT = 'signing-out';

const NOT_SENT = 'The station cannot be reached, so nothing was done.';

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
  /** What is asked before the first attempt to connect has ended, or before the station knows who asks. */
  private early: PageMessage[] | undefined = [];
  private readonly asked = new Map<number, PageMessage>();
  private beat = 0;
  private token = '';
  /** Ends the requests that went beside this socket. */
  private beside = new AbortController();
  private outage: AbortController | undefined;

  constructor(private readonly deliver: (message: ShellMessage) => void) {
    this.open();
  }

  send(request: PageMessage): void {
    if (request.name === 'users.signOut') {
      sessionStorage.setItem(SIGNING_OUT, 'yes');
      if (hasUnkept()) return void allKept().then(() => this.send(request));
    }
    if (this.early) return void this.early.push(request);
    this.transmit(request);
  }

  private transmit(request: PageMessage): void {
    if (!this.socket) return this.refuse(request.id);
    this.asked.set(request.id, request);
    const { long, bulky } = requests[request.name as RequestName];
    const text = long || bulky ? '' : JSON.stringify({ type: 'request', ...request, beat: this.beat });
    if (text && text.length <= MOST_CHARACTERS) this.socket.send(text);
    else void this.post(this.socket, request);
  }

  frameAddress(): string {
    if (!this.socket) throw new Error('The station cannot be reached.');
    return location.origin + BROWSER_FRAMES_PATH + this.token;
  }

  private async post(socket: WebSocket, request: PageMessage): Promise<void> {
    const { id } = request;
    try {
      const body = new Blob(wrapParcel({ type: 'request', ...request }) as BlobPart[]);
      const { signal } = this.beside;
      const response = await fetch(BROWSER_PARCEL_PATH + this.token, {
        method: 'POST',
        body,
        signal,
        cache: 'no-store',
      });
      const message = response.status === 413 ? 'It is too large to send to the station.' : 'Sign in first.';
      this.receive(
        socket,
        response.ok
          ? (openParcel(new Uint8Array(await response.arrayBuffer())) as Incoming)
          : { type: 'failure', id, kind: 'refused', message },
      );
    } catch {
      this.receive(socket, { type: 'failure', id, kind: 'disconnected', message: NOT_ANSWERED });
    }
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
    if (message.type === 'token') return void (this.token = message.token);
    if (message.type === 'beat') return void (this.beat = message.at);
    if (message.type === 'moved') return noteMove(message.url);
    if (message.type === 'event') return this.deliver(message);
    const request = this.asked.get(message.id);
    if (!request) return;
    this.asked.delete(message.id);
    if (request.name === 'users.resume') this.resumed();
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
    [this.socket, this.beat] = [socket, 0];
    // The server has moved back.
    if (useMovedTo.getState()) return location.reload();
    // What goes beside the socket could overtake this, so all else waits for its answer.
    this.early ??= [];
    this.transmit({ id: 0, name: 'users.resume', input: { ticket: sessionStorage.getItem(TICKET) ?? '' } });
  }

  private resumed(): void {
    const early = this.early;
    this.early = undefined;
    if (sessionStorage.getItem(SIGNING_OUT)) this.send({ id: 1, name: 'users.signOut', input: {} });
    for (const request of early ?? []) this.send(request);
    if (!this.outage) return;
    this.outage.abort();
    this.outage = undefined;
    this.deliver({ type: 'event', event: { name: 'reconnected', payload: {} } });
    void reloadIfUpgraded();
  }

  private lost(): void {
    const early = this.early;
    this.socket = this.early = undefined;
    for (const { id } of early ?? []) this.refuse(id);
    for (const id of this.asked.keys())
      this.deliver({ type: 'failure', id, kind: 'disconnected', message: NOT_ANSWERED });
    this.asked.clear();
    this.beside.abort();
    this.beside = new AbortController();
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
