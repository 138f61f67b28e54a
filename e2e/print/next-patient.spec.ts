import { join } from 'node:path';
import { ROE, rowOf, showWorklist, toastsOf, writeStudy } from '../pacs/support.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, test } from '../support/window.ts';
import { addStudy, button, cellsOf } from './screen.ts';

/** Roe has two studies of one image, and Poe one of two. Whatever is saved goes to one file. */
async function station(launch, folder) {
  const launched = await launch();
  await viewboxJson(
    launched.library,
    'import',
    ...writeStudy(folder, 1, [1], ROE),
    ...writeStudy(folder, 2, [1], ROE),
    ...writeStudy(folder, 3, [2], { PatientName: 'Poe^Edgar', PatientID: 'P3' }),
  );
  await launched.app.evaluate(
    ({ dialog }, filePath) => void (dialog.showSaveDialog = async () => ({ canceled: false, filePath })),
    join(folder, 'saved'),
  );
  return launched.page;
}

async function savePdf(page) {
  await button(page, 'PDF…').click();
  await expect(toastsOf(page)).toContainText('Saved 1 sheet as PDF');
}

test('a patient who has been printed leaves the film when the next is added', async ({ launch, folder }) => {
  const page = await station(launch, folder);
  await addStudy(page, /ACC1/);
  await savePdf(page);
  await page.reload();
  await addStudy(page, /Poe/);
  await savePdf(page);
  await expect(cellsOf(page)).toHaveCount(2);
});

test('a printed film stays while the same patient is added to it', async ({ launch, folder }) => {
  const page = await station(launch, folder);
  await addStudy(page, /ACC1/);
  await savePdf(page);
  await addStudy(page, /ACC2/);
  await expect(cellsOf(page)).toHaveCount(2);
});

test('a film of two patients is not put out unasked', async ({ launch, folder }) => {
  const page = await station(launch, folder);
  await addStudy(page, /ACC1/);
  await addStudy(page, /Poe/);
  await button(page, 'PDF…').click();
  await expect(page.getByRole('dialog')).toContainText(/holds 2 patients: Roe.*Poe/);
});

test('the Discs screen passes neither studies nor a file name to the next patient', async ({
  launch,
  folder,
}) => {
  const page = await station(launch, folder);
  await rowOf(page, 'ACC1').click();
  await button(page, 'Write to disc…').click();
  await page.getByRole('radio', { name: 'ZIP' }).check();
  await button(page, 'Choose…').click();
  await expect(page.getByRole('region', { name: 'Destination' })).toContainText('saved');
  await showWorklist(page);
  await rowOf(page, 'Poe').click();
  await button(page, 'Write to disc…').click();
  await button(page, 'Take them off').click();
  await expect(page.getByRole('region', { name: 'Contents' }).getByRole('listitem')).toHaveText([/Poe/]);
  await expect(page.getByRole('region', { name: 'Destination' })).toContainText('Not chosen yet');
});
