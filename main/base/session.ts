import { randomUUID } from 'node:crypto';
import { isAbsolute } from 'node:path';
import { RequestError } from '#app/base/errors';
import type { EventMessage } from '#app/contract/events';
import { STATION, type Caller, type Standing } from '#app/contract/users';
import type { Task } from './task';

const PROGRESS_INTERVAL_MS = 150;

/** One attached window, command or browser. */
export interface Session {
  readonly caller: Caller;
  readonly standing: Standing;
  /** Of its sign-in, or empty. */
  ticket: string;
  /** Aborts when the caller leaves. */
  readonly signal: AbortSignal;
  send(event: EventMessage): void;
}

/** Whose drafts and settings a request reads and changes. */
export const userOf = ({ standing, caller }: Session): string => (standing.accounts ? caller.user : STATION);

/** A caller's working folder is not the engine's. */
export function absolute(paths: string[]): string[] {
  const relative = paths.find((path) => !isAbsolute(path));
  if (relative !== undefined) throw new RequestError('usage', `The path "${relative}" is not absolute.`);
  return paths;
}

/** Runs long work and reports its progress. Work that ends quickly is never reported. */
export async function withProgress<T>(
  audience: Pick<Session, 'signal' | 'send'>,
  label: string,
  work: (task: Task) => Promise<T>,
): Promise<T> {
  const state = { id: randomUUID(), label, done: 0, total: 0, finished: false };
  let reported = false;
  const report = (): void => {
    reported = true;
    audience.send({ name: 'progress', payload: { ...state } });
  };
  const timer = setInterval(report, PROGRESS_INTERVAL_MS);
  try {
    return await work({
      signal: audience.signal,
      progress: (done, total) => void Object.assign(state, { done, total }),
    });
  } finally {
    clearInterval(timer);
    state.finished = true;
    if (reported) report();
  }
}
