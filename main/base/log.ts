import { appendFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pino, type Logger } from 'pino';
import { makePrivateFile } from '#native/files/private';
import { escapeControlCodes } from './files/control-codes';

export type Log = Logger;
export const LOG_FILE = 'viewbox.log';
const MAX_LOG_BYTES = 10 * 2 ** 20;

/** Windows refuses while the log is open in another program. The next line tries again, so none waits or is lost. */
function setAside(path: string): boolean {
  try {
    renameSync(path, `${path}.1`);
    return true;
  } catch {
    return false;
  }
}

/** Pino's own rotation works in another thread, which would lose the line that tells of a crash. */
function append(path: string, line: string): void {
  try {
    const size = statSync(path, { throwIfNoEntry: false })?.size;
    if (size === undefined || (size > MAX_LOG_BYTES && setAside(path))) makePrivateFile(path);
    appendFileSync(path, escapeControlCodes(line));
  } catch {
    // A full disk must not stop the work that is being logged.
  }
}

/** The library's log, as lines of JSON with one older file. Give each line an `event`, and UIDs, never names. */
export const openLog = (root: string): Log =>
  pino(
    {
      base: null,
      timestamp: false,
      mixin: () => ({ at: new Date().toISOString() }),
      formatters: { level: (level) => ({ level }) },
    },
    { write: (line) => append(join(root, LOG_FILE), line) },
  );

/** An error's code and its places in the program, without its message or any folder, which may hold a name. */
export function traceOf(error: unknown): { code?: unknown; where?: string[] } {
  if (!(error instanceof Error)) return {};
  const { stack = '', message, code } = error as NodeJS.ErrnoException;
  const where = stack
    .replace(message, '')
    .split('\n')
    .flatMap((line) => {
      const place = /[/\\]([\w-]+\.[jt]s:\d+:\d+)\)?$/.exec(line)?.[1];
      const name = /^ +at (?:async |new )?([\w.$<>]+) \(/.exec(line)?.[1];
      return place && line.startsWith('    at ') ? `${name ?? ''} ${place}`.trim() : [];
    });
  return { code, where };
}
