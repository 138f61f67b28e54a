import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { decode } from 'fast-png';
import { zipSync } from 'fflate';
import { filesUnder, hasSharedData, sharedData } from '../support/data.ts';
import { answerOpenDialog, expect, readViewport, test } from '../support/window.ts';
import { upTo, writeImage, writeSlices } from './images.ts';
import { command, expectImage, overlayOf, pointAtViewport, run, worklistRow } from './screen.ts';

test('a folder opens at once, names what it skips, and is imported only on request', async ({
  launch,
  folder,
}) => {
  const [first] = writeSlices(folder, upTo(3));
  writeFileSync(join(folder, 'cut.dcm'), readFileSync(first).subarray(0, 2000));
  writeFileSync(join(folder, 'notes.txt'), 'Not DICOM at all.');
  const { page, app, library } = await launch();
  await answerOpenDialog(app, [folder]);
  await page.keyboard.press('Control+Shift+o');
  await expectImage(page, 1, 3);

  await page.getByRole('button', { name: 'Details' }).click();
  await expect(page.getByRole('dialog').getByRole('listitem')).toHaveText([
    /cut\.dcm.*truncated/,
    /notes\.txt.*not (a )?DICOM/i,
  ]);
  await page.getByRole('button', { name: 'OK' }).click();

  const listed = async () =>
    JSON.parse((await command(library, 'list', '--level', 'instance', '--json')).stdout);
  expect(await listed()).toEqual([]);
  await page.getByRole('button', { name: 'Import', exact: true }).click();
  await expect(page.locator('.toast')).toContainText('Imported 3 objects.');
  expect(await listed()).toHaveLength(3);
  await page.getByRole('button', { name: 'Open the library’s copy' }).click();
  await expect(page.getByRole('button', { name: 'Mark as read' })).toBeVisible();
  await expectImage(page, 1, 3);
});

test('a dropped ZIP opens, several studies are listed, and a foreign file is explained', async ({
  launch,
  folder,
}) => {
  const files = writeSlices(join(folder, 'two/a'), [7, 8]);
  writeSlices(join(folder, 'two/b'), [3], {
    StudyInstanceUID: '2.25.7004',
    PatientName: 'Roe^Richard',
    PatientID: 'P2',
  });
  const zip = join(folder, 'a study.zip');
  writeFileSync(
    zip,
    zipSync(Object.fromEntries(files.map((path) => [`in/${basename(path)}`, readFileSync(path)]))),
  );
  const { page, open } = await launch();

  const session = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
    await session.send('Input.dispatchDragEvent', {
      type,
      x: 600,
      y: 400,
      data: { items: [], files: [zip], dragOperationsMask: 1 },
    });
  await expectImage(page, 1, 2, 70);

  await page.keyboard.press('Control+f');
  await page.getByRole('searchbox').fill('a search that would hide them');
  await open(join(folder, 'two'));
  await worklistRow(page, 'Roe, Richard').dblclick();
  await expectImage(page, 1, 1, 30);
  await page.keyboard.press('Control+Shift+Tab');
  await expectImage(page, 1, 2, 70);

  writeFileSync(join(folder, 'letter.txt'), 'Dear colleague');
  await open(join(folder, 'letter.txt'));
  await expect(page.getByRole('dialog', { name: 'Nothing to show' })).toContainText('letter.txt');
});

test('markup in names stays text', async ({ launch, folder }) => {
  const markup = '<mark>x</mark>&amp;';
  const named = {
    PatientName: markup,
    PatientID: markup,
    StudyDescription: markup,
    SeriesDescription: markup,
  };
  const { page } = await launch({ paths: [writeImage(join(folder, 'named.dcm'), named)] });
  await expect(overlayOf(page).getByText(markup)).toHaveCount(4);
  await expect(page.getByRole('tab', { name: markup })).toBeVisible();
  await expect(page.getByRole('navigation', { name: 'Series' }).getByText(markup)).toHaveCount(2);
  await expect(page.locator('mark')).toHaveCount(0);
});

test('a JPEG-LS study from storescu appears as it arrives, opens windowed, and scrolls', async ({
  launch,
  folder,
}) => {
  test.skip(!hasSharedData, 'needs ../shared/data');
  const files = filesUnder(join(sharedData, 'series/ct-head-phantom-140'));
  const { page, port, library } = await launch();
  const address = ['127.0.0.1', String(await port())];
  const send = (paths) =>
    run('storescu', ['-xt', '-aec', 'VIEWBOX', ...address, ...paths], {
      env: { ...process.env, TCP_NODELAY: '1' },
    });

  await send(files.slice(0, 20));
  await worklistRow(page, 'PLASTIC').dblclick();
  await expect(overlayOf(page)).toContainText(/Image 1 of 20/);
  await send(files.slice(20));
  await expect(overlayOf(page)).toContainText(/Image \d+ of 140/);
  await expect(page.locator('.viewer .banner')).toHaveCount(0);

  await page.keyboard.press('Home');
  for (let i = 0; i < 6; i++) await page.keyboard.press('PageDown');
  await pointAtViewport(page);
  for (let i = 0; i < 9; i++) {
    await page.mouse.wheel(0, 100);
    await expect(overlayOf(page)).toContainText(`Image ${62 + i} of 140`);
  }

  // DCMTK draws the same slice with the file's window.
  const { stdout } = await command(
    library,
    'list',
    '--level',
    'instance',
    '-k',
    'InstanceNumber=70',
    '--json',
  );
  await run('dcml2pnm', ['+Wi', '1', '+on', JSON.parse(stdout)[0].path, join(folder, 'slice.png')]);
  const { width, height, data } = decode(readFileSync(join(folder, 'slice.png')));
  const screen = await readViewport(page);
  const compared = new Set();
  for (let y = 1; y < height - 1; y += 2)
    for (let x = 1; x < width - 1; x += 2) {
      const near = [-width, 0, width].flatMap((row) =>
        [-1, 0, 1].map((column) => data[y * width + x + row + column]),
      );
      const [grey] = screen.onImage((x + 0.5) / width, (y + 0.5) / height);
      if (grey < Math.min(...near) - 1 || grey > Math.max(...near) + 1)
        expect(grey, `at ${x}, ${y}`).toBe(near[4]);
      compared.add(grey);
    }
  expect(compared.size).toBeGreaterThan(50);
});
