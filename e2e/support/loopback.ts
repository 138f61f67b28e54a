import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

let library: string | undefined;

/** The environment that keeps a peer's listeners on loopback. */
export function loopbackOnly() {
  if (process.platform !== 'linux') return {};
  if (!library) {
    const folder = mkdtempSync(join(tmpdir(), 'viewbox-loopback-'));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
    execFileSync('gcc', [
      '-shared',
      '-fPIC',
      '-o',
      join(folder, 'loopback.so'),
      join(import.meta.dirname, 'loopback.c'),
    ]);
    library = join(folder, 'loopback.so');
  }
  return { LD_PRELOAD: library };
}
