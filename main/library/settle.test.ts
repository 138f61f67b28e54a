import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { deleteStudies, eraseEntry, eraseExpired, listBin, restore } from './bin';
import { settle } from './settle';
import { ctSlice, openLibrary, task } from './testing/harness';

const beta = { PatientName: 'Other^Beta', PatientID: 'B-2' };

/** Each study as its patient, with the first pixel of each image of each series, all read from the files. */
function contents(dataSets) {
  const grouped = (list, keyword) => [...Map.groupBy(list, (dataSet) => dataSet.string(keyword)).values()];
  return grouped(dataSets, 'StudyInstanceUID')
    .map((study) => [
      [...new Set(study.map((dataSet) => dataSet.string('PatientName')))].join(),
      ...grouped(study, 'SeriesInstanceUID').map((series) =>
        series.map((dataSet) => dataSet.numbers('PixelData')[0]),
      ),
    ])
    .sort();
}

const newcomers = {
  'patient-differs': [ctSlice(1, beta), ctSlice(3, beta)],
  'instance-differs': [ctSlice(1, { value: 91 }), ctSlice(2, { value: 92 })],
  'instance-elsewhere': [ctSlice(1, { ...beta, study: 2, value: 91, SOPInstanceUID: '2.25.1.1.1' })],
  'series-elsewhere': [3, 4].map((n) => ctSlice(n, { ...beta, study: 2, SeriesInstanceUID: '2.25.1.1' })),
};

test.each([
  ['patient-differs', 'merge', [['Test^Alpha', [1, 2, 3]]]],
  ['patient-differs', 'adopt', [['Other^Beta', [1, 2, 3]]]],
  [
    'patient-differs',
    'separate',
    [
      ['Other^Beta', [1, 3]],
      ['Test^Alpha', [1, 2]],
    ],
  ],
  ['patient-differs', 'delete', [['Test^Alpha', [1, 2]]]],
  ['instance-differs', 'merge', [['Test^Alpha', [91, 92]]]],
  ['instance-differs', 'separate', [['Test^Alpha', [1, 2], [91, 92]]]],
  ['instance-elsewhere', 'merge', [['Test^Alpha', [91, 2]]]],
  [
    'instance-elsewhere',
    'separate',
    [
      ['Other^Beta', [91]],
      ['Test^Alpha', [1, 2]],
    ],
  ],
  ['series-elsewhere', 'merge', [['Test^Alpha', [1, 2, 3, 4]]]],
  [
    'series-elsewhere',
    'separate',
    [
      ['Other^Beta', [3, 4]],
      ['Test^Alpha', [1, 2]],
    ],
  ],
])('%s, settled by %s', async (conflict, action, expected) => {
  const { library, receive, batches, dataSets, filesIn } = await openLibrary();
  for (const attributes of [ctSlice(1), ctSlice(2), ...newcomers[conflict]]) await receive(attributes);
  const originals = [...filesIn('files'), ...filesIn('held')].map((path) => readFileSync(path));
  expect(batches()).toHaveLength(1);

  expect(await settle(library, batches()[0], action)).toMatchObject({ held: [], skipped: [] });
  expect([batches(), filesIn('held')]).toEqual([[], []]);
  expect(contents(dataSets())).toEqual(expected);
  const kept = [...filesIn('files'), ...filesIn('bin')].map((path) => readFileSync(path));
  for (const original of originals) expect(kept).toContainEqual(original);

  expect((await library.check(true, task)).problems).toEqual([]);
  expect([batches(), contents(dataSets()).flat(2).sort()]).toEqual([[], expected.flat(2).sort()]);
});

test('an object that differs only by a recorded correction is a duplicate', async () => {
  const { library, receive, batches } = await openLibrary();
  await receive(ctSlice(1));
  await receive(ctSlice(2, beta));
  await settle(library, batches()[0], 'merge');
  expect((await receive(ctSlice(2, beta))).kind).toBe('duplicate');
  expect((await receive(ctSlice(1, beta))).kind).toBe('held');
});

test('a deleted study waits in the bin, and comes back byte for byte', async () => {
  const { library, receive, filesIn, instances } = await openLibrary();
  for (const n of [1, 2]) await receive(ctSlice(n));
  const before = filesIn('files').map((path) => readFileSync(path));
  library.state.drafts.put('2.25.1', { report: 'Unsaved words' });
  const [id] = await deleteStudies(library, ['2.25.1']);
  eraseExpired(library);
  expect([instances(), listBin(library)]).toMatchObject([[], [{ id, count: 2, reason: 'deleted' }]]);

  expect(await restore(library, id)).toMatchObject({ stored: 2 });
  expect([filesIn('files').map((path) => readFileSync(path)), listBin(library)]).toEqual([before, []]);

  await deleteStudies(library, ['2.25.1']);
  expect(library.state.drafts.of('2.25.1')).toEqual({ report: 'Unsaved words' });
  eraseEntry(library, listBin(library)[0].id);
  expect([filesIn('bin'), library.state.drafts.of('2.25.1')]).toEqual([[], {}]);
});

test('a replaced object that is restored is held, whatever the policy', async () => {
  const { library, receive, batches } = await openLibrary({
    settings: { 'intake.duplicateInstance': 'replace' },
  });
  await receive(ctSlice(1));
  await receive(ctSlice(1, { StudyDescription: 'Newer' }));
  expect((await restore(library, listBin(library)[0].id)).held).toHaveLength(1);
  expect(batches()).toHaveLength(1);
});

test('one protected study stops the whole deletion', async () => {
  const { library, receive, instances } = await openLibrary();
  for (const study of [1, 2]) await receive(ctSlice(1, { study }));
  library.state.mark(['2.25.2'], { protected: true });
  await expect(deleteStudies(library, ['2.25.1', '2.25.2'])).rejects.toThrow(
    '1 of these studies is protected',
  );
  expect(instances()).toHaveLength(2);
});
