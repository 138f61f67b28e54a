import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';

export function pretendToBe(value) {
  const real = Object.getOwnPropertyDescriptor(process, 'platform');
  Object.defineProperty(process, 'platform', { ...real, value });
  onTestFinished(() => void Object.defineProperty(process, 'platform', real));
}

/** Puts a shell script in place of a program. Returns a way to read the arguments of each of its runs. */
export function standIn(folder, name, script = '') {
  const record = join(folder, `${name}.calls`);
  mkdirSync(folder, { recursive: true });
  const text = `#!/bin/sh\n{ printf '%s\\t' "$@"; echo; } >> '${record}'\n${script}\n`;
  writeFileSync(join(folder, name), text, { mode: 0o755 });
  onTestFinished(() => void vi.unstubAllEnvs());
  return () =>
    (existsSync(record) ? readFileSync(record, 'utf8') : '')
      .split('\n')
      .slice(0, -1)
      .map((line) => line.split('\t').slice(0, -1));
}
