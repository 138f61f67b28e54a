import type { FrameOrder } from '#app/contract/frame-stream';
import type { Outcome } from './read-order';

export type ToWorker =
  | {
      type: 'order';
      id: number;
      address: string;
      order: FrameOrder;
      /** A number for each frame. */
      jobs: number[];
      /** Shared. The worker keeps in it the job that it is decoding, or 0, and the milliseconds that this may take. */
      state: Int32Array;
    }
  | { type: 'cancel'; id: number };

export type FromWorker =
  | { type: 'outcomes'; id: number; outcomes: [job: number, Outcome][] }
  | { type: 'broken'; id: number; message: string };
