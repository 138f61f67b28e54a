import { button, nodeAt, panelOf, rowOf, writeStudy } from '../pacs/support.ts';
import { startOrthanc, storescu } from '../support/peers.ts';
import { expect, openSettings, readViewport, test } from '../support/window.ts';
import { startWorklist } from './support.ts';

test('rules are set up, a study is matched, routed, locked and purged, and opening it recalls it', async ({
  launch,
  folder,
}) => {
  // Stock Orthanc would keep the study as it was before it was matched.
  await using orthanc = await startOrthanc({ OverwriteInstances: true });
  await using ris = await startWorklist([
    { PatientID: 'P1', PatientName: 'Test^Ordered', AccessionNumber: 'ACC9' },
  ]);
  const { page, port, errors } = await launch({
    settings: {
      nodes: { known: [nodeAt('PACS', orthanc.port, { commitAfterSend: true }), ris.node] },
      rules: { quietSeconds: 0.1, highPercent: 0, lowPercent: 0 },
    },
  });
  await orthanc.know('VIEWBOX', await port());
  const card = (name) => page.getByRole('region', { name, exact: true });
  const dialog = page.getByRole('dialog').last();
  const worklist = () => page.getByRole('tab', { name: 'Worklist' }).click();
  const read = async (name, action, text) => {
    await button(card(name), action).click();
    await expect(dialog).toContainText(text);
    await button(dialog, 'OK').click();
  };

  await openSettings(page, 'Rules');
  await button(page, 'Add a route…').click();
  await dialog.getByLabel('Name', { exact: true }).fill('Chests');
  await dialog.getByLabel('Send to').selectOption('PACS');
  await dialog.getByPlaceholder('DICOM keyword').fill('StudyDescription');
  await dialog.getByPlaceholder('Value').fill('Chest*');
  await button(dialog, 'Add').click();
  await button(dialog, 'Preview').click();
  await expect(dialog).toContainText('Of the last 0 studies');
  await button(dialog, 'Save').click();
  await expect(card('Routing')).toContainText('Studies to PACS · StudyDescription Chest*');
  await page.getByLabel('Archive', { exact: true }).selectOption('PACS');
  await page.getByLabel('Lock a study when').click();
  await page.getByLabel('Verify new studies against').selectOption('RIS');
  await page.getByLabel('Purge studies automatically').click();
  await button(page, 'Add a job profile…').click();
  await dialog.getByLabel('Called title').fill('DISCS');
  await dialog.getByLabel('Record each complete study').selectOption('iso');
  await button(dialog, 'Save').click();
  await expect(dialog).toContainText('Give the drive, or the whole path of a folder');
  await dialog.getByLabel('Record to').fill(folder);
  await dialog.getByLabel('Set the institution').fill('North');
  await expect(dialog.getByLabel('Replace the sender’s values')).not.toBeChecked();
  await button(dialog, 'Save').click();
  await expect(page.getByText('sets 1 value')).toBeVisible();
  await page.getByLabel('Default profile').selectOption('DISCS');

  await storescu(await port(), writeStudy(folder, 1, [3]));
  await worklist();
  const row = rowOf(page, '2024');
  await expect(row).toContainText('Unmatched');
  await expect(row.getByRole('img', { name: 'Committed', exact: true })).toBeVisible();
  await row.click();
  await button(panelOf(page), 'Match to an order…').click();
  await dialog.getByLabel('Accession number').fill('ACC9');
  await expect(dialog.getByLabel('Patient ID')).toBeEmpty();
  await button(dialog, 'Search').click();
  await expect(dialog).toContainText('Test, Ordered');
  await button(dialog, 'Match…').click();
  await button(page, 'Match').click();
  await expect(row).toContainText('Test, Ordered');
  await button(panelOf(page), 'Mark as read').click();
  await expect(row.getByRole('img', { name: 'Read and locked' })).toBeVisible();

  await openSettings(page, 'Rules');
  await read('Routing', 'History…', '3 objects to PACS');
  await worklist();
  // The corrected study goes to the archive again unasked.
  await expect(row.getByRole('img', { name: 'Committed', exact: true })).toBeVisible();
  await button(panelOf(page), 'Archive').click();
  await row.dblclick();
  const before = await readViewport(page);
  await openSettings(page, 'Rules');
  await read('Cache autopilot', 'Preview…', 'It is open.');
  await page
    .getByRole('button', { name: /^Close/ })
    .first()
    .click();
  const purge = async () => {
    await openSettings(page, 'Rules');
    await expect(async () => {
      await button(page, 'Run now…').click();
      await button(page, 'Run').click();
      const summary = await dialog.getByRole('status').innerText();
      await button(dialog, 'OK').click();
      expect(summary).toContain('Purged 1 study');
    }).toPass();
  };
  await purge();
  await read('Job profiles', 'History…', /recording to .*\.iso/);

  await worklist();
  await expect(row).toContainText('In archive');
  await row.dblclick();
  await expect(page.locator('.screen:not([inert]) .viewport').first()).toContainText('Test, Ordered');
  await expect(page.locator('.screen:not([inert]) .viewport').first()).toContainText(/of 3|\/ ?3/);
  // The viewer stays on whichever image came back first.
  await page.keyboard.press('Home');
  await expect(page.locator('.screen:not([inert]) .viewport').first()).toContainText('Image 1 of 3');
  const after = await readViewport(page);
  expect(before.onImage(0.5, 0.5)[0]).toBeGreaterThan(0);
  expect(after.onImage(0.5, 0.5)).toEqual(before.onImage(0.5, 0.5));
  await worklist();
  await expect(row).not.toContainText('In archive');
  await button(panelOf(page), 'Unlock').click();
  await expect(row.getByRole('img', { name: 'Read', exact: true })).toBeVisible();

  // An action that needs the images waits for them.
  await page
    .getByRole('button', { name: /^Close/ })
    .first()
    .click();
  await purge();
  await worklist();
  await expect(row).toContainText('In archive');
  await button(panelOf(page), 'Send…').click();
  await expect(button(page, 'Send 3 objects')).toBeEnabled();
  expect(errors).toEqual([]);
});
