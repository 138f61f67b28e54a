import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const cacheIn = (library: string) => join(library, 'window', 'Code Cache');

/** Chromium keeps the page's compiled code in the library. This hands it on from one temporary library to the next. */
export class CodeCache {
  private readonly folder = mkdtempSync(join(tmpdir(), 'viewbox-code-'));
  private readonly kept = join(this.folder, 'kept');

  moveInto(library: string) {
    if (!existsSync(this.kept)) return;
    mkdirSync(dirname(cacheIn(library)), { mode: 0o700 });
    renameSync(this.kept, cacheIn(library));
  }

  takeFrom(library: string) {
    if (!existsSync(this.kept) && existsSync(cacheIn(library))) renameSync(cacheIn(library), this.kept);
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
