import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  statSync,
  watch,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { usedBytes } from '#app/contract/media/export';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { encodeFile } from '#app/dicom/write-file';
import { filesUnder } from '../support/data';
import { ctSlice, range, writeObjects } from '../support/objects';
import { runTool } from '../support/peers';
import { start, temporaryFolder, viewbox, viewboxJson } from '../support/viewbox';
import { exported, judge, uidsOf, unpack } from './judges';

const JPEG_LOSSLESS = '1.2.840.10008.1.2.4.70';
const first = range(70).map((n) => ctSlice(n));
const second = range(3).map((n) => ctSlice(n, { study: 2 }));
const large = range(8).map((n) => ctSlice(n, { study: 3, size: 512, series: n > 2 ? 2 : 1 }));
const stranger = [ctSlice(1, { study: 4, PatientID: 'B-2', PatientName: 'Other^Beta' })];
const place = (name) => join(temporaryFolder(), name);

let library;
beforeAll(async () => {
  const input = temporaryFolder();
  writeObjects(input, [...first, ...second, ...large, ...stranger]);
  await viewboxJson((library = temporaryFolder()), 'import', input);
});

test.each(['out.iso', 'out.zip'])(
  '%s holds every object in explicit little endian, or as stored if it cannot be decoded',
  async (name) => {
    const input = temporaryFolder();
    const objects = range(5).map((n) => ctSlice(n));
    const paths = writeObjects(input, objects);
    for (const [i, command] of [
      ['dcmconv', '+ti'],
      ['dcmconv', '+tb'],
      ['dcmconv', '+td'],
      ['dcmcjpeg'],
    ].entries())
      await runTool(...command, paths[i], paths[i]);
    writeFileSync(
      paths[4],
      encodeFile({ ...objects[4], PixelData: { fragments: [new Uint8Array(64)] } }, JPEG_LOSSLESS),
    );
    const output = place(name);
    const { stderr } = await exported(library, input, '--to', output, '--volume', 'MY_DISC');
    expect(stderr).toContain('It was written as it is stored');
    const found = await judge(await unpack(output));
    expect(found.id).toBe('MY_DISC');
    expect(found.objects).toMatchObject([
      ...objects.slice(0, 4).map((one) => ({
        uid: one.SOPInstanceUID,
        syntax: EXPLICIT_LITTLE_ENDIAN,
        source: 'VIEWBOX',
        pixels: crc32(one.PixelData),
      })),
      { syntax: JPEG_LOSSLESS },
    ]);

    expect((await viewbox(library, 'export', input, '--to', output)).stderr).toContain('already exists');
    const kept = await exported(library, input, '--to', output, '--overwrite', '--syntax', 'stored');
    expect(kept.stderr.includes('outside the CD profiles')).toBe(name === 'out.iso');
    expect(new Set((await judge(await unpack(output))).objects.map(({ syntax }) => syntax)).size).toBe(4);
    expect(readdirSync(join(output, '..'))).toEqual([name]);
  },
);

test('an export spans within its capacity, a patient at a time, with a label for each disc', async () => {
  const [output, label] = [place('x.iso'), place('label.pdf')];
  const args = ['2.25.1', '2.25.3', '2.25.4', '--to', output, '--capacity', '3', '--extras', 'none'];
  const { discs } = await viewboxJson(library, 'export', ...args, '--plan');
  expect(discs.map(({ volumeName, label }) => [volumeName, label[0], label.at(-1)])).toEqual([
    ['TEST_20240131_1', 'Test, Alpha', 'Disc 1 of 2'],
    ['TEST_20240131_2', 'Test, Alpha', 'Disc 2 of 2'],
    ['OTHER_20240131', 'Other, Beta', 'Disc 1 of 1'],
  ]);
  await exported(library, ...args, '--label', label);
  const uids = [];
  for (const [i, disc] of discs.entries()) {
    expect(disc.destination).toBe(output.replace('x.iso', `x-${i + 1}.iso`));
    expect(statSync(disc.destination).size).toBeLessThanOrEqual(usedBytes(disc));
    expect(usedBytes(disc)).toBeLessThanOrEqual(3 * 2 ** 20);
    // Each hierarchy is read by itself.
    uids.push(...(await judge(await unpack(disc.destination, '-read_fs', i === 1 ? 'any' : 'ecma119'))).uids);
  }
  expect(uids.sort()).toEqual(uidsOf([...first, ...large, ...stranger]));
  expect(readFileSync(label, 'latin1')).toContain('/Count 3');
  const refused = await viewbox(library, 'export', '2.25.3', '--to', place('y.iso'), '--capacity', '1');
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('does not fit in 1 MB') });
});

