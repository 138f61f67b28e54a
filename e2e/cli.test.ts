import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { decode } from 'fast-png';
import { describe, expect, onTestFinished, test } from 'vitest';
import { hasSharedData, sharedData } from './support/data';
import { ctSlice, range, writeObjects } from './support/objects';
import { echoscu, freePort, runTool, storescu } from './support/peers';
import { serve, start, temporaryFolder, viewbox, viewboxJson } from './support/viewbox';

const slices = (count, overrides) =>
  writeObjects(
    temporaryFolder(),
    range(count).map((n) => ctSlice(n, overrides)),
  );

async function serving(library, args) {
  const server = await serve(library, args);
  onTestFinished(() => server.stop('SIGKILL'));
  return server;
}

test('import, list and check', async () => {
  const library = temporaryFolder();
  const paths = [
    ...slices(3),
    ...slices(1, { study: 2, PatientName: 'Müller^Anna\x1b[2J\x7f', Modality: 'MR' }),
  ];
  expect(await viewbox(library, 'check')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('There is no library'),
  });
  expect(await viewbox(library, 'import', ...paths)).toEqual({
    status: 0,
    stdout: '',
    stderr: 'Imported 4 objects.\n',
  });
  expect(await viewboxJson(library, 'import', paths[0])).toMatchObject({ stored: 0, duplicates: 1 });

  expect(await viewboxJson(library, 'list', '-k', 'PatientName=test*')).toMatchObject([
    {
      PatientName: 'Test^Alpha',
      StudyInstanceUID: '2.25.1',
      ModalitiesInStudy: 'CT',
      NumberOfStudyRelatedInstances: '3',
    },
  ]);
  expect(await viewboxJson(library, 'list', '--level', 'series', '-k', 'Modality=MR')).toMatchObject([
    { SeriesInstanceUID: '2.25.2.1' },
  ]);
  const instances = await viewboxJson(
    library,
    'list',
    '--level',
    'instance',
    '-k',
    'StudyInstanceUID=2.25.1',
  );
  expect(instances.map(({ path }) => isAbsolute(path) && readFileSync(path))).toEqual(
    paths.slice(0, 3).map((path) => readFileSync(path)),
  );
  const { stdout } = await viewbox(library, 'list');
  expect([stdout.includes('Test, Alpha'), stdout.includes('\x1b')]).toEqual([true, false]);
  expect((await viewbox(library, 'list', '--json')).stdout).toContain('Anna\\u001b[2J\\u007f');

  expect((await viewbox(library, 'check')).status).toBe(0);
  rmSync(instances[0].path);
  expect(await viewbox(library, 'check')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(instances[0].path),
  });
  expect((await viewbox(library, 'check', '--repair')).status).toBe(0);
  expect(await viewboxJson(library, 'check')).toEqual({ checked: 3, problems: [] });
});

test('import fails for a damaged or a named foreign file, and not for one that merely lies in a folder', async () => {
  const [library, folder] = [temporaryFolder(), temporaryFolder()];
  const [good] = writeObjects(folder, [ctSlice(1)]);
  writeFileSync(join(folder, 'notes.txt'), 'Hello');
  expect(await viewbox(library, 'import', folder)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('notes.txt: It is not a DICOM file.'),
  });
  expect((await viewbox(library, 'import', join(folder, 'notes.txt'))).status).toBe(1);
  writeFileSync(join(folder, 'cut'), readFileSync(good).subarray(0, -9));
  expect(await viewbox(library, 'import', folder)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('cut: It is truncated'),
  });
});

test.each([
  [['frobnicate'], 'unknown command'],
  [['import'], 'missing required argument'],
  [['import', ''], 'PATH is empty'],
  [['send', 'A@127.0.0.1:1', '1.2.3', ''], 'WHAT is empty'],
  [['export', '1.2.3', '--to', 'x.zip', '--deidentify', ''], '--deidentify is empty'],
  [['list', '--level', 'frame'], 'Allowed choices'],
  [['list', '-k', 'Shoe=42'], 'Shoe cannot be searched'],
  [['list', '-k', 'StudyDate=01/02/2024'], 'range such as'],
  [['serve', '--port', '70000'], '0 to 65535'],
  [['serve', '--aet', 'A'.repeat(17)], '1 to 16'],
  [['render', 'x.dcm'], '--output'],
  [['render', 'x.dcm', '--frame', '0', '-o', 'x.png'], 'count from 1'],
  [['config', 'get', 'nothing'], 'no setting named'],
  [['config', 'set', 'station.port', 'high'], 'must be a number'],
  [['config', 'set', 'intake.validation', 'lax'], 'one of off, identity, strict, repair'],
  [['config', 'set', '__proto__.x', '1'], 'no setting named'],
])('%j is bad usage', async (args, message) => {
  expect(await viewbox(temporaryFolder(), ...args)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('config keeps its values in the library, however that is chosen', async () => {
  const library = join(temporaryFolder(), 'a new library');
  expect((await viewbox(library, 'config', 'get', 'station.port')).stdout).toBe('11112\n');
  await start(['config', 'set', 'station.aeTitle', '123', '--library', library], { viaLauncher: true }).done;
  await start(['config', 'set', 'intake.demographicUpdatesFrom', 'RIS, PACS'], {
    env: { VIEWBOX_LIBRARY: library },
  }).done;
  expect(await viewboxJson(library, 'config', 'get')).toMatchObject({
    'station.aeTitle': '123',
    'intake.demographicUpdatesFrom': ['RIS', 'PACS'],
  });
  expect(statSync(library).mode & 0o777).toBe(0o700);
});

test('render writes the displayed picture, with square pixels', async () => {
  const folder = temporaryFolder();
  const [path] = writeObjects(folder, [
    ctSlice(0, { PixelSpacing: [2, 1], WindowCenter: 8, WindowWidth: 16 }),
  ]);
  const [library, out] = [join(folder, 'unused'), join(folder, 'out.png')];
  expect(await viewboxJson(library, 'render', path, '-o', out)).toEqual({ path: out, width: 16, height: 32 });
  const { data, channels } = decode(readFileSync(out));
  expect([0, 5, 15].map((x) => data[x * channels])).toEqual([0, 85, 255]);
  expect(await viewbox(library, 'render', path, '--frame', '2', '-o', out)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/frame/i),
  });
  expect([(await viewbox(library, 'render', path, '-o', path)).status, existsSync(library)]).toEqual([
    2,
    false,
  ]);
});

test('a library from a newer release is refused', async () => {
  const library = temporaryFolder();
  writeFileSync(join(library, 'library.json'), '{"format": 999}');
  expect(await viewbox(library, 'list')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('from a newer Viewbox'),
  });
});

