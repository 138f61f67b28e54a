import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { StudyQuery } from '#app/contract/studies';
import { reportOf } from '../../e2e/support/objects';
import { deleteStudies, listBin, restore } from './bin';
import { rankStudies, unrankStudiesOf } from './ranking';
import { reindexFlagged } from './reindex';
import { countStudies, searchStudies } from './search';
import { ctSlice, openLibrary, range, task } from './testing/harness';

const VERIFIED = { VerificationFlag: 'VERIFIED' };
const draft = (findings) => ({ report: { procedure: 'Head', findings, impression: '', images: [] } });

async function find(library, query) {
  await rankStudies(library);
  const checked = StudyQuery.parse({ source: 'library', ...query });
  const found = searchStudies(library.catalog, checked).map(
    ({ StudyInstanceUID }) => +StudyInstanceUID.slice(5),
  );
  expect(countStudies(library.catalog, checked)).toBe(found.length);
  return found;
}

/** The row and the filter must agree. */
async function expectStatus(library, status) {
  expect(library.toRow(library.catalog.study('2.25.1')).status).toBe(status);
  expect(await find(library, { statuses: [status] })).toContain(1);
}

test('the status follows marks, drafts and reports as they come, are superseded and go', async () => {
  const { library, receive } = await openLibrary();
  const remove = (n) => library.catalog.remove(library.catalog.instance(reportOf(n).SOPInstanceUID).path);
  await receive(ctSlice(1));
  await expectStatus(library, 'unread');
  library.state.mark(['2.25.1'], { read: true });
  await expectStatus(library, 'read');
  await receive(ctSlice(2));
  await expectStatus(library, 'unread');
  expect(library.state.drafts.put('2.25.1', draft(' '))).toBe(false);
  await expectStatus(library, 'unread');
  expect(library.state.drafts.put('2.25.1', draft('Clear'))).toBe(true);
  await expectStatus(library, 'draft');
  await receive(reportOf(1));
  await expectStatus(library, 'preliminary');
  await receive(reportOf(2, { ...VERIFIED, replaces: 1 }));
  await expectStatus(library, 'final');
  await receive(reportOf(3, { CompletionFlag: 'PARTIAL', replaces: 2 }));
  await expectStatus(library, 'draft');
  remove(3);
  await expectStatus(library, 'final');
  remove(2);
  await expectStatus(library, 'preliminary');
  remove(1);
  library.state.drafts.put('2.25.1', { report: null });
  await expectStatus(library, 'unread');
});

test('status and priority outlast the bin, a rebuild and a purge', async () => {
  const { library, receive, row } = await openLibrary();
  await receive(ctSlice(1));
  await receive(reportOf(1, VERIFIED));
  library.state.reading.choosePriority(['2.25.1'], 'stat');
  const wanted = { statuses: ['final'], priorities: ['stat'] };
  await deleteStudies(library, ['2.25.1']);
  expect(await find(library, wanted)).toEqual([]);
  await restore(library, listBin(library)[0].id, task);
  expect(await find(library, wanted)).toEqual([1]);
  await library.check(true, task);
  expect(await find(library, wanted)).toEqual([1]);

  const { catalog } = library;
  const study = catalog.study('2.25.1');
  for (const { path } of catalog.instancesOfStudy('2.25.1')) catalog.remove(path);
  catalog.addEmpty(study);
  expect(await find(library, wanted)).toEqual([1]);
  expect(row()).toMatchObject({ status: 'final', priority: 'stat', priorityChosen: true });
});

test("the user's priority outranks the order's, and that the images'", async () => {
  const ordered = {};
  const { library, receive } = await openLibrary({
    hooks: () => ({ orderedPriority: ({ AccessionNumber }) => ordered[AccessionNumber] }),
  });
  await receive(ctSlice(1, { study: 1, StudyDate: '20240101', StudyPriorityID: 'HIGH' }));
  await receive(
    ctSlice(1, {
      study: 2,
      StudyDate: '20240102',
      RequestAttributesSequence: [{ RequestedProcedurePriority: 'STAT' }],
    }),
  );
  await receive(ctSlice(1, { study: 3, StudyDate: '20240103' }));
  await receive(ctSlice(1, { study: 4, StudyDate: '20240104', RequestedProcedurePriority: 'ROUTINE' }));
  const byPriority = () => find(library, { sort: 'priority' });
  expect(await byPriority()).toEqual([2, 1, 3, 4]);
  Object.assign(ordered, { ACC2: 'routine', ACC4: 'stat' });
  for (const number of Object.keys(ordered)) unrankStudiesOf(library, '', number);
  expect(await byPriority()).toEqual([4, 1, 2, 3]);
  library.state.reading.choosePriority(['2.25.4', '2.25.1'], 'routine');
  expect(await find(library, { priorities: ['stat', 'urgent'] })).toEqual([]);
  library.state.reading.choosePriority(['2.25.4'], null);
  expect(await find(library, { priorities: ['stat'], text: 'alpha', modalities: ['CT'] })).toEqual([4]);
  expect(await find(library, { priorities: ['stat'], text: 'beta' })).toEqual([]);
});

test('a long list is filtered by text and status together, in every order', async () => {
  const { library, receive } = await openLibrary();
  await receive(ctSlice(1, { PatientName: 'Rare^One' }));
  const { catalog, state } = library;
  const study = catalog.study('2.25.1');
  catalog.db.transaction(() => {
    for (const n of range(3200, 2))
      catalog.addEmpty({
        ...study,
        StudyInstanceUID: `2.25.${n}`,
        PatientName: n < 4 ? 'Rare^Two' : 'Common',
      });
  });
  state.mark(['2.25.2', '2.25.9'], { read: true });
  for (const sort of ['date', 'patientName', 'status', 'priority']) {
    expect((await find(library, { sort, statuses: ['unread'], text: 'rare' })).sort()).toEqual([1, 3]);
    expect(await find(library, { sort, statuses: ['read'], text: 'common' })).toEqual([9]);
    const page = searchStudies(catalog, StudyQuery.parse({ source: 'library', sort, statuses: ['unread'] }));
    expect(page.map(({ status }) => status)).toEqual(Array(100).fill(0));
  }
});

test('the filter follows a state.db that is older than the index', async () => {
  const first = await openLibrary();
  const [path, copy] = ['state.db', 'copy'].map((name) => join(first.root, name));
  await first.receive(ctSlice(1));
  first.library.state.db.connection.exec('PRAGMA wal_checkpoint(TRUNCATE)');
  copyFileSync(path, copy);
  first.library.state.mark(['2.25.1'], { read: true });
  await expectStatus(first.library, 'read');
  await first.library.close();
  copyFileSync(copy, path);
  rmSync(`${path}-wal`, { force: true });
  await expectStatus((await openLibrary({ root: first.root })).library, 'unread');
});

test('what an earlier release stored gets its status and priority', async () => {
  const { library, receive, row } = await openLibrary();
  await receive(ctSlice(1, { StudyPriorityID: 'HIGH' }));
  await receive(reportOf(1, VERIFIED));
  const { db } = library.catalog;
  db.run("UPDATE instances SET reportRank = 0, statedPriority = 0, unplaced = iif(frames = '[]', 2, 1)");
  db.run('UPDATE studies SET reportRank = 0, statedPriority = 0');
  await expectStatus(library, 'unread');
  await reindexFlagged(library, task.signal);
  await expectStatus(library, 'final');
  expect(row().priority).toBe('urgent');
});