test('a folder is added to, even in lower case, but not across patients', async () => {
  const folder = place('set');
  await exported(library, '2.25.2.1.1', '--to', folder);
  const { uid } = await judge(folder);
  await exported(library, '2.25.1', '2.25.2', '--to', folder);
  expect(await judge(folder)).toMatchObject({ uid, uids: uidsOf([...first, ...second]) });
  expect((await viewbox(library, 'export', '2.25.4', '--to', folder)).stderr).toContain(
    'would hold 2 patients',
  );

  const changed = writeObjects(temporaryFolder(), [ctSlice(1, { value: 999 })]);
  expect(await viewbox(library, 'export', ...changed, '--to', folder)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('a different object with its UID'),
  });
  for (const name of ['DICOM', 'DICOMDIR']) renameSync(join(folder, name), join(folder, name.toLowerCase()));
  await exported(library, '2.25.4', '--to', folder, '--mix-patients');
  expect(readdirSync(folder)).toEqual(['dicom', 'dicomdir']);
  expect(filesUnder(folder)).toHaveLength(75);
});

test('a USB drive gets a new folder each time, and must be there', async () => {
  const drive = temporaryFolder();
  for (const _ of range(2))
    expect((await exported(library, '2.25.2', '--to', drive, '--usb', 'subfolder')).stderr).toContain(
      'USB profiles',
    );
  expect(readdirSync(drive)).toEqual(['TEST_20240131', 'TEST_20240131_2']);
  expect((await exported(library, '2.25.2', '--to', drive, '--usb', 'root')).stderr).toContain(
    'STD-GEN-USB-JPEG',
  );
  expect(
    (await viewbox(library, 'export', '2.25.2', '--to', place('gone'), '--usb', 'root')).stderr,
  ).toContain('There is no USB drive');
});

async function prompted(prompt, ...args) {
  const running = start(['--library', library, 'export', '--extras', 'none', ...args]);
  await expect.poll(() => running.output.stderr, { timeout: 60_000 }).toContain(prompt);
  return running;
}

test('a burn waits for a blank, and a second session lists old and new', async () => {
  const disc = place('disc');
  const running = await prompted('Insert a blank CD.', '2.25.1', '--to', `stdio:${disc}`, '--leave-open');
  // The wait outlasts a drive that fails to answer.
  mkdirSync(disc);
  await expect.poll(() => running.output.stderr, { timeout: 60_000 }).toContain('is not a disc drive');
  rmdirSync(disc);
  writeFileSync(disc, '');
  expect(await running.done).toMatchObject({ status: 0 });
  expect((await viewbox(library, 'export', '2.25.4', '--to', `stdio:${disc}`, '--append')).stderr).toContain(
    '2 patients',
  );
  await exported(library, '2.25.2', '--to', `stdio:${disc}`, '--append');
  expect((await runTool('xorriso', '-no_rc', '-indev', disc)).output).toMatch(
    /2 sessions[^]*'TEST_20240131'/,
  );
  expect((await judge(await unpack(disc))).uids).toEqual(uidsOf([...first, ...second]));
});

test('a disc that is not blank is left alone, and the wait can be cancelled', async () => {
  const disc = place('disc');
  writeFileSync(disc, 'My own notes');
  const running = await prompted('is not blank', '2.25.2', '--to', `stdio:${disc}`);
  running.child.kill('SIGINT');
  expect(await running.done).toMatchObject({ status: 1, stderr: expect.stringContaining('Cancelled') });
  expect(readFileSync(disc, 'utf8')).toBe('My own notes');
  expect(readdirSync(join(library, 'scratch'))).toEqual([]);
  expect((await viewbox(library, 'export', '2.25.2', '--to', `stdio:${temporaryFolder()}`)).stderr).toContain(
    'is not a disc drive',
  );
});

