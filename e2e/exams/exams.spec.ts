import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createCanvas } from '@napi-rs/canvas';
import { encode } from 'fast-png';
import { shownOf } from '#app/contract/exams/exams';
import { freePort, startWlmscpfs } from '../support/peers.ts';
import {
  expect,
  manageMenuOf,
  openSettings,
  readViewport,
  requestFrom,
  showScreen,
  test as base,
} from '../support/window.ts';
import { command, worklistRow } from '../window/screen.ts';
import { dumped, greyBmp, item, items, startBroker, validatorErrors } from './support.ts';

const node = (alias, port, services) => ({
  id: alias,
  alias,
  aeTitle: 'RIS',
  host: '127.0.0.1',
  port,
  services,
});

let page;
const button = (name) => page.getByRole('button', { name, exact: true });
const rows = () => page.getByRole('table', { name: 'Scheduled steps' }).locator('tbody tr');
const images = () => page.getByRole('complementary', { name: 'Images of this exam' }).getByRole('button');
const label = (name) => page.getByLabel(name, { exact: true });

/** A window whose nodes are a worklist, an MPPS peer that is down, and a source of reports. */
const test = base.extend({
  room: [
    async ({ launch, folder }, use) => {
      await using ris = await startWlmscpfs(items);
      await using broker = await startBroker();
      const options = {
        library: join(folder, 'library'),
        settings: {
          exams: { stationName: 'ROOM1' },
          nodes: {
            known: [
              node('RIS', ris.port, ['worklist']),
              node('Broker', await freePort(), ['mpps']),
              node('Reports', broker.port, ['reports', 'study-management']),
            ],
          },
        },
        switches: ['--use-fake-device-for-media-stream=device-count=2'],
      };
      let station = await launch(options);
      ({ page } = station);
      const restart = async () => {
        await station.close();
        ({ page } = station = await launch(options));
      };
      const storedImages = async () =>
        JSON.parse(
          (await command(options.library, 'list', '--level', 'instance', '-k', 'Modality=RF', '--json'))
            .stdout,
        );
      await use({ ris, restart, storedImages });
    },
    { auto: true },
  ],
});

/** Starts Müller's exam, and stores one image with the entries that later ones inherit. */
async function examWithImage() {
  const { matches } = await requestFrom(page, 'exams.worklist', { source: 'RIS', keys: { PatientID: 'P1' } });
  const started = await requestFrom(page, 'exams.start', {
    source: 'RIS',
    item: matches[0],
    registration: {},
  });
  const exam = shownOf(started);
  await requestFrom(page, 'exams.acquire', {
    exam,
    entries: { ...started.entries, shutter: 'circle', diameter: 80, overlayText: 'LEFT', KVP: 70.5 },
    overlay: new Uint8Array(125_000).fill(1, 0, 1),
    still: { columns: 2, rows: 2, format: 'grey8', bytes: new Uint8Array(4), origin: 'device', lossy: false },
  });
  return exam;
}

const completeExam = async () =>
  requestFrom(page, 'exams.close', { exam: await examWithImage(), state: 'COMPLETED' });

async function registerMuller() {
  await showScreen(page, 'Exams');
  await rows().filter({ hasText: 'Müller' }).dblclick();
  await button('Start exam').click();
  await expect(page.getByRole('heading', { name: 'Müller, Jörg' })).toBeVisible();
}

function expectMullersImage(path, StationName = 'ROOM1') {
  expect(validatorErrors(path)).toEqual([]);
  expect(dumped(path)).toMatchObject({
    PatientID: 'P1',
    KVP: '70.5',
    StationName,
    OverlayDescription: 'LEFT',
    PerformingPhysicianName: 'Performer^Paul',
  });
}

const choose = async (name) => {
  await worklistRow(page, 'Müller').click({ button: 'right' });
  await page.getByRole('menuitem', { name }).click();
};

test('a new order appears unasked, and one for another modality needs a second look', async ({
  room: { ris },
}) => {
  await openSettings(page, 'Exams');
  await label('Ask again every').fill('1');
  await showScreen(page, 'Exams');
  await expect(rows()).toHaveText([/Müller, Jörg.*P1.*Oesophagus/, /Doe, Jane/]);
  ris.add(
    item(4, { PatientName: `Late^Lena${'a'.repeat(50)}`, PatientID: '9'.repeat(64) }, { Modality: 'CT' }),
  );
  await expect(rows().last()).toContainText('Late, Lena');
  await expect(button('Register…').first()).toBeInViewport({ ratio: 1 });
  await rows().last().dblclick();
  await button('Start exam').click();
  await expect(page.getByRole('dialog').getByRole('alert')).toHaveText('It is an order for CT.');
  await expect(page.getByLabel('I have checked')).toBeFocused();
});