describe('several processes on one library', () => {
  test('commands attach to a running server, even where the path is too long for a socket', async () => {
    const library = join(temporaryFolder(), 'long '.repeat(30));
    const server = await serving(library);
    expect((await storescu(server.port, slices(2))).status).toBe(0);
    await viewboxJson(library, 'import', ...slices(1, { study: 2 }));
    await viewboxJson(library, 'check', '--repair');
    await viewbox(library, 'config', 'set', 'intake.duplicateInstance', 'refuse');
    expect((await storescu(server.port, slices(1), '-v')).output).toMatch(/CannotUnderstand/);
    expect(await viewboxJson(library, 'list')).toHaveLength(2);
    await viewbox(library, 'config', 'set', 'browser.enabled', 'true');
    await expect.poll(() => server.output.stderr, { timeout: 30_000 }).toContain('It needs a user');
    expect(await server.stop()).toMatchObject({
      status: 0,
      stdout: `listening on 127.0.0.1:${server.port}\n`,
    });
  });

  test('commands started at once all succeed', async () => {
    const library = temporaryFolder();
    const results = await Promise.all(
      range(6).map((study) => viewbox(library, 'import', ...slices(10, { study }))),
    );
    expect(results.map(({ status }) => status)).toEqual([0, 0, 0, 0, 0, 0]);
    expect(await viewboxJson(library, 'list', '--level', 'instance')).toHaveLength(60);
  });

  test.each(['SIGTERM', 'SIGKILL'])('a second server takes over when the owner gets %s', async (signal) => {
    const library = temporaryFolder();
    const owner = await serving(library);
    const second = await serving(library, ['--port', String(await freePort()), '--aet', 'SECOND']);
    await owner.stop(signal);
    await expect
      .poll(async () => (await echoscu(second.port, '-aec', 'SECOND')).status, {
        timeout: 60_000,
        interval: 200,
      })
      .toBe(0);
    expect((await storescu(second.port, slices(1), '-aec', 'SECOND')).status).toBe(0);
    expect(await viewboxJson(library, 'list')).toHaveLength(1);
  });

  test('a port in use is reported', async () => {
    const { port } = await serving(temporaryFolder());
    expect(await viewbox(temporaryFolder(), 'serve', '--port', String(port))).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/in use|using/),
    });
  });
});

test('DCMTK reads a corrected file, whose other elements are unchanged', async () => {
  const library = temporaryFolder();
  await viewbox(library, 'config', 'set', 'intake.patientMismatch', 'adopt');
  const [original] = slices(1, {
    SpecificCharacterSet: 'ISO_IR 100',
    StudyDescription: 'Schädel',
    0x00090010: 'ACME',
    0x00091001: { vr: 'LO', value: 'Kept' },
  });
  await viewboxJson(library, 'import', original, ...slices(1, { series: 2, PatientName: 'Ωmega^Test' }));
  const [{ path }] = await viewboxJson(library, 'list', '--level', 'instance');
  const dump = async (file) =>
    (await runTool('dcmdump', '+U8', file)).output
      .split('\n')
      .filter((line) => /^\((?!0002|0400|fffe)/.test(line));
  const before = await dump(original);
  expect((await dump(path)).filter((line) => !before.includes(line))).toEqual([
    expect.stringContaining('[Ωmega^Test]'),
  ]);
  expect(
    (await runTool('dcmdump', '+P', 'PatientName', '+P', 'ReasonForTheAttributeModification', path)).output,
  ).toMatch(/Test\^Alpha[^]*COERCE/);
});

test.skipIf(!hasSharedData)(
  'a real disc in eleven character sets is imported from its DICOMDIR',
  async () => {
    const library = temporaryFolder();
    expect(
      await viewboxJson(library, 'import', join(sharedData, 'discs/character-sets/DICOMDIR')),
    ).toMatchObject({ stored: 11, skipped: [] });
    const names = (await viewboxJson(library, 'list')).map(({ PatientName }) => PatientName);
    expect(names).toEqual(
      expect.arrayContaining([
        'Buc^Jérôme',
        'Διονυσιος',
        'שרון^דבורה',
        'ﾔﾏﾀﾞ^ﾀﾛｳ=山田^太郎=やまだ^たろう',
        'Hong^Gildong=洪^吉洞=홍^길동',
      ]),
    );
  },
);
