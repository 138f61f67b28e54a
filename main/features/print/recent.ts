/** The latest values that were made, as far as they fit in a budget. The very latest always stays. */
export class RecentCache<Value> {
  /** Least recently used first. */
  private readonly values = new Map<string, Value>();
  private held = 0;

  constructor(
    private readonly budget: number,
    private readonly sizeOf: (value: Value) => number = () => 1,
  ) {}

  async get(key: string, make: () => Promise<Value>): Promise<Value> {
    const value = this.values.get(key) ?? (await make());
    this.drop(key);
    for (const old of this.values.keys()) {
      if (this.held + this.sizeOf(value) <= this.budget) break;
      this.drop(old);
    }
    this.values.set(key, value);
    this.held += this.sizeOf(value);
    return value;
  }

  forget(test: (value: Value, key: string) => boolean): void {
    for (const [key, value] of this.values) if (test(value, key)) this.drop(key);
  }

  private drop(key: string): void {
    const value = this.values.get(key);
    if (value !== undefined) this.held -= this.sizeOf(value);
    this.values.delete(key);
  }
}
