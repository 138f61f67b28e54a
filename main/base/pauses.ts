/** The ends of pauses, timed by the monotonic clock, so that setting the date does not move them. */
export class Pauses<Key> {
  private readonly ends = new Map<Key, number>();

  begin(key: Key, milliseconds: number): void {
    this.ends.set(key, performance.now() + milliseconds);
  }

  has(key: Key): boolean {
    return this.ends.has(key);
  }

  /** In milliseconds. It is 0 for a pause that is over, or never began. */
  left(key: Key): number {
    return Math.max(0, (this.ends.get(key) ?? 0) - performance.now());
  }

  end(key: Key): void {
    this.ends.delete(key);
  }

  endAll(): void {
    this.ends.clear();
  }
}
