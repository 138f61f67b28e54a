import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ctSlice, range, writeObjects } from '../support/objects.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { answerOpenDialog, expect, openSettings, test } from '../support/window.ts';

const objectsOn = (image) =>
  execFileSync('xorriso', ['-indev', image, '-find', '/DICOM', '-type', 'f'], {
    encoding: 'utf8',
    stdio: 'pipe',
  })
    .trim()
    .split('\n').length;

test('a disc waits for its blank, and part of a study spans de-identified images', async ({
  launch,
  folder,
}) => {
  const disc = join(folder, 'disc');
  const { app, page, library } = await launch({
    settings: { media: { drives: [`stdio:${disc}`], extras: [] } },
  });
  const slices = [1, 2, 3].flatMap((series) => range(2).map((n) => ctSlice(n, { series, size: 512 })));
  await viewboxJson(library, 'import', ...writeObjects(join(folder, 'ct'), slices));
  const answerSave = (name) =>
    app.evaluate(
      ({ dialog }, filePath) => void (dialog.showSaveDialog = async () => ({ canceled: false, filePath })),
      join(folder, name),
    );
  const choose = async () => {
    await page.getByRole('tab', { name: 'Worklist' }).click();
    await page.getByRole('row', { name: /Alpha/ }).click();
    await page.getByRole('button', { name: 'Write to disc…' }).click();
  };
  const discs = page.getByRole('list', { name: 'Discs' }).getByRole('listitem');
  const job = page.getByRole('list', { name: 'Exports' }).getByRole('listitem').first();

  await choose();
  await page.getByLabel('Drive', { exact: true }).selectOption(`stdio:${disc}`);
  await expect(discs).toHaveText([/CD TEST_20240131.*3\.\d of 700 MB6 objects · STD-GEN-CD.*Test, Alpha/]);
  await page.getByRole('button', { name: 'Burn' }).click();
  await expect(job).toContainText(/Needs a disc.*Insert/);
  await expect(job.getByRole('progressbar')).toHaveJSProperty('value', 0.7 * 6);
  writeFileSync(disc, '');
  await expect(job).toHaveAttribute('data-state', 'done');
  expect(objectsOn(disc)).toBe(6);
  await answerSave('afterwards.pdf');
  await job.getByRole('button', { name: 'Save its labels' }).click();
  await expect(page.locator('.toast-text', { hasText: 'Saved 1 label' })).toBeVisible();

  await choose();
  await page.getByRole('button', { name: 'Choose series and objects' }).click();
  await page.getByRole('checkbox', { name: /^Series 3/ }).uncheck();
  await page.getByRole('radio', { name: 'Folder' }).check();
  await answerOpenDialog(app, [folder]);
  await page.getByRole('button', { name: 'Choose…' }).click();
  await page.getByLabel('Split at').fill('2');
  await expect(discs).toContainText([1, 2].map((n) => join(folder, `TEST_20240131_${n}`)));
  await page.getByRole('radio', { name: 'ISO image' }).check();
  await answerSave('case.iso');
  await page.getByRole('button', { name: 'Choose…' }).click();
  await page.getByLabel('De-identify…').click();
  await page.getByRole('button', { name: 'Use these choices' }).click();
  await expect(discs).toHaveText([
    /2 objects.*case-1.iso.*Anonymous.*Disc 1 of 2/,
    /2 objects.*case-2.iso.*Disc 2 of 2/,
  ]);
  await answerSave('labels.pdf');
  await page.getByRole('button', { name: 'Labels…' }).click();
  await expect(page.locator('.toast-text', { hasText: 'Saved 2 labels' })).toBeVisible();
  await page.getByRole('button', { name: 'Write', exact: true }).click();
  await expect(job).toContainText(/case-1.iso and case-2.iso.*4 of 4Done/);
  await expect(page.locator('.toasts')).toContainText('case-1.iso and case-2.iso: 4 objects.');
  for (const name of ['case-1.iso', 'case-2.iso']) {
    expect(objectsOn(join(folder, name))).toBe(2);
    expect(readFileSync(join(folder, name)).includes('Alpha')).toBe(false);
  }
});

test('a clerk sets the label, is asked about a gap, and writes to a DVD-RAM', async ({ launch, folder }) => {
  const { app, page, library } = await launch();
  const slices = [1, 2, 3, 4, 7, 8].map((n) => ctSlice(n));
  await viewboxJson(library, 'import', ...writeObjects(join(folder, 'ct'), slices));
  await openSettings(page, 'Media');
  await page.getByLabel('Label', { exact: true }).fill('Riverside Imaging\n{patient}');
  const logo = join(folder, 'logo.png');
  await page.getByLabel('Logo on the label', { exact: true }).fill(logo);
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await page.getByRole('row', { name: /Alpha/ }).click();
  await page.getByRole('button', { name: 'Write to disc…' }).click();
  await expect(page.getByRole('radio', { name: 'ISO image' })).toBeChecked();
  await page.getByRole('radio', { name: 'DVD-RAM' }).check();
  const disc = join(folder, 'disc');
  mkdirSync(disc);
  await answerOpenDialog(app, [disc]);
  await page.getByRole('button', { name: 'Choose…' }).click();
  await expect(page.getByRole('list', { name: 'Discs' })).toContainText(
    `STD-GEN-DVD-RAM${disc}Riverside ImagingTest, Alpha`,
  );

  await page.getByRole('button', { name: 'Labels…' }).click();
  await expect(page.locator('.toast-text', { hasText: `logo, ${logo}, cannot be read` })).toBeVisible();

  const question = page.getByRole('dialog', { name: 'Write an incomplete study?' });
  for (const name of ['Cancel', 'Write']) {
    await page.getByRole('button', { name: 'Write', exact: true }).click();
    await expect(question).toContainText(/gap/i);
    expect(await viewboxJson(library, 'jobs')).toEqual([]);
    await question.getByRole('button', { name }).click();
  }
  await expect(page.getByRole('list', { name: 'Exports' })).toContainText('6 of 6Done');
  expect(readdirSync(disc)).toEqual(['DICOM', 'DICOMDIR', 'INDEX.HTM', 'VIEWER']);
});
