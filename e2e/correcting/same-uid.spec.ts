import { join } from 'node:path';
import { ctSlice, writeObjects } from '../support/objects.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, readViewport, showScreen, test, viewportOf } from '../support/window.ts';
import { worklistRow } from '../window/screen.ts';

const bob = { PatientName: 'Other^Bob', PatientID: 'B-2', PatientBirthDate: '19550607' };
const findingsOf = (page) => page.locator('.screen:not([inert]) textarea[name=findings]');

async function startReport(page, name) {
  await worklistRow(page, name).dblclick();
  await expect(viewportOf(page, 1)).toContainText(name);
  await readViewport(page, 1);
  await page.keyboard.press('F2');
  await expect(findingsOf(page)).toBeVisible();
}

async function withDraft(launch, folder) {
  const station = await launch();
  await viewboxJson(station.library, 'import', ...writeObjects(join(folder, 'alpha'), [ctSlice(1)]));
  await startReport(station.page, 'Test, Alpha');
  await findingsOf(station.page).fill('Of Alpha');
  await station.page.getByRole('tab', { name: 'Worklist' }).click();
  return { ...station, others: writeObjects(join(folder, 'bob'), [ctSlice(2, bob)]) };
}

test('a deleted study’s draft is not shown for the next patient with its UID', async ({ launch, folder }) => {
  const { page, library, others } = await withDraft(launch, folder);
  await viewboxJson(library, 'edit', 'delete', '2.25.1');
  await viewboxJson(library, 'import', ...others);
  await startReport(page, 'Other, Bob');
  await expect(findingsOf(page)).toHaveValue('');
});

test('opened files do not show the draft of another patient with their UID', async ({ launch, folder }) => {
  const { page, open, others } = await withDraft(launch, folder);
  await open(...others);
  await expect(viewportOf(page, 1)).toContainText('Other, Bob');
  await readViewport(page, 1);
  await page.keyboard.press('F2');
  await expect(findingsOf(page)).toHaveValue('');
  await findingsOf(page).fill('Of Bob');
  await page.getByRole('tab', { name: /Test, Alpha/ }).click();
  await expect(findingsOf(page)).toHaveValue('Of Alpha');
});

test('a series that comes after its study was corrected as someone else’s waits, and says why', async ({
  launch,
  folder,
}) => {
  const { page, library } = await launch();
  await viewboxJson(library, 'import', ...writeObjects(join(folder, 'first'), [ctSlice(1)]));
  const values = Object.entries(bob).flatMap(([keyword, value]) => ['-s', `${keyword}=${value}`]);
  await viewboxJson(library, 'edit', '2.25.1', '--this-study-only', ...values);
  await viewboxJson(library, 'import', ...writeObjects(join(folder, 'next'), [ctSlice(1, { series: 2 })]));
  await showScreen(page, 'Held');
  const card = page.getByRole('region', { name: 'Same study, different patient' });
  await expect(card).toContainText('corrected to another patient, and it was not in the study then');
  await card.getByRole('button', { name: 'Keep separately' }).click();
  await page.getByRole('button', { name: 'Keep', exact: true }).click();
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await expect(worklistRow(page, 'Test, Alpha')).toContainText('ACC1');
  await expect(worklistRow(page, 'Other, Bob')).not.toContainText('ACC1');
});

test('an image shows no institution but its own', async ({ launch, folder }) => {
  const { page, library } = await launch();
  const objects = [ctSlice(1), ctSlice(1, { series: 2, InstitutionName: 'Reading room' })];
  await viewboxJson(library, 'import', ...writeObjects(folder, objects));
  await worklistRow(page, 'Test, Alpha').dblclick();
  await readViewport(page, 1);
  await expect(viewportOf(page, 1)).toContainText('Accession ACC1');
  await expect(viewportOf(page, 1)).not.toContainText('Reading room');
  await page.keyboard.press('ArrowRight');
  await expect(viewportOf(page, 1)).toContainText('Reading room');
});
