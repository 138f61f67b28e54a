/** A queue from callbacks to one async consumer. Iteration may be broken off and taken up again. */
export class Channel<T> implements AsyncIterable<T> {
  private readonly items: T[] = [];
  private closed = false;
  private error: Error | undefined;
  private wake: (() => void) | undefined;

  /** `count` is told of each item as it comes (1) and goes (-1). */
  constructor(private readonly count: (item: T, change: 1 | -1) => void) {}

  push(item: T): void {
    this.items.push(item);
    this.count(item, 1);
    this.wake?.();
  }

  /** What is queued can still be taken. After that the consumer gets the end, or the error. */
  close(error?: Error): void {
    if (this.closed) return;
    this.closed = true;
    this.error = error;
    this.wake?.();
  }

  async next(): Promise<IteratorResult<T, undefined>> {
    while (this.items.length === 0) {
      if (this.error) throw this.error;
      if (this.closed) return { done: true, value: undefined };
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    const value = this.items.shift()!;
    this.count(value, -1);
    return { done: false, value };
  }

  /** Takes and drops everything up to the end. */
  async drain(): Promise<void> {
    while (!(await this.next()).done);
  }

  [Symbol.asyncIterator](): AsyncIterator<T, undefined> {
    return this;
  }
}
