import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createProgram } from '#main/cli/program';
import { ctSlice, range, writeObjects } from '../support/objects';
import { freePort } from '../support/peers';
import { newStation } from '../support/station';
import { start, temporaryFolder, viewbox, viewboxJson } from '../support/viewbox';

// What the release cdaba17 documents. Programs rely on it, so lines are added here and none is taken away.
const released = JSON.parse(readFileSync(join(import.meta.dirname, 'interface.json'), 'utf8'));
const JOB =
  'id kind state title peer studyUids total done failed warned attempt attempts nextAt createdAt updatedAt message';
const STUDY =
  'PatientName PatientID PatientBirthDate StudyInstanceUID StudyDate AccessionNumber ModalitiesInStudy';

function expectFields(value, fields) {
  expect(Object.keys(value)).toEqual(expect.arrayContaining(fields.split(' ')));
}

test.each(Object.entries(released.commands))('"viewbox %s" takes its options', (path, options) => {
  const command = path
    .split(' ')
    .filter(Boolean)
    .reduce(
      (parent, name) => parent.commands.find((one) => one.name() === name),
      createProgram(async () => {}),
    );
  const taken = command.options.flatMap(({ short, long, argChoices = [] }) => [
    short,
    long,
    ...argChoices.map((choice) => `${long}=${choice}`),
  ]);
  expect(taken).toEqual(expect.arrayContaining(options.split(' ').filter(Boolean)));
});

test('every setting keeps its name', async () => {
  expectFields(await viewboxJson(temporaryFolder(), 'config', 'get'), released.settings.join(' '));
});

describe('JSON fields', () => {
  const [library, folder, out] = [temporaryFolder(), temporaryFolder(), temporaryFolder()];
  const [file] = writeObjects(
    folder,
    range(8).map((n) => ctSlice(n)),
  );
  const json = (...args) => viewboxJson(library, ...args);
  beforeAll(() => json('import', folder));

  test('of the library', async () => {
    const other = writeObjects(temporaryFolder(), [ctSlice(9, { PatientID: 'B-2' })]);
    const { stdout, status } = await viewbox(library, 'import', ...other, join(folder, 'absent'), '--json');
    const report = JSON.parse(stdout);
    expect(status).toBe(1);
    expectFields(report, 'stored duplicates held skipped studyUids');
    expectFields(report.held[0], 'path reason');
    expectFields(report.skipped[0], 'path reason failure');
    expectFields((await json('list'))[0], STUDY);
    expectFields(
      (await json('list', '--level', 'instance'))[0],
      `${STUDY} SeriesInstanceUID SOPInstanceUID path`,
    );
    const [listed] = (await json('import', folder, '--list')).studies;
    expectFields(listed, 'uid patientName patientId birthDate sex date description accessionNumber series');
    expectFields(listed.series[0], 'uid number modality description count');
    expect(await json('config', 'get', 'storage.binDays')).toBe(7);
  });

  test('of a check', async () => {
    const own = temporaryFolder();
    await viewboxJson(own, 'import', file);
    rmSync((await viewboxJson(own, 'list', '--level', 'instance'))[0].path);
    const report = await viewboxJson(own, 'check', '--repair');
    expectFields(report, 'checked problems');
    expect(report.problems).toEqual([
      { kind: 'missing', path: expect.any(String), detail: expect.any(String), repaired: true },
    ]);
  });

  test('of pictures and measurements', async () => {
    expect(await json('render', file, '-o', join(out, 'a.png'))).toMatchObject({
      path: join(out, 'a.png'),
      width: 16,
      height: 16,
    });
    expect(await json('measure', file, '--line', '1,1,1,11')).toMatchObject({
      value: 10,
      unit: 'mm',
      calibration: expect.any(String),
    });
    expect(await json('measure', file, '--point', '2.5,2.5')).toMatchObject({ value: 3, unit: 'HU' });
    expectFields(
      await json('reformat', folder, '--plane', 'coronal', '-o', join(out, 'planes')),
      'SeriesInstanceUID paths notices',
    );
    expectFields(await json('print', '--pdf', join(out, 'a.pdf'), file), 'path sheets warnings');
  });

  test('of exports', async () => {
    const plan = await json('export', '2.25.1', '--to', join(out, 'a.iso'), '--plan');
    expectFields(plan, 'discs patients objects notices');
    expectFields(
      plan.discs[0],
      'number of volumeName medium profile destination capacity bytes objects studies label',
    );
    expectFields(await json('export', '2.25.1', '--to', join(out, 'a.zip'), '--extras', 'none'), JOB);
  });

  test('of corrections', async () => {
    const edit = ['edit', '2.25.1', '-s', 'StudyDescription=Neck'];
    const plan = await json(...edit, '--plan');
    expectFields(plan, 'studies into changes notes warnings seal');
    expect(plan.changes).toEqual([{ keyword: 'StudyDescription', before: 'Head', after: 'Neck' }]);
    expect(await json(...edit)).toMatchObject({ objects: 8, studyUids: ['2.25.1'], jobs: [] });
    const [record] = await json('edit', 'history', '2.25.1');
    expectFields(record, 'at system reason who why count changes');
    expectFields(record.changes[0], 'keyword before now');
    expect(await json('edit', 'incoming')).toEqual([]);
  });

  test('of nodes and jobs', async () => {
    const port = await freePort();
    await json('config', 'set', 'station.port', String(port));
    const archive = await newStation({ HERE: `VIEWBOX@127.0.0.1:${port}` });
    await archive.serve('--aet', 'ARCHIVE');
    expectFields(
      await json('nodes', 'add', 'PACS', `ARCHIVE@127.0.0.1:${archive.port}`),
      'id alias aeTitle host port protocol services',
    );
    expectFields(await json('echo', 'PACS'), 'node milliseconds');
    expectFields((await json('nodes', 'test', 'PACS'))[0], 'name outcome message');
    const sent = await json('send', 'PACS', '2.25.1');
    expectFields(sent, `${JOB} problems`);
    expect(sent).toMatchObject({ kind: 'send', state: 'done', total: 8, done: 8 });
    expectFields((await json('find', 'PACS'))[0], STUDY);
    expect(await json('retrieve', 'PACS', '2.25.1', '--get')).toMatchObject({
      kind: 'retrieve',
      state: 'done',
    });
    expectFields((await json('jobs'))[0], JOB);
    expect(await json('worklist', '@orders')).toEqual([]);
  });

  test('of serve', async () => {
    const args = ['serve', '--host', '127.0.0.1', '--port', '0', '--hl7-port', '0', '--json'];
    const { child, output } = start(['--library', temporaryFolder(), ...args]);
    onTestFinished(() => child.kill());
    await new Promise((resolve) => child.stdout.once('data', resolve));
    expectFields(JSON.parse(output.stdout), 'aeTitle host port hl7Port');
  });
});
