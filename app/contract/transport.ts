import type { EventName, Events } from './events';
import type { RequestInput, RequestName, RequestOutput } from './requests';

/** Who asks. The transport states it; a request cannot claim it. */
export interface Caller {
  /** A `rule` acts by itself, and a `node` calls over DICOM. Their names stand for the user's. */
  via: 'window' | 'command-line' | 'browser' | 'rule' | 'node';
  /** The account that is signed in, or else the system's login. */
  user: string;
  /** Of a browser. */
  address?: string;
}

export type FailureKind =
  /** The request itself is wrong. */
  | 'usage'
  | 'not-found'
  /** The caller may not. */
  | 'refused'
  /** Understood, but it could not be done. */
  | 'failed'
  /** The engine went away before it answered. */
  | 'disconnected';

/** A request's failure, with a message fit to show to the user. */
export class RequestError extends Error {
  constructor(
    readonly kind: FailureKind,
    message: string,
  ) {
    super(message);
  }
}

/** The one way in which screens and commands reach the engine. */
export interface Transport {
  request<N extends RequestName>(name: N, input: RequestInput<N>): Promise<RequestOutput<N>>;
  /** Returns a function that ends the subscription. */
  on<N extends EventName>(name: N, listener: (payload: Events[N]) => void): () => void;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
