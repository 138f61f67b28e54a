import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createCanvas } from '@napi-rs/canvas';
import { encode } from 'fast-png';
import { freePort, startWlmscpfs } from '../support/peers.ts';
import { expect, openSettings, readViewport, test } from '../support/window.ts';
import { command, worklistRow } from '../window/screen.ts';
import { dumped, greyBmp, item, items, startBroker, validatorErrors } from './support.ts';

test('from the worklist to RF images, across a restart', async ({ launch, folder }) => {
  await using ris = await startWlmscpfs(items);
  await using broker = await startBroker();
  const node = (alias, port, services) => ({
    id: alias,
    alias,
    aeTitle: 'RIS',
    host: '127.0.0.1',
    port,
    services,
  });
  const options = {
    library: join(folder, 'library'),
    settings: {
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
  let { page } = station;
  const button = (name) => page.getByRole('button', { name, exact: true });
  const rows = () => page.getByRole('table', { name: 'Scheduled steps' }).locator('tbody tr');
  const images = () => page.getByRole('complementary', { name: 'Images of this exam' }).getByRole('button');
  const label = (name) => page.getByLabel(name, { exact: true });

  await test.step('today’s steps are listed, and one is registered', async () => {
    await openSettings(page, 'Exams');
    await label('Station name').fill('ROOM1');
    await label('Ask again every').fill('1');
    await page.getByRole('tab', { name: 'Exams' }).click();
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
    await button('Cancel').click();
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

  await test.step('a frame is captured from a video device', async () => {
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
    await page.getByRole('tab', { name: 'Exams' }).click();
    await button('Capture').click();
    await expect(images().locator('img')).toHaveCount(1);
    await label('Live picture').evaluate((video) =>
      video.srcObject.getVideoTracks()[0].dispatchEvent(new Event('ended')),
    );
    await expect(page.locator('.toasts')).toContainText('The video device was disconnected.');
    await expect(button('Capture')).toBeDisabled();
  });

  await test.step('after a restart the patient must be confirmed', async () => {
    await station.close();
    ({ page } = station = await launch(options));
    await page.getByRole('tab', { name: 'Exams open' }).click();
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

  await test.step('files are stored and subtracted', async () => {
    const picture = (name, depth, level) => {
      const data = (depth === 8 ? Uint8Array : Uint16Array).from({ length: 10_000 }, (_, i) =>
        level(i % 100),
      );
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
    await page.getByRole('tab', { name: 'Exams' }).click();
    await images().first().click();
    await expect.poll(greys).toEqual([128, 64, 0]);
    await page.getByRole('tab', { name: 'Exams' }).click();
  });

  await test.step('the exam is completed, and an unscheduled one is discontinued', async () => {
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
  });

  await test.step('a report and the study’s status are fetched from the worklist', async () => {
    await page.getByRole('tab', { name: 'Worklist' }).click();
    const choose = async (name) => {
      await worklistRow(page, 'Müller').click({ button: 'right' });
      await page.getByRole('menuitem', { name }).click();
    };
    await choose('Study status');
    const dialog = page.getByRole('dialog');
    await expect(dialog.getByRole('row').first()).toHaveText('Statuscompleted');
    await button('Study verified').click();
    await expect(dialog.getByRole('row').first()).toHaveText('Statusverified');
    await label('According to').selectOption('According to Reports');
    await expect(dialog.getByRole('row').first()).toHaveText('Statusread');
    await button('OK').click();
    await choose('Fetch report');
    await expect(dialog).toContainText('<b>No stricture.</b>');
    await button('Open with the images').click();
    await expect(page.locator('.screen:not([inert])').getByText('<b>No stricture.</b>')).toBeVisible();
  });

  const all = JSON.parse(
    (await command(options.library, 'list', '--level', 'instance', '-k', 'Modality=RF', '--json')).stdout,
  );
  const captures = all
    .filter(({ PatientName }) => PatientName === 'Walker^Will')
    .map(({ path }) => dumped(path));
  expect(captures.map((one) => [one.Rows, one.LossyImageCompression, one.PixelData.slice(0, 2)])).toEqual([
    ['64', '01', '78'],
    ['4', undefined, 'c8'],
  ]);
  const stored = all.filter(({ PatientName }) => PatientName !== 'Walker^Will');
  expect(stored).toHaveLength(4);
  for (const { path } of stored) {
    expect(validatorErrors(path)).toEqual([]);
    expect(dumped(path)).toMatchObject({
      PatientID: 'P1',
      KVP: '70.5',
      StationName: 'ROOM1',
      OverlayDescription: 'LEFT',
      PerformingPhysicianName: 'Performer^Paul',
    });
  }
});
