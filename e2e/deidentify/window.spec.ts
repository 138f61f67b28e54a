import { readdirSync, readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { parseFile } from '#app/dicom/parse-file';
import { filesUnder } from '../support/data.ts';
import { ctSlice, range, writeObjects } from '../support/objects.ts';
import { LOOPBACK, startStorescp, storescu } from '../support/peers.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, readViewport, test } from '../support/window.ts';
import { words } from '../window/images.ts';

const IDENTITY = ['Alpha', 'A-1', 'ACC1', '19700203', '20240131', '2.25.1.'];
const leaksIn = (paths) => IDENTITY.filter((text) => paths.some((path) => readFileSync(path).includes(text)));

const ULTRASOUND = {
  series: 2,
  size: 64,
  SOPClassUID: '1.2.840.10008.5.1.4.1.1.6.1',
  Modality: 'US',
  PixelData: words(() => 200),
  WindowCenter: 128,
  WindowWidth: 256,
};
const KEY_OBJECTS = {
  ...ctSlice(1, { series: 3 }),
  ...Object.fromEntries(['Rows', 'Columns', 'PixelData'].map((key) => [key, undefined])),
  SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.59',
  Modality: 'KO',
  ValueType: 'CONTAINER',
  ContentSequence: [
    { RelationshipType: 'CONTAINS', ValueType: 'TEXT', TextValue: 'For Mrs Alpha' },
    {
      RelationshipType: 'CONTAINS',
      ValueType: 'IMAGE',
      ReferencedSOPSequence: [
        {
          ReferencedSOPClassUID: ctSlice(2).SOPClassUID,
          ReferencedSOPInstanceUID: ctSlice(2).SOPInstanceUID,
        },
      ],
    },
  ],
};

test('a copy is made with a new profile, a preview and a blackout, and copies are sent and received', async ({
  launch,
  folder,
}) => {
  await using peer = await startStorescp();
  const station = await launch({
    settings: { deidentify: { onReceipt: [{ aeTitle: 'TRIAL', profile: 'basic' }] } },
  });
  const { page, library } = station;
  const files = writeObjects(folder, [
    ...range(2).map((n) => ctSlice(n)),
    ...range(2).map((n) => ctSlice(n, ULTRASOUND)),
    KEY_OBJECTS,
  ]);
  await viewboxJson(library, 'import', ...files);
  await viewboxJson(library, 'nodes', 'add', 'Trial', `PEER@${LOOPBACK}:${peer.port}`);
  const original = page.getByRole('row', { name: /Alpha/ });
  await original.click();
  await page.getByRole('button', { name: 'De-identified copy…' }).click();
  const dialog = page.getByRole('dialog', { name: 'De-identify', exact: true });
  const after = (name) =>
    page
      .getByRole('dialog')
      .last()
      .getByRole('row')
      .filter({ has: page.getByRole('rowheader', { name, exact: true }) })
      .getByRole('cell')
      .last();
  await expect(after('PatientName')).toContainText('Anonymous, ');
  await expect(after('StudyDescription')).toHaveText('removed');

  await dialog.getByRole('button', { name: 'New…' }).click();
  const editor = page.getByRole('dialog', { name: 'New de-identification profile' });
  await editor.getByLabel('Profile name').fill('Teaching');
  await editor.getByLabel('Attribute to add').fill('StudyDescription');
  await page.keyboard.press('Enter');
  await editor.getByLabel('Action for StudyDescription', { exact: true }).selectOption('My value');
  await editor.getByLabel('Value for StudyDescription').fill('Case of the week');
  await expect(after('StudyDescription')).toHaveText('Case of the week');
  await editor.getByRole('button', { name: 'Save' }).click();
  await expect(dialog.getByLabel('Profile', { exact: true })).toHaveValue('Teaching');
  await dialog.getByLabel('Name', { exact: true }).fill('Case, One');
  await expect(after('PatientName')).toHaveText('Case, One');
  await dialog.getByLabel('Study date').fill('2001-01-01');
  await expect(after('StudyDate')).toHaveText('Jan 1, 2001');
  await expect(dialog.getByText(/Ultrasound images.*: 2/)).toBeVisible();

  await dialog.getByRole('button', { name: 'Black out text' }).click();
  await page.getByRole('menuitem', { name: /^US 64×64, 2 images/ }).click();
  const picture = page.getByRole('img', { name: 'Image to black out' });
  await expect(picture.locator('image')).toHaveAttribute('href', /blob/);
  const box = await picture.locator('image').boundingBox();
  await page.mouse.move(box.x + 2, box.y + 2);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width / 2 - 2, box.y + box.height / 4 - 2, { steps: 2 });
  await page.mouse.up();
  await page.getByRole('button', { name: 'Use 1 rectangle' }).click();
  await dialog.getByRole('button', { name: 'Make the copy' }).click();
  const copy = page.getByRole('row', { name: /Case, One/ });
  await expect(copy).toContainText('Case of the week');

  const copies = async () => viewboxJson(library, 'list', '--level', 'instance', '-k', 'PatientName=Case*');
  await expect.poll(copies).toHaveLength(5);
  const paths = (await copies()).map(({ path }) => path);
  expect(leaksIn(paths)).toEqual([]);
  const objects = paths.map((path) => parseFile(readFileSync(path)).dataSet);
  expect(objects.map((one) => one.string('PatientIdentityRemoved'))).toEqual(Array(5).fill('YES'));
  const marked = objects
    .find((one) => one.string('Modality') === 'KO')
    .items('ContentSequence')
    .at(-1)
    .item('ReferencedSOPSequence');
  const target = objects.find(
    (one) => one.string('SOPInstanceUID') === marked.string('ReferencedSOPInstanceUID'),
  );
  expect([target.string('Modality'), target.number('InstanceNumber')]).toEqual(['CT', 2]);

  await original.click();
  await page.getByRole('button', { name: 'Send…' }).click();
  await page.getByLabel('De-identify…').click();
  await dialog.getByLabel(/Ultrasound images/).selectOption('Leave out');
  await dialog.getByRole('button', { name: 'Use these choices' }).click();
  await page.getByRole('button', { name: /^Send \d/ }).click();
  await expect.poll(async () => (await viewboxJson(library, 'jobs'))[0]?.state).toBe('done');
  expect(readdirSync(peer.folder)).toHaveLength(3);
  expect(leaksIn(filesUnder(peer.folder))).toEqual([]);

  // What comes from a caller under a rule gets the same new UIDs as what was sent.
  expect((await storescu(await station.port(), files.slice(0, 2), '-aet', 'TRIAL')).status).toBe(0);
  const received = await viewboxJson(library, 'list', '--level', 'instance', '-k', 'PatientName=Anonymous*');
  expect(
    received.map(({ SOPInstanceUID }) => readdirSync(peer.folder).includes(`CT.${SOPInstanceUID}`)),
  ).toEqual([true, true]);
  expect(leaksIn(received.map(({ path }) => path))).toEqual([]);

  await copy.dblclick();
  await page.getByRole('button', { name: /^Series 2/ }).click();
  await page.keyboard.press('ArrowDown');
  const { onImage } = await readViewport(page);
  expect([onImage(0.47, 0.22)[0], onImage(0.53, 0.22)[0], onImage(0.47, 0.28)[0]]).toEqual([0, 200, 200]);
});

