import { AsyncLocalStorage } from 'node:async_hooks';
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { RequestError } from '#app/base/errors';
import { requests, type RequestName } from '#app/contract/requests';
import type { Caller } from '#app/contract/users';
import { explain } from '../base/files/system-errors';
import { demand, mayHear } from '../base/guard';
import { traceOf } from '../base/log';
import type { Channel, ClientMessage, EngineMessage } from '../base/messages';
import type { Session } from '../base/session';
import type { OpenCore } from '../core/open-core';

export type ClientChannel = Channel<ClientMessage, EngineMessage>;

/** How long a closing owner lets the requests and senders of other processes run on. */
const HANDOVER_MS = 30_000;
const QUIT_MS = 3000;

/** A request keeps the caller who made it, even if someone else signs in before it ends. */
const underWay = new AsyncLocalStorage<{ session: Session; caller: Caller }>();

/** Checks and answers the requests of every attached window and command. */
export class Server {
  private readonly clients = new Map<ClientChannel, AbortController>();
  private readonly running = new Set<Promise<void>>();
  /** Those that cannot be asked again of the next owner, with who asked. */
  private readonly unrepeatable = new Map<Promise<void>, ClientChannel>();
  private closing = false;

  constructor(private readonly core: OpenCore) {}

  attach(channel: ClientChannel, caller: Caller): Session {
    const left = new AbortController();
    setMaxListeners(0, left.signal);
    const { accounts } = this.core;
    const session: Session = {
      ticket: '',
      get standing() {
        const account = (this.ticket && accounts.holderOf(this.ticket)) || null;
        return { accounts: accounts.inUse(), account };
      },
      get caller() {
        const asking = underWay.getStore();
        if (asking?.session === this) return asking.caller;
        return { ...caller, user: this.standing.account?.name ?? caller.user };
      },
      signal: left.signal,
      send: (event) =>
        !left.signal.aborted && mayHear(session, event) && channel.send({ type: 'event', event }),
    };
    this.clients.set(channel, left);
    this.core.sessions.add(session);
    left.signal.addEventListener('abort', () => {
      this.clients.delete(channel);
      this.core.sessions.delete(session);
    });
    channel.onClose(() => left.abort());
    channel.onMessage((message) => {
      if (message?.type !== 'request') return;
      if (this.closing) return channel.send({ type: 'declined', id: message.id });
      const answer = underWay
        .run({ session, caller: session.caller }, () => this.answer(channel, session, message))
        .finally(() => {
          this.running.delete(answer);
          this.unrepeatable.delete(answer);
        });
      this.running.add(answer);
      if (requests[message.name as RequestName]?.repeatable === false && caller.via !== 'browser')
        this.unrepeatable.set(answer, channel);
    });
    channel.send({ type: 'welcome' });
    return session;
  }

  private async answer(
    channel: ClientChannel,
    session: Session,
    { id, name, input, asText }: Extract<ClientMessage, { type: 'request' }>,
  ): Promise<void> {
    const { features, library, log } = this.core;
    const started = performance.now();
    const request = Object.hasOwn(requests, name) ? (name as RequestName) : undefined;
    try {
      if (!request)
        throw new RequestError(
          'usage',
          `The Viewbox that has this library open does not know "${name}". Restart it.`,
        );
      const { access, input: schema, immediate } = requests[request];
      demand(session, access);
      const checked = schema.safeParse(input);
      if (!checked.success)
        throw new RequestError(
          'usage',
          checked.error.issues.map((issue) => `${issue.path.join('.')}: ${issue.message}`).join('; '),
        );
      await features.inTurn('checkRequest', checked.data, session);
      if (!immediate) await library.ready;
      const handler = features.handlerOf(request) as (input: unknown, session: Session) => unknown;
      const result = await handler(checked.data, session);
      channel.send({
        type: 'reply',
        id,
        result: asText && requests[request].long ? JSON.stringify(result) : result,
      });
      log.debug({ event: 'request', request, ms: Math.round(performance.now() - started) });
    } catch (error) {
      const kind = error instanceof RequestError ? error.kind : 'failed';
      // Anyone can be refused any number of times, which must not push the rest out of the log.
      const level = kind === 'failed' && !session.signal.aborted ? 'warn' : 'debug';
      log[level]({ event: 'request-failed', request, kind, ...traceOf(error) });
      // What was only waiting can be asked again of the next owner.
      if (this.closing && error instanceof RequestError && error.kind === 'disconnected')
        channel.send({ type: 'declined', id });
      else if (!session.signal.aborted) channel.send({ type: 'failure', id, kind, message: explain(error) });
    }
  }

  /** Goes on serving while another process is in the middle of a request that closing would break. */
  async finishForOthers(own: ClientChannel): Promise<void> {
    for (;;) {
      const awaited = [...this.unrepeatable].filter(([, channel]) => channel !== own);
      if (awaited.length === 0) return;
      this.clients.get(own)?.abort();
      await Promise.all(awaited.map(([answer]) => answer));
    }
  }

  /** `own` is the client that is leaving. Others then find the library free, and one of them takes it. */
  async close(own: ClientChannel): Promise<void> {
    this.closing = true;
    await this.core.features.end('stop');
    const local = [...this.core.sessions].filter(({ caller }) => caller.via !== 'browser');
    const graceMs = local.length > 1 ? HANDOVER_MS : QUIT_MS;
    // Jobs stop before the listeners do, so that a retrieval is put back in the queue and not failed.
    await this.core.jobs.stop();
    const station = this.core.station.close(graceMs);
    this.clients.get(own)?.abort();
    const idle = (milliseconds: number): Promise<unknown> =>
      Promise.race([Promise.all(this.running), sleep(milliseconds, undefined, { ref: false })]);
    await Promise.all([station, idle(graceMs)]);
    const others = [...this.clients];
    for (const [, left] of others) left.abort();
    await idle(QUIT_MS);
    await Promise.all(others.map(([channel]) => channel.close()));
    await this.core.close();
  }
}
