import type { FailureKind } from '#app/base/errors';
import type { EventMessage } from '#app/contract/events';
import type { Caller } from '#app/contract/users';

export type ClientMessage =
  | { type: 'hello'; caller: Caller; token: string }
  | { type: 'request'; id: number; name: string; input: unknown; asText?: boolean };

export type EngineMessage =
  | { type: 'welcome' }
  | { type: 'reply'; id: number; result: unknown }
  | { type: 'failure'; id: number; kind: FailureKind; message: string }
  /** The engine is closing and did not start the request, so any request may be sent again. */
  | { type: 'declined'; id: number }
  | { type: 'event'; event: EventMessage };

/** From the worker to the thread that started it, before anything else. */
export type StartMessage = { type: 'taken' } | { type: 'unusable'; message: string };

/** A two-way line for structured data: to the worker, or over the local socket. */
export interface Channel<In, Out> {
  send(message: Out): void;
  onMessage(listener: (message: In) => void): void;
  onClose(listener: () => void): void;
  close(): Promise<void>;
}
