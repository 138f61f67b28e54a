import { readdirSync } from 'node:fs';
import { button, nodeAt, rowOf } from '../pacs/support.ts';
import { ctSlice, writeObjects } from '../support/objects.ts';
import { startStorescp } from '../support/peers.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, openSettings, test, viewportOf } from '../support/window.ts';

const STUDY = [ctSlice(1), ctSlice(1, { series: 2, SeriesDescription: 'Dose Report' })];

test('a route is not saved around a half-filled condition, and takes a profile', async ({ launch }) => {
  await using peer = await startStorescp();
  const { page } = await launch({ settings: { nodes: { known: [nodeAt('Trial', peer.port)] } } });
  const dialog = page.getByRole('dialog');
  await openSettings(page, 'Rules');
  await button(page, 'Add a route…').click();
  await dialog.getByLabel('Name', { exact: true }).fill('Chests');
  await dialog.getByLabel('Send to').selectOption('Trial');
  await dialog.getByLabel('De-identify').selectOption('basic');
  await dialog.getByPlaceholder('DICOM keyword').fill('StudyDescription');
  await button(dialog, 'Save').click();
  await expect(dialog.getByPlaceholder('Value')).toBeFocused();
  await expect(dialog).toContainText('Fill in the whole row');
  await page.keyboard.type('Chest*');
  await button(dialog, 'Save').click();
  await expect(
    page.getByText('Studies to Trial · de-identified by basic · StudyDescription Chest*'),
  ).toBeVisible();
});

test('a send to a node with a profile cannot be made without it', async ({ launch, folder }) => {
  await using peer = await startStorescp();
  const { page, library } = await launch({ settings: { nodes: { known: [nodeAt('Trial', peer.port)] } } });
  await viewboxJson(library, 'import', ...writeObjects(folder, STUDY));
  await openSettings(page, 'Nodes');
  await page.getByRole('button', { name: /^Edit/ }).click();
  await page.getByLabel('De-identify all that it gets').selectOption('basic');
  await button(page, 'Save').click();
  await expect(page.getByText('De-identified by basic')).toBeVisible();
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await rowOf(page, 'Alpha').click();
  await button(page, 'Send…').click();
  const tick = page.getByLabel('De-identify, with the profile basic');
  await expect(tick).toBeChecked();
  await expect(tick).toBeDisabled();
  await button(page, 'Change…').click();
  await expect(page.getByLabel('Profile', { exact: true })).toBeDisabled();
  await expect(page.getByLabel(/Screen captures/)).toContainText('Withhold');
  await page.getByLabel(/Screen captures/).selectOption('Leave out');
  await button(page, 'Use these choices').click();
  await page.getByRole('button', { name: /^Send \d/ }).click();
  await expect.poll(async () => (await viewboxJson(library, 'jobs'))[0]?.state).toBe('done');
  expect(readdirSync(peer.folder)).toEqual([expect.not.stringContaining('2.25.1.1.1')]);
});

test('a copy that may still identify is marked in the worklist, the send form and the viewer', async ({
  launch,
  folder,
}) => {
  const { page, library } = await launch();
  await viewboxJson(library, 'import', ...writeObjects(folder, STUDY), '--deidentify', 'basic');
  await expect(rowOf(page, 'Anonymous')).toContainText('May identify');
  await rowOf(page, 'Anonymous').click();
  await button(page, 'Send…').click();
  await expect(page.getByRole('dialog')).toContainText('1 object may still identify the patient.');
  await button(page, 'Cancel').click();
  await rowOf(page, 'Anonymous').dblclick();
  await expect(viewportOf(page)).toContainText('may still identify');
});
