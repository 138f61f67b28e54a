import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, test } from 'vitest';
import { fileIdOf, makeDisc, makeIso, place, slice } from '#main/library/inputs/testing/discs';
import { filesUnder } from '../support/data';
import { range, writeObjects } from '../support/objects';
import { runTool, startStorescp } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';

const dump = async (path, keyword) =>
  [...(await runTool('dcmdump', '+P', keyword, path)).output.matchAll(/\[(.*?)\]/g)].map(
    ([, value]) => value,
  );

test('an ISO image is listed, imported in part, assigned and forwarded', async () => {
  await using scp = await startStorescp();
  const { run, json } = await newStation({ Main: `ANY@${scp.host}:${scp.port}` });
  const objects = [1, 2, 3].flatMap((series) => range(2).map((n) => slice(n, { series })));
  const folder = makeDisc(temporaryFolder(), objects);
  for (const object of objects) place(folder, { ...object, PatientName: 'Tset^Alpha' });
  rmSync(join(folder, fileIdOf(objects[5])));
  const iso = makeIso(folder, join(temporaryFolder(), 'disc.iso'), '-J');

  const listed = await run('import', iso, '--list');
  expect(listed).toMatchObject({ status: 1, stderr: expect.stringMatching(/SE3\/IM2: .*missing/) });
  expect(listed.stdout).toMatch(/Test, Alpha +A-1.*2\.25\.1\n[^]* 3 +CT +1 +1 +2\.25\.1\.3/);

  const forwarded = await run(
    'import',
    iso,
    '--only',
    '2.25.1.1',
    '--forward',
    'Main',
    '--prefer',
    'directory',
  );
  expect(forwarded).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('"Tset^Alpha" in the files'),
  });
  expect(filesUnder(scp.folder)).toHaveLength(2);
  expect(await dump(filesUnder(scp.folder)[0], 'PatientName')).toEqual(['Test^Alpha', 'Tset^Alpha']);
  const hidden = await run(
    'import',
    iso,
    '--only',
    '2.25.1.3',
    '--forward',
    'Main',
    '--deidentify',
    'basic',
    '--set',
    'PatientID=SECRET',
  );
  expect(hidden).toMatchObject({ status: 1, stderr: expect.stringContaining('Sent 1 of 2') });
  expect(
    filesUnder(scp.folder).filter((path) => !/Alpha|SECRET/.test(readFileSync(path, 'latin1'))),
  ).toHaveLength(1);
  expect(await json('list')).toEqual([]);

  await json('import', ...writeObjects(temporaryFolder(), [slice(1, { study: 7, PatientID: 'H-7' })]));
  expect((await run('import', iso, '--set', 'PatientBirthDate=19700230')).status).toBe(2);
  expect((await run('import', iso, '--assign', 'H-*')).stderr).toContain('No patient in the library');
  expect(
    await json('import', iso, '--only', '2.25.1.2', '--assign', 'H-7', '--set', 'AccessionNumber=N1'),
  ).toMatchObject({ stored: 2 });
  const [{ path }] = await json('list', '--level', 'instance', '-k', 'AccessionNumber=N1');
  expect(await dump(path, 'PatientID')).toEqual(['H-7', 'A-1']);
  expect(await dump(path, 'ReasonForTheAttributeModification')).toEqual(['CORRECT']);
});

test('a de-identified copy of an incomplete study looks incomplete', async () => {
  const { run, library } = await newStation();
  const objects = [slice(1), slice(2), slice(1, { study: 2, series: 2 })];
  const folder = makeDisc(temporaryFolder(), objects);
  rmSync(join(folder, fileIdOf(objects[1])));
  expect((await run('import', folder, '--deidentify', 'basic')).status).toBe(1);
  using state = new DatabaseSync(join(library, 'state.db'));
  expect(state.prepare('SELECT message FROM shortfalls ORDER BY message').all()).toEqual([
    { message: 'A file beside its images could not be read.' },
    { message: expect.stringContaining('copied from something incomplete') },
  ]);
});

test('what Viewbox writes, it reads back', async () => {
  const [writer, reader] = [await newStation(), await newStation()];
  const input = temporaryFolder();
  writeObjects(
    input,
    range(4).map((n) => slice(n)),
  );
  for (const [name, outcome] of [
    ['out.iso', { stored: 4 }],
    ['out.zip', { duplicates: 4 }],
  ]) {
    const output = join(temporaryFolder(), name);
    await writer.json('export', input, '--to', output);
    expect(await reader.json('import', output, '--list')).toMatchObject({
      studies: [{ patientId: 'A-1', series: [{ count: 4, lost: 0 }] }],
      skipped: [],
    });
    expect(await reader.json('import', output)).toMatchObject(outcome);
  }
});