test('a set is burned onto one blank after another, and each prompt names its disc', async () => {
  const disc = place('disc');
  const running = await prompted(
    'for disc 1 of 3',
    '2.25.3',
    '2.25.4',
    '--to',
    `stdio:${disc}`,
    '--capacity',
    '4',
  );
  const uids = [];
  for (const next of ['2 of 3 (Test, Alpha, TEST_20240131_2)', '3 of 3 (Other, Beta, OTHER_20240131)', '']) {
    writeFileSync(disc, '');
    if (next)
      await expect
        .poll(() => running.output.stderr, { timeout: 60_000 })
        .toContain(`${next}. The disc in the drive is not blank.`);
    else expect(await running.done).toMatchObject({ status: 0 });
    expect(statSync(disc).size).toBeLessThanOrEqual(4 * 2 ** 20);
    const burned = place('burned');
    renameSync(disc, burned);
    uids.push(...(await judge(await unpack(burned))).uids);
  }
  expect(uids.sort()).toEqual(uidsOf([...large, ...stranger]));
});

test('a DVD-RAM is made and added to at its root', async () => {
  const disc = temporaryFolder();
  for (const uid of ['2.25.2.1.1', '2.25.2'])
    expect((await exported(library, uid, '--to', disc, '--dvd-ram')).stderr).toContain('STD-GEN-DVD-RAM');
  expect((await judge(disc)).uids).toEqual(uidsOf(second));
  const refusal = async (...args) => (await viewbox(library, 'export', ...args, '--dvd-ram')).stderr;
  expect(await refusal('2.25.2', '2.25.4', '--to', temporaryFolder())).toContain('would hold 2 patients');
  expect(await refusal('2.25.2', '--to', place('gone'))).toContain('There is no DVD-RAM');
});

test('the plan says when only the viewer calls for a further disc', async () => {
  const notices = async (capacity) =>
    (
      await viewboxJson(library, 'export', '2.25.3', '--to', place('x.iso'), '--capacity', capacity, '--plan')
    ).notices.map(({ message }) => message);
  expect(await notices('6')).toContain('Without the viewer, it would fit on one CD.');
  expect(await notices('4')).toEqual([expect.stringContaining('It spans')]);
});

test.each(['out.iso', 'out'])(
  'a retry after a crash makes %s whole, and leaves nothing else',
  async (name) => {
    const output = place(name);
    const folder = join(output, '..');
    const running = start(['--library', library, 'export', '2.25.1', '2.25.3', '--to', output]);
    const watcher = watch(folder, () => void setTimeout(() => running.child.kill('SIGKILL'), 30));
    await running.done;
    watcher.close();
    const [job] = await viewboxJson(library, 'jobs');
    expect(job.state).toBe('queued');
    expect(readdirSync(folder, { recursive: true }).join()).toMatch(/\.part|\.viewbox-/);
    await viewboxJson(library, 'jobs', 'retry', String(job.id));
    expect(readdirSync(folder)).toEqual([name]);
    const root = name === 'out' ? output : await unpack(output);
    expect(readdirSync(root)).toEqual(['DICOM', 'DICOMDIR', 'INDEX.HTM', 'VIEWER']);
    expect((await judge(root)).uids).toEqual(uidsOf([...first, ...large]));
  },
);

test.each(['out.iso', 'out'])('cancelling %s after a crash leaves no file behind', async (name) => {
  const folder = join(place(name), '..');
  const running = start(['--library', library, 'export', '2.25.1', '2.25.3', '--to', join(folder, name)]);
  const watcher = watch(folder, () => void setTimeout(() => running.child.kill('SIGKILL'), 30));
  await running.done;
  watcher.close();
  const left = () => readdirSync(folder, { recursive: true }).filter((path) => path !== 'out');
  expect(left()).not.toEqual([]);
  const [job] = await viewboxJson(library, 'jobs');
  await viewboxJson(library, 'jobs', 'cancel', String(job.id));
  expect(left()).toEqual([]);
});

test('a crash while files were being moved into a folder is made good by the next export', async () => {
  const folder = place('set');
  const args = ['--to', folder, '--extras', 'viewer'];
  await exported(library, '2.25.2', ...args);
  const stage = join(folder, '.viewbox-crashed');
  for (const name of ['checked', 'VIEWER']) mkdirSync(join(stage, name), { recursive: true });
  for (const name of ['DICOMDIR', 'VIEWER/VIEWER.JS']) renameSync(join(folder, name), join(stage, name));
  await exported(library, '2.25.2', ...args);
  expect(readdirSync(folder)).toEqual(['DICOM', 'DICOMDIR', 'INDEX.HTM', 'VIEWER']);
  expect(readdirSync(join(folder, 'VIEWER'))).toContain('VIEWER.JS');
  expect(filesUnder(join(folder, 'DICOM'))).toHaveLength(3);
  expect((await judge(folder)).uids).toEqual(uidsOf(second));
});