test('an order is searched for and registered, though its MPPS peer is down', async () => {
  await showScreen(page, 'Exams');
  await expect(rows()).toHaveCount(2);
  await label('Search for').fill('Müller, J');
  await button('Search').click();
  await expect(rows()).toHaveCount(1);
  await button('Register…').click();
  await expect(page.getByRole('dialog')).toContainText('Allergies: Iodine');
  await expect(page.getByRole('dialog').getByLabel('Patient ID')).toHaveCount(0);
  await button('Start exam').click();
  await expect(page.getByRole('heading', { name: 'Müller, Jörg' })).toBeVisible();
  await expect(page.getByText(/Status to Broker will be tried again/)).toBeVisible();
});

test('a frame is captured from a video device', async ({ room: { storedImages } }) => {
  await openSettings(page, 'Exams');
  await label('Station name').fill('ROOM2');
  await registerMuller();
  await label('Shutter').selectOption('Circular');
  await label('Diameter').fill('80');
  await label('Overlay text').fill('LEFT');
  await label('Tube voltage').fill('seventy');
  await button('Start video').click();
  await label('Video device').selectOption({ index: 1 });
  await label('Video device').selectOption({ index: 0 });
  await expect
    .poll(() => label('Live picture').evaluate((video: HTMLVideoElement) => video.readyState))
    .toBeGreaterThan(1);
  await expect(button('Capture')).toBeDisabled();
  await expect(page.locator('.exam-monitor')).toHaveText('LEFT');
  await label('Tube voltage').fill('70,5');
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await showScreen(page, 'Exams');
  await button('Capture').click();
  await expect(images().locator('img')).toHaveCount(1);
  await label('Live picture').evaluate((video) =>
    video.srcObject.getVideoTracks()[0].dispatchEvent(new Event('ended')),
  );
  await expect(page.locator('.toasts')).toContainText('The video device was disconnected.');
  await expect(button('Capture')).toBeDisabled();
  const stored = await storedImages();
  expect(stored).toHaveLength(1);
  expectMullersImage(stored[0].path, 'ROOM2');
});

test('after a restart or a long pause the patient must be confirmed', async ({ room: { restart } }) => {
  await examWithImage();
  await restart();
  await expect(manageMenuOf(page)).toContainText('Exam open');
  await showScreen(page, 'Exams');
  await expect(label('Overlay text')).toHaveValue('LEFT');
  await expect(button('Add files…')).toBeDisabled();
  await button('This is the patient').click();
  // As after a night's sleep, the clock has moved and the timers have not.
  await page.evaluate(() => {
    const { now } = Date;
    Date.now = () => now() + 16 * 60_000;
  });
  await button('This is the patient').click();
});

test('files are stored and subtracted', async ({ room: { storedImages }, folder }) => {
  await examWithImage();
  await showScreen(page, 'Exams');
  await button('This is the patient').click();
  const picture = (name, depth, level) => {
    const data = (depth === 8 ? Uint8Array : Uint16Array).from({ length: 10_000 }, (_, i) => level(i % 100));
    writeFileSync(join(folder, name), encode({ width: 100, height: 100, channels: 1, depth, data }));
    return join(folder, name);
  };
  writeFileSync(join(folder, 'patient.png'), items[1]);
  await label('Begin a new series').check();
  await page
    .locator('input[type=file]')
    .setInputFiles([
      picture('10.png', 16, (x) => 257 * (x < 50 ? 100 : 168)),
      picture('9.png', 8, (x) => (x < 50 ? 100 : 200)),
      join(folder, 'patient.png'),
    ]);
  await expect(page.getByRole('dialog')).toContainText('Store 3 pictures under Müller, Jörg?');
  await button('Store').click();
  await expect(page.getByRole('dialog')).toContainText('a DICOM file, which has a patient of its own');
  await page.keyboard.press('Escape');
  await button('Subtract…').click();
  const previewed = () =>
    label('Result').evaluate((canvas: HTMLCanvasElement) =>
      [300, 520, 700].map(
        (x) => Math.round(canvas.getContext('2d').getImageData(x, 500, 1, 1).data[0] / 4) * 4,
      ),
    );
  await label('Move the mask right').fill('40');
  await expect.poll(previewed).toEqual([128, 256, 64]);
  await label('Move the mask right').fill('0');
  await expect.poll(previewed).toEqual([128, 64, 64]);
  await button('Subtract and save').click();
  await expect(images()).toHaveText([
    'Series 3, image 1',
    'Series 2, image 2',
    'Series 2, image 1',
    'Series 1, image 1',
  ]);
  const greys = async () => {
    const { onImage } = await readViewport(page);
    return [onImage(0.3, 0.5), onImage(0.7, 0.5), onImage(0.95, 0.5)].map(
      ([grey]) => Math.round(grey / 4) * 4,
    );
  };
  await images().nth(1).click();
  await expect.poll(greys).toEqual([100, 168, 0]);
  await showScreen(page, 'Exams');
  await images().first().click();
  await expect.poll(greys).toEqual([128, 64, 0]);
  const stored = await storedImages();
  expect(stored).toHaveLength(4);
  for (const { path } of stored) expectMullersImage(path);
});

