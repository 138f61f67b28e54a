import { cpSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { deleteStudies, listBin, restore } from './bin';
import { Database } from './database';
import { settle } from './settle';
import { faults } from './testing/faults';
import { ctSlice, openLibrary, scratchFolder, task } from './testing/harness';

vi.mock('node:fs', async (original) => (await import('./testing/faults')).withFaults(await original()));

for (const method of ['run', 'insert']) {
  const real = Database.prototype[method];
  Database.prototype[method] = function (sql, ...values) {
    faults.write('sqlite', sql);
    return real.call(this, sql, ...values);
  };
}
beforeEach(() => void (faults.armed = false));

const beta = { PatientName: 'Other^Beta' };
const label = (dataSet) => `${dataSet.string('PatientName')[0]}${dataSet.numbers('PixelData')[0]}`;
const accepted = async (outcome) => (await outcome).kind !== 'rejected';
const completed = (work) =>
  work.then(
    (report) => !report.skipped?.length,
    () => false,
  );

/** Each starts from slices 1 and 2 of Test^Alpha (`T1 T2`). `partial` lists other states that a failure may leave. */
const scenarios = {
  storing: { act: ({ receive }) => accepted(receive(ctSlice(3))), after: 'T1 T2 T3' },
  'storing a new study': {
    act: ({ receive }) => accepted(receive(ctSlice(3, { study: 2 }))),
    after: 'T1 T2 T3',
  },
  holding: { act: ({ receive }) => accepted(receive(ctSlice(3, beta))), after: 'T1 T2', held: 'O3' },
  replacing: {
    settings: { 'intake.duplicateInstance': 'replace' },
    act: ({ receive }) => accepted(receive(ctSlice(1, { value: 9 }))),
    after: 'T2 T9',
  },
  repairing: {
    settings: { 'intake.validation': 'repair' },
    act: ({ receive }) => accepted(receive(ctSlice(3, { Modality: '' }))),
    after: 'T1 T2 T3',
  },
  adopting: {
    settings: { 'intake.patientMismatch': 'adopt' },
    act: ({ receive }) => accepted(receive(ctSlice(3, beta))),
    after: 'O1 O2 O3',
    partial: ['O1 O2'],
  },
  merging: {
    prepare: ({ receive }) => receive(ctSlice(3, beta)),
    act: ({ library, batches }) => completed(settle(library, batches()[0], 'merge')),
    after: 'T1 T2 T3',
  },
  deleting: { act: ({ library }) => completed(deleteStudies(library, ['2.25.1'])), after: '' },
  restoring: {
    prepare: ({ library }) => deleteStudies(library, ['2.25.1']),
    act: ({ library }) => completed(restore(library, listBin(library)[0].id)),
    after: 'T1 T2',
    partial: ['T1', 'T2'],
  },
};

test.each(
  Object.keys(scenarios).flatMap((name) => [
    [name, 'once'],
    [name, 'and all after it'],
  ]),
)('%s loses nothing when each write fails in turn, %s', { timeout: 180_000 }, async (name, mode) => {
  const { settings, prepare, act, after, held, partial = [] } = scenarios[name];
  const labelsIn = (subject, ...folders) =>
    folders
      .flatMap((folder) => subject.filesIn(folder))
      .map((path) => label(parseFile(readFileSync(path)).dataSet));
  const shown = (subject) => subject.dataSets().map(label).sort().join(' ');

  const template = await openLibrary({ settings });
  for (const n of [1, 2]) await template.receive(ctSlice(n));
  await prepare?.(template);
  const [before, owned] = [shown(template), labelsIn(template, 'files', 'held', 'bin')];
  await template.library.close();

  for (let step = 1, failed = true; failed; step++) {
    const root = scratchFolder();
    cpSync(template.root, root, { recursive: true });
    const first = await openLibrary({ root });
    faults.arm(step, mode !== 'once');
    const acknowledged = await act(first);
    const where = `write ${step}: ${faults.trace[step - 1]}`;
    failed = faults.count >= step;
    faults.armed = false;
    if (mode === 'once') expect(await accepted(first.receive(ctSlice(0, { study: 7 }))), where).toBe(true);
    if (mode === 'once') await deleteStudies(first.library, ['2.25.7']);
    await first.library.close();

    const again = await openLibrary({ root });
    expect((await again.library.check(false, task)).problems, where).toEqual([]);
    expect(acknowledged ? [after] : [before, after, ...partial], where).toContain(shown(again));
    if (acknowledged && held) expect(labelsIn(again, 'held'), where).toEqual([held]);
    expect(labelsIn(again, 'files', 'held', 'bin'), where).toEqual(expect.arrayContaining(owned));
    expect([again.filesIn('incoming'), again.filesIn('damaged')], where).toEqual([[], []]);
    expect(acknowledged || failed).toBe(true);
    await again.library.close();
  }
});

test('success comes only after the file, its name and its folder are synced', async () => {
  const { receive, filesIn, root } = await openLibrary();
  faults.arm();
  await receive(ctSlice(1));
  const [path] = filesIn('files');
  const named = faults.trace.indexOf(`renameSync ${path}`);
  expect(faults.trace.slice(0, named)).toContain(`fsync ${join(root, 'files')}`);
  const written = faults.trace.findLastIndex((step) => step.startsWith('write '));
  const staged = faults.trace[written].slice('write '.length);
  expect(faults.trace.slice(written + 1, named)).toContain(`fsync ${staged}`);
  expect(faults.trace[named + 1]).toBe(`fsync ${dirname(path)}`);

  for (const step of [faults.trace.indexOf(`fsync ${staged}`), named + 1]) {
    faults.armed = false;
    const other = await openLibrary();
    faults.arm(step + 1);
    expect(await other.receive(ctSlice(1))).toMatchObject({ kind: 'rejected', cause: 'disk-full' });
    expect(faults.trace[step]).toMatch(/^fsync /);
    expect(other.filesIn('files')).toEqual([]);
  }
});

test('a power cut that takes the latest index commits loses nothing', async () => {
  const first = await openLibrary();
  await first.receive(ctSlice(1));
  await first.library.close();
  const older = join(scratchFolder(), 'index.db');
  cpSync(join(first.root, 'index.db'), older);

  const second = await openLibrary({ root: first.root });
  await second.receive(ctSlice(2));
  await second.receive(ctSlice(3, beta));
  await second.library.close();
  rmSync(join(first.root, 'index.db'));
  cpSync(older, join(first.root, 'index.db'));

  const third = await openLibrary({ root: first.root });
  expect(third.row()).toMatchObject({ instanceCount: 2, heldCount: 1 });
});
