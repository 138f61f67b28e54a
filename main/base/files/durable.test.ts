import { tmpdir } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { FolderSyncs } from './durable';

const syncs = vi.hoisted(() => []);
vi.mock('node:fs', async (original) => ({ ...(await original()), fsync: (_, done) => syncs.push(done) }));

test.skipIf(process.platform === 'win32')(
  'a name waits for a sync that began after it was given',
  async () => {
    const folders = new FolderSyncs();
    const heard = [];
    const ask = (name) =>
      folders.sync(tmpdir()).then(
        () => heard.push(name),
        () => heard.push(`${name} failed`),
      );
    const end = (n, error = null) => (syncs[n](error), nextTurn());
    ['a', 'b', 'c'].forEach(ask);
    await end(0, new Error('Injected'));
    expect(heard).toEqual(['a failed']);
    ask('d');
    await end(1);
    expect(heard).toEqual(['a failed', 'b', 'c']);
    await end(2);
    expect([heard.at(-1), syncs.length]).toEqual(['d', 3]);
    ask('e');
    expect(syncs).toHaveLength(4);
    await end(3);
  },
);
