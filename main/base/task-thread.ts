import type { Piscina } from 'piscina';

const IDLE_MILLISECONDS = 30_000;

/**
 * Calls the functions that a worker's module exports, one at a time, on a thread that starts when needed and ends
 * when idle. What they take and give is copied, and an error keeps only its message.
 */
export class TaskThread<Tasks extends Record<keyof Tasks, (...input: never[]) => unknown>> {
  private piscina: Piscina | undefined;

  constructor(private readonly path: string) {}

  async run<Name extends keyof Tasks & string>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    const { Piscina } = await import('piscina');
    // A thread that fails while it is idle costs no call.
    this.piscina ??= new Piscina({
      filename: this.path,
      name,
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: IDLE_MILLISECONDS,
      atomics: 'disabled',
      recordTiming: false,
    }).on('error', () => undefined);
    return (await this.piscina.run(input, { name })) as Awaited<ReturnType<Tasks[Name]>>;
  }
}
