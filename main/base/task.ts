/** Reports how far a long task is, and tells it when to stop. */
export interface Task {
  signal: AbortSignal;
  progress(done: number, total: number): void;
}
