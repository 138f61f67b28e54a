import type { EventName, Events } from './events';
import type { RequestInput, RequestName, RequestOutput } from './requests';

/** The one way in which screens and commands reach the engine. */
export interface Transport {
  request<N extends RequestName>(name: N, input: RequestInput<N>): Promise<RequestOutput<N>>;
  /** Returns a function that ends the subscription. */
  on<N extends EventName>(name: N, listener: (payload: Events[N]) => void): () => void;
}
