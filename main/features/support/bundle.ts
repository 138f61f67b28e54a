import { readFile } from 'node:fs/promises';
import { availableParallelism, freemem, release, totalmem } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { strToU8, zipSync } from 'fflate';
import type { BackEnd } from '#app/contract/support/back-end';
import { PRODUCT_VERSION } from '#app/dicom/identity';
import { codeOf } from '../../base/files/system-errors';
import { LOG_FILE } from '../../base/log';
import type { Core } from '../../core/core';
import { LIBRARY_FORMAT } from '../../library/layout';
import { safeLogLine, safeSettings } from './safe-values';

/** What this feature may use of the core. */
export type SupportCore = Pick<Core, 'root' | 'library' | 'jobs' | 'log' | 'status'>;

const LINES_PER_TURN = 2000;

const json = (value: unknown): Uint8Array => strToU8(`${JSON.stringify(value, null, 2)}\n`);

async function safeLog(root: string): Promise<string> {
  const kept: string[] = [];
  for (const name of [`${LOG_FILE}.1`, LOG_FILE]) {
    const text = await readFile(join(root, name), 'utf8').catch((error: unknown) => {
      if (codeOf(error) !== 'ENOENT') throw error;
      return '';
    });
    // Senders are answered meanwhile.
    for (const line of text.split('\n'))
      if (kept.push(safeLogLine(line)) % LINES_PER_TURN === 0) await nextTurn();
  }
  return kept.join('');
}

function countsOf(core: SupportCore): unknown {
  const { associations, heldCount, freeBytes, listeners } = core.status();
  const jobs: Record<string, number> = {};
  for (const { kind, state } of core.jobs.list())
    jobs[`${kind} ${state}`] = (jobs[`${kind} ${state}`] ?? 0) + 1;
  return {
    ...core.library.catalog.counts(),
    held: heldCount,
    freeBytes,
    associations,
    listeners: listeners.map(({ port, tls, error }) => ({ port, tls, listening: !error })),
    jobs,
  };
}

export async function supportBundle(core: SupportCore, backEnd: BackEnd | null): Promise<Uint8Array> {
  const { electron, node, sqlite, openssl } = process.versions;
  return zipSync({
    'system.json': json({
      madeAt: new Date().toISOString(),
      versions: { viewbox: PRODUCT_VERSION, libraryFormat: LIBRARY_FORMAT, electron, node, sqlite, openssl },
      platform: process.platform,
      release: release(),
      architecture: process.arch,
      processors: availableParallelism(),
      memoryBytes: totalmem(),
      freeMemoryBytes: freemem(),
      backEnd,
    }),
    'settings.json': json(safeSettings(core.library.settings())),
    'counts.json': json(countsOf(core)),
    [LOG_FILE]: strToU8(await safeLog(core.root)),
  });
}
