import { appendFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { printableJson } from '../files/control-codes';
import { PRIVATE_FILE } from '../files/durable';

const MAX_LOG_BYTES = 10 * 2 ** 20;

/** Appends one line of JSON to the library's log, keeping one older file. Give it UIDs, never names. */
export function log(root: string, fields: Record<string, unknown>): void {
  const path = join(root, 'viewbox.log');
  try {
    if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) > MAX_LOG_BYTES) renameSync(path, `${path}.1`);
    appendFileSync(path, `${printableJson({ at: new Date().toISOString(), ...fields })}\n`, {
      mode: PRIVATE_FILE,
    });
  } catch {
    // A full disk must not stop the work that is being logged.
  }
}
