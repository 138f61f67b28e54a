/** One timer that can be set again and again at little cost. */
export class Deadline {
  private timer: NodeJS.Timeout | undefined;
  private seconds = 0;
  private generation = 0;
  private expired: () => void = () => {};

  /** Counts from now. Zero seconds never expire. */
  set(seconds: number, expired: () => void): void {
    this.generation++;
    this.expired = expired;
    if (this.timer && seconds === this.seconds) return void this.timer.refresh();
    clearTimeout(this.timer);
    this.seconds = seconds;
    this.timer = seconds > 0 ? setTimeout(() => this.confirm(), seconds * 1000).unref() : undefined;
  }

  clear(): void {
    this.set(0, this.expired);
  }

  /** After this thread was busy or asleep, timers run before sockets are read. The sockets get their turn first. */
  private confirm(): void {
    const { generation } = this;
    setImmediate(() => generation === this.generation && this.expired());
  }
}
