import { wrap, type Remote } from 'comlink';
import type { Work } from '#app/base/work';
import { survey, surveyed } from '#app/volume/rendering/blocks';
import type { Volume } from '#app/volume/volume';
import { cancel, newCounters } from './lines';
import type { Calls, Works } from './worker';

export const THREADS = Math.min(16, navigator.hardwareConcurrency);

export interface Terms {
  /** It gives way to every job that is not. */
  canWait?: boolean;
  signal?: AbortSignal | undefined;
}

type ResultOf<Name extends keyof Works> = ReturnType<Works[Name]> extends Work<infer Result> ? Result : never;

const sharedValues = (length: number): Float32Array => new Float32Array(new SharedArrayBuffer(4 * length));

/** A worker for each core. All draw each picture together, taking its lines in turn. */
export class DrawingThreads {
  private readonly workers = Array.from(
    { length: THREADS },
    () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module', name: 'drawing' }),
  );
  private readonly remotes = this.workers.map((worker) => wrap<Calls>(worker));
  private readonly failures = new Set<(error: Error) => void>();
  private readonly ids = new WeakMap<Volume, number>();
  private readonly surveys = new WeakMap<Volume, Promise<unknown>>();
  private readonly spare: Float32Array[] = [];
  private readonly urgentJobs = new Int32Array(new SharedArrayBuffer(4));
  private readonly urgent = new Set<Promise<unknown>>();
  private nextId = 1;
  broken = false;

  constructor() {
    for (const worker of this.workers)
      worker.onerror = () => {
        this.broken = true;
        for (const fail of this.failures) fail(new Error('A drawing thread has stopped.'));
      };
  }

  idOf(volume: Volume): number {
    if (!this.ids.has(volume)) {
      this.ids.set(volume, this.nextId++);
      // Each worker takes its messages in order, so nothing need wait for this.
      for (const remote of this.remotes) void remote.hold(this.ids.get(volume)!, volume);
    }
    return this.ids.get(volume)!;
  }

  /** Finds, once, what the rays of a rendering can pass over. */
  survey(volume: Volume): Promise<unknown> {
    if (!this.surveys.has(volume)) {
      const [id, out] = [this.idOf(volume), sharedValues(survey(volume).size)];
      const done = this.drawInto(out, 'survey', [id], { canWait: true });
      this.surveys.set(
        volume,
        done.then(() => {
          // This thread draws the drafts of parts.
          if (!surveyed.has(volume)) surveyed.set(volume, survey(volume).result(out));
          return this.onAll((remote) => remote.takeSurvey(id, out));
        }),
      );
    }
    return this.surveys.get(volume)!;
  }

  /** `size` is the most values that the work may write. Rejects once `signal` is aborted. */
  async draw<Name extends keyof Works>(
    name: Name,
    given: Parameters<Works[Name]>,
    size: number,
    terms: Terms,
  ): Promise<ResultOf<Name>> {
    const last = this.spare.pop();
    const out = last && last.length >= size ? last : sharedValues(size);
    const result = await this.drawInto(out, name, given, terms);
    if (this.spare.length < 4) this.spare.push(out);
    terms.signal?.throwIfAborted();
    return result as ResultOf<Name>;
  }

  close(): void {
    for (const worker of this.workers) worker.terminate();
  }

  private onAll<T>(call: (remote: Remote<Calls>) => Promise<T>): Promise<T[]> {
    const { promise, resolve, reject } = Promise.withResolvers<T[]>();
    this.failures.add(reject);
    Promise.all(this.remotes.map(call)).then(resolve, reject);
    return promise.finally(() => this.failures.delete(reject));
  }

  private async drawInto(
    out: Float32Array,
    name: keyof Works,
    given: unknown[],
    { canWait, signal }: Terms,
  ): Promise<unknown> {
    const share = { out, counters: newCounters(), urgentJobs: canWait ? this.urgentJobs : undefined };
    const stop = (): void => cancel(share.counters);
    signal?.addEventListener('abort', stop);
    try {
      while (!signal?.aborted) {
        if (canWait && this.urgent.size > 0) {
          await Promise.allSettled(this.urgent);
          continue;
        }
        const round = this.onAll((remote) => remote.draw(name, given, share));
        if (!canWait) Atomics.store(this.urgentJobs, 0, this.urgent.add(round).size);
        const results = await round.finally(() => {
          this.urgent.delete(round);
          Atomics.store(this.urgentJobs, 0, this.urgent.size);
        });
        const result = results.find((one) => one !== undefined);
        if (result !== undefined) return result;
      }
      return undefined;
    } finally {
      stop();
      signal?.removeEventListener('abort', stop);
    }
  }
}
