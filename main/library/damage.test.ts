import { readFileSync, renameSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Deidentification } from '#app/contract/deidentify/profiles';
import { Accounts } from '../core/access/accounts';
import { deidentifierFor } from '../features/deidentify/station';
import { deleteStudies } from './bin';
import { Database, isDatabaseSound } from './database';
import { lossesIn } from './inventory';
import { forgetLibrary } from './known-libraries';
import { ctSlice, openLibrary, range, scratchFolder, task } from './testing/harness';

const PAGE = 4096;
const rootPage = (db, name) => db.get('SELECT rootpage FROM sqlite_schema WHERE name = ?', name).rootpage;
function spoil(path, pages) {
  const bytes = readFileSync(path);
  for (const page of pages) bytes.fill(0xab, (page - 1) * PAGE, page * PAGE);
  writeFileSync(path, bytes);
}
const problemsOf = async (library, repair) =>
  (await library.check(repair, task)).problems.map(
    ({ kind, path, repaired }) => `${kind} ${path.split('/').at(-1)} ${repaired}`,
  );

/** A library with a draft, closed, and with the first page of each of these tables overwritten. */
async function spoilt(file, tables) {
  const { library, receive, root } = await openLibrary();
  for (const n of range(3)) await receive(ctSlice(n));
  library.state.drafts.put('2.25.1', { report: 'Unsaved words' });
  const pages = tables.map((name) =>
    rootPage((file === 'index.db' ? library.catalog : library.state).db, name),
  );
  await library.close();
  spoil(join(root, file), pages);
  return root;
}

function folderWithInventory() {
  const root = scratchFolder();
  writeFileSync(join(root, 'library.json'), '{"format":2}');
  return root;
}

test('bad pages in state.db refuse nothing, cost only their own rows, and are named until a repair', async () => {
  const { library, receive, notices } = await openLibrary({
    root: await spoilt('state.db', ['marks', 'precedents_by_study']),
  });
  expect((await receive(ctSlice(4))).kind).toBe('stored');
  expect(library.state.drafts.of('2.25.1')).toEqual({ report: 'Unsaved words' });
  await expect
    .poll(() => notices)
    .toEqual([expect.stringMatching(/^state\.db was damaged.*some read and protected marks were lost/)]);
  expect(await problemsOf(library, false)).toEqual(['records state.db false']);
  expect(await problemsOf(library, true)).toEqual(['records state.db true']);
  expect(await problemsOf(library, false)).toEqual([]);
});

test('a check finds a bad page that nothing has read, and changes nothing', async () => {
  const root = await spoilt('state.db', ['rule_log']);
  const { library, filesIn } = await openLibrary({ root });
  expect([await problemsOf(library, false), filesIn('damaged')]).toEqual([['records state.db false'], []]);
  expect(await problemsOf(library, true)).toEqual(['records state.db true']);
  expect([await problemsOf(library, false), filesIn('damaged').length]).toEqual([[], 1]);
});

test.each(['instances', 'series', 'studies', 'held_by_study', 'sqlite_autoindex_instances_1'])(
  'a bad page in the index (%s) refuses nothing',
  async (name) => {
    const { receive, library } = await openLibrary({ root: await spoilt('index.db', [name]) });
    expect((await receive(ctSlice(4))).kind).toBe('stored');
    await library.ready;
    expect(library.catalog.instancesOfStudy('2.25.1')).toHaveLength(4);
  },
);

test('salvage keeps every row outside the bad pages', () => {
  const migrations = [
    'CREATE TABLE t (id INTEGER PRIMARY KEY, text TEXT NOT NULL) STRICT; CREATE INDEX i ON t (text)',
  ];
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(1000), { minLength: 1, maxLength: 3 }), (choices) => {
      const path = join(folderWithInventory(), 'jobs.db');
      const db = new Database(path, migrations);
      db.transaction(() =>
        range(2000).forEach((n) => db.run('INSERT INTO t VALUES (?, ?)', n * 3, `row ${n}`.padEnd(90))),
      );
      const leaves = db.all("SELECT pageno, ncell FROM dbstat WHERE name = 't' AND pagetype = 'leaf'");
      db.close();
      const bad = [...new Set(choices.map((n) => leaves[n % leaves.length]))];
      spoil(
        path,
        bad.map(({ pageno }) => pageno),
      );
      const again = new Database(path, migrations);
      expect(again.all('SELECT text FROM t NOT INDEXED')).toHaveLength(
        2000 - bad.reduce((sum, { ncell }) => sum + ncell, 0),
      );
      expect(isDatabaseSound(path)).toBe(true);
      again.close();
    }),
    { seed: 14, numRuns: 20 },
  );
});

