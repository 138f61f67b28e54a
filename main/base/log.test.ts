import { mkdtempSync, readFileSync, rmSync, statSync, truncateSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LOG_FILE, openLog, traceOf } from './log';

test('a line is on the disk at once, printable, and starts a new file once the old is full', () => {
  const root = mkdtempSync(join(tmpdir(), 'viewbox-log-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const [log, path] = [openLog(root), join(root, LOG_FILE)];
  log.info({ event: 'first' });
  truncateSync(path, 11 * 2 ** 20);
  const message = 'a\n\x1b\x9b\u202e';
  log.warn({ event: 'notice', message });
  log.debug({ event: 'below the level' });
  const text = readFileSync(path, 'utf8');
  expect(text).toMatch(/^[ -~]+\n$/);
  expect(JSON.parse(text)).toEqual({ at: expect.any(String), level: 'warn', event: 'notice', message });
  expect(statSync(`${path}.1`).size).toBe(11 * 2 ** 20);
  expect(() => openLog(join(root, 'gone')).error({ event: 'lost' })).not.toThrow();
});

test('a trace has neither the message nor a folder', () => {
  const error = Object.assign(new Error('Doe\n    at Doe (/home/doe/Doe.js:1:1)'), { code: 'EIO' });
  const { code, where } = traceOf(error);
  expect(code).toBe('EIO');
  expect(where.join()).toMatch(/\.js:\d+:\d+/);
  expect(where.join()).not.toMatch(/Doe|[/\\]/);
});