test('after a completed exam, an unscheduled patient with the same ID is warned of, and inherits nothing', async () => {
  await examWithImage();
  await showScreen(page, 'Exams');
  await button('This is the patient').click();
  await button('Complete…').click();
  await button('Complete').click();
  await expect(rows().first()).toContainText('Completed');
  await button('Unscheduled patient…').click();
  await page.getByRole('dialog').getByLabel('Name', { exact: true }).fill('Walker, Will');
  await label('Patient ID').fill('P1');
  await button('Start exam').click();
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('for someone else: Müller, Jörg');
  await button('Start exam').click();
  await page.getByLabel('I have checked').check();
  await button('Start exam').click();
  await expect(label('Overlay text')).toHaveValue('');
});

test('photographs become secondary captures, and the exam is discontinued', async ({
  room: { storedImages },
}) => {
  await requestFrom(page, 'exams.start', { registration: { PatientName: 'Walker^Will', PatientID: 'W1' } });
  await showScreen(page, 'Exams');
  await button('This is the patient').click();
  const canvas = createCanvas(64, 64);
  Object.assign(canvas.getContext('2d'), { fillStyle: '#787878' }).fillRect(0, 0, 64, 64);
  const jpeg = canvas.toBuffer('image/jpeg');
  const files = { 'a.jpg': jpeg, 'b.bmp': greyBmp(200), 'c.jpg': jpeg.subarray(0, -20) };
  await label('Store as').selectOption('Secondary capture');
  await page
    .locator('input[type=file]')
    .setInputFiles(Object.entries(files).map(([name, buffer]) => ({ name, buffer, mimeType: '' })));
  await button('Store').click();
  await expect(page.getByRole('dialog')).toContainText(/2 pictures stored.*c\.jpgIt is damaged/);
  await page.keyboard.press('Escape');
  await button('Discontinue…').click();
  await label('Reason').selectOption('Patient did not arrive');
  await button('Discontinue').click();
  await expect(page.getByRole('complementary', { name: 'Recent exams' })).toContainText(
    /Walker, Will.*Discontinued.*Patient did not arrive/,
  );
  const captures = (await storedImages()).map(({ path }) => dumped(path));
  expect(captures.map((one) => [one.Rows, one.LossyImageCompression, one.PixelData.slice(0, 2)])).toEqual([
    ['64', '01', '78'],
    ['4', undefined, 'c8'],
  ]);
});

test('a study’s status is shown, set, and asked of a node', async () => {
  await completeExam();
  await choose('Study status');
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('row').first()).toHaveText('Statuscompleted');
  await button('Study verified').click();
  await expect(dialog.getByRole('row').first()).toHaveText('Statusverified');
  await label('According to').selectOption('According to Reports');
  await expect(dialog.getByRole('row').first()).toHaveText('Statusread');
});

test('a report is fetched, and opens with the images', async () => {
  await completeExam();
  const dialog = page.getByRole('dialog');
  await choose('Fetch report');
  await expect(dialog).toContainText('<b>No stricture.</b>');
  await button('Open with the images').click();
  await expect(page.locator('.screen:not([inert])').getByText('<b>No stricture.</b>')).toBeVisible();
});