test('the blackout shows every frame, and what a shutter hides', async ({ launch, folder }) => {
  const { page, library } = await launch();
  const clip = ctSlice(1, {
    ...ULTRASOUND,
    NumberOfFrames: 2,
    PixelData: new Uint8Array(new Uint16Array(2 * 64 * 64).fill(100).fill(200, 64 * 64).buffer),
    ShutterShape: 'RECTANGULAR',
    ShutterLeftVerticalEdge: 20,
    ShutterRightVerticalEdge: 40,
    ShutterUpperHorizontalEdge: 20,
    ShutterLowerHorizontalEdge: 40,
  });
  await viewboxJson(library, 'import', ...writeObjects(folder, [clip]));
  await page.getByRole('row', { name: /Alpha/ }).click();
  await page.getByRole('button', { name: 'De-identified copy…' }).click();
  await page.getByRole('button', { name: 'Black out text' }).click();
  const nearCorner = async () => {
    const image = page.getByRole('img', { name: 'Image to black out' }).locator('image');
    const { data, width, channels } = decode(await image.screenshot());
    return data[(20 * width + 20) * channels];
  };
  await expect.poll(nearCorner).toBe(100);
  await page.getByLabel('Check frame').fill('2');
  await expect.poll(nearCorner).toBe(200);
});
