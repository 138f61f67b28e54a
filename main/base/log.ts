import { appendFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { makePrivateFile } from '#native/files/private';
import { printableJson } from './files/control-codes';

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

/** Appends one line of JSON to the library's log, keeping one older file. Give it UIDs, never names. */
export function log(root: string, fields: Record<string, unknown>): void {
  const path = join(root, 'viewbox.log');
  try {
    const size = statSync(path, { throwIfNoEntry: false })?.size;
    if (size === undefined || (size > MAX_LOG_BYTES && setAside(path))) makePrivateFile(path);
    appendFileSync(path, `${printableJson({ at: new Date().toISOString(), ...fields })}\n`);
  } catch {
    // A full disk must not stop the work that is being logged.
  }
}