test('a row whose parent was lost is not left for the next patient to adopt', () => {
  const root = folderWithInventory();
  const migrations = [
    'CREATE TABLE patients (id INTEGER PRIMARY KEY, name); CREATE TABLE requests (patient REFERENCES patients)',
  ];
  const db = new Database(join(root, 'orders.db'), migrations);
  db.connection.exec("INSERT INTO patients VALUES (1, 'Ann'); INSERT INTO requests VALUES (1)");
  const page = rootPage(db, 'patients');
  db.close();
  spoil(join(root, 'orders.db'), [page]);
  const again = new Database(join(root, 'orders.db'), migrations);
  expect([again.insert('patients', { name: 'Bob' }), again.all('SELECT * FROM requests')]).toEqual([1, []]);
  expect(lossesIn(root)).toMatchObject([{ file: 'orders.db', lost: ['patients', 'requests'] }]);
  again.close();
});

test('lost accounts let nobody in, until users.db is removed', async () => {
  const first = await openLibrary();
  const path = join(first.root, 'users.db');
  const accounts = new Accounts(path);
  await accounts.add({ name: 'admin', fullName: '', role: 'administrator' }, 'long enough');
  accounts.close();
  await first.library.close();
  const inUse = async () => {
    const { library } = await openLibrary({ root: first.root });
    const again = new Accounts(path);
    using _ = { [Symbol.dispose]: () => again.close() };
    const result = again.inUse();
    await library.close();
    return result;
  };
  spoil(path, [2]);
  expect([await inUse(), await inUse()]).toEqual([true, true]);
  rmSync(path);
  expect(await inUse()).toBe(false);
});

test.each([rmSync, truncateSync])('a state.db that is gone or empty is noticed: %o', async (harm) => {
  const root = await spoilt('state.db', []);
  harm(join(root, 'state.db'));
  const first = await openLibrary({ root });
  expect(first.notices).toEqual([expect.stringMatching(/^state\.db .*drafts/)]);
  await first.library.close();
  const { library, notices } = await openLibrary({ root });
  expect([notices, await problemsOf(library, false)]).toEqual([[], ['records state.db false']]);
});

test('without its key nothing is de-identified, until it is restored or a repair gives it up', async () => {
  const { library, root } = await openLibrary();
  const use = () => deidentifierFor(library, Deidentification.parse({ profile: 'basic' }));
  const key = join(root, 'deidentification.key');
  use();
  renameSync(key, `${key}.kept`);
  expect(use).toThrow(/deidentification\.key is missing/);
  renameSync(`${key}.kept`, key);
  expect(await problemsOf(library, false)).toEqual([]);
  rmSync(key);
  expect(await problemsOf(library, true)).toEqual(['records deidentification.key true']);
  expect(use).not.toThrow();
});

test.each([
  ['lost', (path) => rmSync(path)],
  ['cut short', (path) => truncateSync(path, 900)],
  ['emptied', (path) => truncateSync(path)],
])('a rebuilt index marks the study whose file was %s, until it comes again', async (_, harm) => {
  const first = await openLibrary();
  for (const study of [1, 2, 3]) for (const n of range(3)) await first.receive(ctSlice(n, { study }));
  first.library.arrivals.transferEnded(['2.25.1', '2.25.2', '2.25.3'], false, false);
  await deleteStudies(first.library, ['2.25.3']);
  const path = join(first.root, first.library.catalog.instance('2.25.1.1.2').path);
  await first.library.close();
  harm(path);
  rmSync(join(first.root, 'index.db'));
  const { row, receive, library, notices } = await openLibrary({ root: first.root });
  expect([row().fault, row('2.25.2').fault]).toEqual([expect.stringMatching(/1 object/), '']);
  expect(notices.join()).not.toContain('2.25.3');
  await receive(ctSlice(2));
  library.arrivals.transferEnded(['2.25.1'], false, false);
  expect(row().fault).toBe('');
});

test.each([{ PixelData: undefined }, { PixelData: undefined, Rows: undefined, Columns: undefined }])(
  'an image cut off before its pixels marks its study until it comes whole: %o',
  async (cut) => {
    const { receive, row } = await openLibrary();
    for (const again of [1, 2]) {
      await receive(ctSlice(1, cut));
      expect(row().fault, `${again}`).toMatch(/ends before its pixels/);
    }
    expect([(await receive(ctSlice(1))).kind, row().fault]).toEqual(['stored', '']);
  },
);

test('a library that has vanished is not made anew, unless that is asked for', async () => {
  const root = join(scratchFolder(), 'library');
  await (await openLibrary({ root })).library.close();
  renameSync(root, `${root} moved`);
  await expect(openLibrary({ root })).rejects.toThrow(/is gone/);
  expect((await openLibrary({ root: `${root} moved` })).notices).toEqual([]);
  forgetLibrary(root);
  expect((await openLibrary({ root })).instances()).toEqual([]);
});
