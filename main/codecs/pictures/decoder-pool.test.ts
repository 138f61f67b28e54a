import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterAll, expect, test, vi } from 'vitest';
import { DecoderPool } from './decoder-pool';

const folder = mkdtempSync(join(tmpdir(), 'viewbox-pool-'));
afterAll(() => rmSync(folder, { recursive: true }));

const path = join(folder, 'worker.mjs');
writeFileSync(
  path,
  `import { threadId } from 'node:worker_threads';
   export default ({ codec }) => {
     if (codec === 'throw') throw new Error('out of bounds');
     if (codec === 'exit') process.exit(3);
     while (codec === 'hang');
     return { frame: threadId };
   };`,
);

// Huge frames get a time limit that no loaded machine reaches.
const job = (codec, rows = 1e12) => ({
  codec,
  bytes: new Uint8Array(2),
  layout: { columns: 1, rows, samples: 1 },
});

test.each([
  [job('throw'), /decoder stopped.*out of bounds/],
  [job('exit'), /decoder stopped.*code: 3/],
  [job('hang', 1), /not decoded within/],
])('a decoder that fails costs only its own frame: %#', async (bad, message) => {
  const pool = new DecoderPool({ path, threads: 1, timeoutMilliseconds: 100 });
  const [failed, next] = [pool.decode(bad), pool.decode(job('fine'))];
  await expect(failed).rejects.toThrow(message);
  expect(await next).toBeGreaterThan(0);
  await pool.close();
});

test('no more threads start than were allowed', async () => {
  const pool = new DecoderPool({ path, threads: 2, timeoutMilliseconds: 100 });
  expect(new Set(await Promise.all(Array.from({ length: 9 }, () => pool.decode(job('fine'))))).size).toBe(2);
  await pool.close();
});

test('the time limit of a finished frame does not end its thread', async () => {
  const pool = new DecoderPool({ path, threads: 1, timeoutMilliseconds: 100 });
  const limit = new AbortController();
  using _ = vi.spyOn(AbortSignal, 'timeout').mockReturnValueOnce(limit.signal);
  const thread = await pool.decode(job('fine'));
  limit.abort();
  expect(await pool.decode(job('fine'))).toBe(thread);
  await pool.close();
});

test('closing rejects what is running, waiting or still to come', async () => {
  const pool = new DecoderPool({ path, threads: 1, timeoutMilliseconds: 100 });
  await pool.decode(job('fine'));
  const pending = Promise.allSettled([pool.decode(job('hang')), pool.decode(job('fine'))]);
  await nextTurn();
  await pool.close();
  expect((await pending).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  await expect(pool.decode(job('fine'))).rejects.toThrow(/closing/);
});
