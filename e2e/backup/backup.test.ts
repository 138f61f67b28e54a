import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { filesUnder } from '#main/library/backup-update';
import { files, slices, until } from '../rules/station';
import { storescu } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder, viewbox, viewboxJson } from '../support/viewbox';
import { parseFile } from '#app/dicom/parse-file';

vi.setConfig({ testTimeout: 120_000 });

function copyOf(folder) {
  const copy = join(temporaryFolder(), 'copy');
  cpSync(folder, copy, { recursive: true });
  return copy;
}

/** Each object of a library that passes its check, as its own file has it. */
async function objectsIn(library) {
  expect((await viewboxJson(library, 'check')).problems).toEqual([]);
  return (await viewboxJson(library, 'list', '--level', 'instance')).map(
    ({ path, StudyInstanceUID, PatientName }) => {
      expect(parseFile(readFileSync(path)).dataSet.string('PatientName')).toBe(PatientName);
      return { study: StudyInstanceUID, name: PatientName };
    },
  );
}

function flipByte(path) {
  const bytes = readFileSync(path);
  bytes[bytes.length - 1] ^= 1;
  writeFileSync(path, bytes);
}

test('copies that are made during a transfer and corrections each restore whole, as of one moment', async () => {
  const [station, folder] = [await newStation(), temporaryFolder()];
  await station.run('import', ...files(slices(1, 60, { PatientName: 'Name^0' })));
  await station.run('import', ...files(slices(5, 1, { PatientID: 'E' }), slices(5, 1, { PatientID: 'F' })));
  const server = await station.serve();
  await server.request('studies.mark', { uids: ['2.25.1'], protected: true });
  const sending = storescu(server.port, files(slices(2, 600, { PatientID: 'B', size: 64 })));
  let [isDone, corrections] = [false, 0];
  const correcting = (async () => {
    while (!isDone && corrections < 12) {
      const changes = {
        kind: 'study',
        studyUid: '2.25.1',
        values: { PatientName: `Name^${corrections + 1}` },
        alone: false,
      };
      await server.request('corrections.apply', { changes });
      corrections++;
    }
  })();
  const copies = [];
  await until(() => server.study('2.25.2')).toBeTruthy();
  while (copies.length < 2) {
    const before = { corrections, count: (await server.study('2.25.2')).instanceCount };
    expect((await server.request('backup.make', { folder })).problems).toEqual([]);
    copies.push({ ...before, library: copyOf(folder) });
  }
  isDone = true;
  await correcting;
  expect((await sending).status).toBe(0);

  for (const { library, ...before } of copies) {
    const { '2.25.1': corrected, '2.25.2': arriving } = Object.groupBy(
      await objectsIn(library),
      ({ study }) => study,
    );
    expect([corrected.length, new Set(corrected.map(({ name }) => name)).size]).toEqual([60, 1]);
    expect(Number(corrected[0].name.slice(5))).toBeGreaterThanOrEqual(before.corrections);
    expect(arriving.length).toBeGreaterThanOrEqual(before.count);
  }
  const restored = await (await newStation({}, undefined, copies[0].library)).serve();
  const partial = await restored.study('2.25.2');
  expect((await restored.request('station.status')).heldCount).toBe(1);
  expect([(await restored.study('2.25.1')).protected, partial.fault !== '']).toEqual([
    true,
    partial.instanceCount < 600,
  ]);
  // However many backups of its own it has made since.
  await restored.request('backup.make', { folder: temporaryFolder() });
  await expect(restored.request('backup.make', { folder })).rejects.toThrow('of a later state');
  await expect(server.request('backup.make', { folder: copies[0].library })).rejects.toThrow(
    'has been in use',
  );

  await server.request('backup.make', { folder });
  expect(await server.request('backup.make', { folder })).toMatchObject({
    copied: 0,
    bytes: 0,
    problems: [],
  });
});

test('damage on either side is found, a good copy is never lost to it, and other folders are refused', async () => {
  const [station, folder] = [await newStation(), temporaryFolder()];
  await station.run('import', ...files(slices(1, 4), slices(2, 1, { PatientID: 'B' })));
  expect(await station.json('backup', folder)).toMatchObject({ files: 5, copied: 5 });
  const server = await station.serve();
  const make = (more) => server.request('backup.make', { folder, ...more });
  const [first, second, third] = filesUnder(folder, 'files').sort();
  expect(statSync(join(folder, first)).mode & 0o077).toBe(0);

  flipByte(join(folder, first));
  truncateSync(join(folder, second), 10);
  flipByte(join(station.library, third));
  expect([(await make()).copied, await make({ verify: true })]).toMatchObject([
    1,
    { copied: 1, problems: [] },
  ]);
  expect(await objectsIn(folder)).toHaveLength(5);
  expect((await viewbox(copyOf(folder), 'backup', folder)).stderr).toContain('this library is a copy');
  expect((await make({ folder: temporaryFolder() })).problems).toEqual([
    { path: third, detail: 'It is no longer what was stored.' },
  ]);

  // A power cut in the middle of an update: the old databases beside half of the new files.
  const old = copyOf(folder);
  await server.request('library.check', { repair: true });
  await server.request('studies.delete', { uids: ['2.25.2'] });
  const { at } = await make();
  expect(readFileSync(join(folder, 'removed', String(at), third))).toEqual(readFileSync(join(old, third)));
  const label = (root) => JSON.parse(readFileSync(join(root, 'backup.json'))).files;
  for (const path of [
    ...readdirSync(folder).filter((name) => /\.(db|json)$/.test(name)),
    ...filesUnder(folder, 'bin'),
  ])
    cpSync(join(folder, path), join(old, 'next', path));
  const gone = label(old).filter((path) => !label(folder).includes(path));
  writeFileSync(join(old, 'next/journal'), JSON.stringify({ at, gone }));
  renameSync(join(old, 'next/state.db'), join(old, 'state.db'));
  expect([(await objectsIn(old)).length, existsSync(join(old, 'next'))]).toEqual([3, false]);

  await viewbox(old, 'import', ...files(slices(3, 1, { PatientID: 'C' })));
  await expect(make({ folder: old })).rejects.toThrow('Objects have been stored');
  await expect(make({ folder: join(station.library, 'inner') })).rejects.toThrow('outside the library');
  await expect(make({ folder: dirname(files(slices(4, 1))[0]) })).rejects.toThrow('It holds other files');
  const other = await newStation();
  await other.run('list');
  expect(await other.run('backup', folder)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('of another library'),
  });
});

test('the schedule backs up by itself, and does not take an empty mount point for its folder', async () => {
  const [station, folder] = [await newStation(), join(temporaryFolder(), 'disk')];
  mkdirSync(folder);
  const server = await station.serve();
  await expect(server.request('settings.set', { values: { 'backup.daily': true } })).rejects.toThrow(
    'needs a folder',
  );
  await server.request('settings.set', { values: { 'backup.daily': true, 'backup.folder': folder } });
  await until(async () => (await server.request('station.status')).backup).toMatchObject({
    running: false,
    last: { folder },
    error: '',
  });
  await server.stop();

  renameSync(folder, `${folder}-away`);
  mkdirSync(folder);
  const path = join(station.library, 'backups.json');
  writeFileSync(
    path,
    JSON.stringify({ ...JSON.parse(readFileSync(path)), made: { [folder]: Date.now() - 2 * 86_400_000 } }),
  );
  const again = await station.serve();
  await until(() => again.output.stderr).toContain('may not be mounted');
  expect(readdirSync(folder)).toEqual([]);
});
