import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { expect, test, vi } from 'vitest';
import { encodeDataSet } from '#app/dicom/write-data-set';
import { ORDINARY_ELEMENTS } from '../../base/files/large-objects';
import { ctSlice, openLibrary, range, scratchFolder, task } from '../testing/harness';
import workerPath from './intake-worker?modulePath';

const encode = (attributes) => encodeDataSet(attributes, { explicitVr: true, littleEndian: true });
const ContentSequence = range(ORDINARY_ELEMENTS).map(() => ({}));
const kinds = (outcomes) => outcomes.map(({ kind, cause }) => cause ?? kind);

/** While an object seems to be under way, every other one goes to the pool. */
async function withPool(pool) {
  const subject = await openLibrary({ pool: { threads: 1, ...pool } });
  subject.library.pool.enter();
  subject.library.pool.enter();
  await expect.poll(() => subject.library.pool.takesOrdinary, { timeout: 60_000 }).toBe(true);
  return subject;
}

/** A thread that writes its file, and then dies if the instance UID ends in 13. */
function crashingWorker() {
  const path = join(scratchFolder(), 'worker.mjs');
  writeFileSync(
    path,
    `import { writeFileSync } from 'node:fs';
     export default (task) => {
       if (!task) return;
       if (task.bytes) writeFileSync(task.path, 'part');
       if (task.announcement.sopInstanceUid.endsWith('.13')) process.exit(1);
       return { kind: 'rejected', cause: 'foreign', reason: 'Answered.' };
     };`,
  );
  return pathToFileURL(path).href;
}

test('the pool gives the same outcomes and files as the engine’s thread', { timeout: 120_000 }, async () => {
  const run = async ({ receive, library, filesIn, instances }) => {
    await receive(ctSlice(1));
    const broken = async function* () {
      yield encode(ctSlice(8)).subarray(0, 300);
      throw new Error('Aborted');
    };
    const outcomes = await Promise.all([
      receive(ctSlice(1)),
      receive(ctSlice(2, { size: 512 })),
      receive(ctSlice(3, { size: 1024 })),
      receive(ctSlice(4, { ContentSequence })),
      receive(ctSlice(5, { PatientName: 'Other^Beta' })),
      receive(ctSlice(6), { bytes: encode(ctSlice(6)).subarray(0, -10) }),
      receive(ctSlice(7), { sopInstanceUid: '2.25.9' }),
      library.receiver.receiveFile('WEB', Readable.from([])),
      library.receiver.receiveFile('WEB', broken()).catch(({ message }) => ({ kind: message })),
    ]);
    expect((await library.check(false, task)).problems).toEqual([]);
    await library.settingsStore.set({ 'storage.reserveMegabytes': 1e9 });
    outcomes.push(await receive(ctSlice(9)));
    expect(filesIn('incoming')).toEqual([]);
    for (const path of filesIn('files')) expect(statSync(path).mode & 0o077).toBe(0);
    const files = instances().map(({ path }) => readFileSync(library.store.absolute(path), 'base64'));
    return { outcomes, files, series: library.catalog.seriesOf(library.catalog.study('2.25.1')) };
  };
  const pooled = await withPool({ path: workerPath, idleMilliseconds: 120_000 });
  const used = vi.spyOn(pooled.library.pool, 'writeAndExamine');
  const [here, there] = [await run(await openLibrary()), await run(pooled)];
  expect(kinds(there.outcomes).join(' ')).toBe(
    'duplicate stored stored stored held damaged invalid foreign Aborted disk-full',
  );
  // All but the one of 2 MB and the one that broke off.
  expect(used).toHaveBeenCalledTimes(9);
  for (const { files, series } of [here, there]) {
    files.sort();
    series[0].instances.sort((a, b) => a.instanceNumber - b.instanceNumber);
  }
  expect(there).toEqual(here);
});

test('a thread that dies fails only its own object, and leaves no file', async () => {
  const { receive, filesIn } = await withPool({ path: crashingWorker() });
  const outcomes = await Promise.all([12, 13, 14, 15].map((n) => receive(ctSlice(n))));
  expect(kinds(outcomes)).toEqual(['foreign', 'fault', 'foreign', 'foreign']);
  expect(outcomes[1].reason).toMatch(/^The thread that was reading it stopped/);
  expect(filesIn('incoming')).toEqual([]);
});

test('so does the thread for large objects', async () => {
  const { receive, filesIn } = await openLibrary({ pool: { threads: 1, path: crashingWorker() } });
  expect(await receive(ctSlice(13, { ContentSequence }))).toMatchObject({ cause: 'fault' });
  expect(await receive(ctSlice(14, { ContentSequence }))).toMatchObject({ reason: 'Answered.' });
  expect(await receive(ctSlice(15))).toMatchObject({ kind: 'stored' });
  expect(filesIn('incoming')).toEqual([]);
});

test('idle threads end, and ordinary objects do not wait for them', async () => {
  const { receive, library } = await withPool({ path: crashingWorker(), idleMilliseconds: 500 });
  await expect.poll(() => library.pool.takesOrdinary, { timeout: 20_000 }).toBe(false);
  expect(await receive(ctSlice(1))).toMatchObject({ kind: 'stored' });
});

test('ordinary objects are stored though no thread can start', async () => {
  const { receive } = await openLibrary({ pool: { threads: 1, path: join(scratchFolder(), 'absent.mjs') } });
  expect(await receive(ctSlice(9, { ContentSequence }))).toMatchObject({ cause: 'fault' });
  for (const first of [1, 3])
    expect(kinds(await Promise.all([receive(ctSlice(first)), receive(ctSlice(first + 1))]))).toEqual([
      'stored',
      'stored',
    ]);
});
