import {
  chownSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from './database';
import { LIBRARY_FORMAT } from './layout';
import { ctSlice, openLibrary, range, scratchFolder, task, writeObjects } from './testing/harness';

async function filled() {
  const subject = await openLibrary();
  await subject.importPaths(
    ...writeObjects(scratchFolder(), [...range(4).map((n) => ctSlice(n)), ctSlice(5, { PatientID: 'B-2' })]),
  );
  return subject;
}

test('a check names each fault and changes nothing; a repair puts the index right and erases nothing', async () => {
  const { library, root, filesIn, instances, row } = await filled();
  library.state.mark(['2.25.1'], { read: true, protected: true });
  const [lost, flipped] = filesIn('files').sort();
  rmSync(lost);
  const bytes = readFileSync(flipped);
  bytes[bytes.length - 1] ^= 1;
  writeFileSync(flipped, bytes);
  writeObjects(join(root, 'files/by hand'), [ctSlice(6)]);

  const kinds = ({ problems }) => problems.map(({ kind, repaired }) => `${kind} ${repaired}`);
  expect(kinds(await library.check(false, task))).toEqual([
    'missing false',
    'altered false',
    'unindexed false',
  ]);
  expect(instances()).toHaveLength(4);
  expect(kinds(await library.check(true, task))).toEqual(['missing true', 'altered true', 'unindexed true']);

  expect(instances().map(({ InstanceNumber }) => InstanceNumber)).toEqual(['3', '4', '6']);
  expect(filesIn('damaged').map((path) => readFileSync(path))).toEqual([bytes]);
  expect(row()).toMatchObject({
    protected: true,
    heldCount: 1,
    fault: expect.stringMatching(/^2 objects are missing/),
  });
  expect(await library.check(false, task)).toEqual({ checked: 4, problems: [] });
});

test.each([
  ['removed', (path) => rmSync(path)],
  ['emptied', (path) => truncateSync(path)],
  ['overwritten', (path) => writeFileSync(path, 'not a database'.repeat(999))],
  ['cut short', (path) => truncateSync(path, 8192)],
])('an index that was %s is rebuilt on opening', async (_, harm) => {
  const first = await filled();
  const before = first.instances();
  await first.library.close();
  harm(join(first.root, 'index.db'));
  const again = await openLibrary({ root: first.root });
  expect([again.instances(), again.row().heldCount]).toEqual([before, 1]);
});

test('an index damaged in the middle is found by a check, and repaired', async () => {
  const first = await filled();
  const { rootpage } = first.library.catalog.db.get(
    "SELECT rootpage FROM sqlite_schema WHERE name = 'instances_by_class'",
  );
  await first.library.close();
  const path = join(first.root, 'index.db');
  writeFileSync(path, readFileSync(path).fill(7, (rootpage - 1) * 4096, rootpage * 4096));
  const { library, instances } = await openLibrary({ root: first.root });
  expect((await library.check(true, task)).problems).toMatchObject([{ kind: 'index', repaired: true }]);
  expect(instances()).toHaveLength(4);
});

test('damaged marks do not keep the images from opening', async () => {
  const first = await filled();
  await first.library.close();
  writeFileSync(join(first.root, 'state.db'), 'not a database'.repeat(999));
  const { instances, notices, filesIn } = await openLibrary({ root: first.root });
  expect([instances().length, filesIn('damaged').length, notices]).toEqual([
    4,
    1,
    [expect.stringContaining('it held drafts')],
  ]);
});

test('a library of a newer format is refused untouched', async () => {
  const root = scratchFolder();
  writeFileSync(join(root, 'library.json'), JSON.stringify({ format: LIBRARY_FORMAT + 1 }));
  await expect(openLibrary({ root })).rejects.toThrow(/newer Viewbox/);
  expect(readdirSync(root)).toEqual(['library.json']);
});

test("someone else's folder is never emptied", async () => {
  const root = scratchFolder();
  mkdirSync(join(root, 'incoming'));
  writeFileSync(join(root, 'incoming/letter.txt'), 'Keep me');
  await expect(openLibrary({ root })).rejects.toThrow(/not a Viewbox library/);
  expect(existsSync(join(root, 'incoming/letter.txt'))).toBe(true);
});

test.runIf(process.getuid?.() === 0)("root writes nothing into another user's library", async () => {
  const root = scratchFolder();
  chownSync(root, 65534, 65534);
  await expect(openLibrary({ root })).rejects.toThrow(/sudo -u '#65534'/);
  expect(readdirSync(root)).toEqual([]);
});

test('migrations run in order, all or none, and never backwards', () => {
  const path = join(scratchFolder(), 'test.db');
  const steps = ['CREATE TABLE t (a); INSERT INTO t VALUES (1)', 'ALTER TABLE t ADD b DEFAULT 2'];
  new Database(path, steps.slice(0, 1)).close();
  expect(() => new Database(path, [...steps, 'NONSENSE'])).toThrow(/syntax/);
  const migrated = new Database(path, steps);
  expect(migrated.all('SELECT * FROM t')).toEqual([{ a: 1, b: 2 }]);
  migrated.close();
  expect(() => new Database(path, steps.slice(0, 1))).toThrow(/newer Viewbox/);
});
