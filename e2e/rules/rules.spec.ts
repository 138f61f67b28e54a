import { readdirSync } from 'node:fs';
import { button, nodeAt, panelOf, rowOf, writeStudy } from '../pacs/support.ts';
import { startOrthanc, storescu } from '../support/peers.ts';
import {
  expect,
  openSettings,
  readViewport,
  requestFrom,
  test as base,
  viewportOf,
} from '../support/window.ts';
import { startWorklist } from './support.ts';

let page;
let dialog;
let row;
const card = (name) => page.getByRole('region', { name, exact: true });
const worklist = () => page.getByRole('tab', { name: 'Worklist' }).click();
const read = async (name, action, text) => {
  await button(card(name), action).click();
  await expect(dialog).toContainText(text);
  await button(dialog, 'OK').click();
};

const closeTab = () =>
  page
    .getByRole('button', { name: /^Close/ })
    .first()
    .click();
const expectCommitted = () => expect(row.getByRole('img', { name: 'Committed', exact: true })).toBeVisible();
const setRules = (rules) =>
  requestFrom(page, 'settings.set', {
    values: Object.fromEntries(Object.entries(rules).map(([name, value]) => [`rules.${name}`, value])),
  });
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

/** A window that knows Orthanc as PACS and a worklist as RIS. `receive` sends it a study of three images. */
const test = base.extend({
  receive: async ({ launch, folder }, use) => {
    // Stock Orthanc would keep the study as it was before it was matched.
    await using orthanc = await startOrthanc({ OverwriteInstances: true });
    await using ris = await startWorklist([
      { PatientID: 'P1', PatientName: 'Test^Ordered', AccessionNumber: 'ACC9' },
    ]);
    const station = await launch({
      settings: {
        nodes: { known: [nodeAt('PACS', orthanc.port, { commitAfterSend: true }), ris.node] },
        rules: { quietSeconds: 0.1, highPercent: 0, lowPercent: 0 },
      },
    });
    await orthanc.know('VIEWBOX', await station.port());
    ({ page } = station);
    [dialog, row] = [page.getByRole('dialog').last(), rowOf(page, '2024')];
    await use(async () => {
      await storescu(await station.port(), writeStudy(folder, 1, [3]));
      await worklist();
    });
  },
});

const route = { name: 'All', nodes: ['pacs'] };

/** Sets up the archive and the autopilot, and has a study read, locked and archived. */
async function archiveStudy(receive) {
  await setRules({ routes: [route] });
  await openSettings(page, 'Rules');
  await page.getByLabel('Archive', { exact: true }).selectOption('PACS');
  await page.getByLabel('Lock a study when').click();
  await page.getByLabel('Purge studies automatically').click();
  await receive();
  await expectCommitted();
  await row.click();
  await button(panelOf(page), 'Mark as read').click();
  await expect(row.getByRole('img', { name: 'Read and locked' })).toBeVisible();
  await button(panelOf(page), 'Archive').click();
}

test('a route is set up, and sends a study that fits it', async ({ receive }) => {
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
  await receive();
  await expectCommitted();
  await openSettings(page, 'Rules');
  await read('Routing', 'History…', '3 objects to PACS');
});

test('a job profile is checked, set up, and records a disc image', async ({ receive, folder }) => {
  await openSettings(page, 'Rules');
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
  await receive();
  await expect.poll(() => readdirSync(folder).join()).toMatch(/\.iso/);
  await openSettings(page, 'Rules');
  await read('Job profiles', 'History…', /recording to .*\.iso/);
});

test('an unmatched study is matched to an order, and goes to the archive again unasked', async ({
  receive,
}) => {
  await setRules({ routes: [route], archiveNode: 'pacs' });
  await openSettings(page, 'Rules');
  await page.getByLabel('Verify new studies against').selectOption('RIS');
  await receive();
  await expect(row).toContainText('Unmatched');
  await expectCommitted();
  await row.click();
  await button(panelOf(page), 'Match to an order…').click();
  await dialog.getByLabel('Accession number').fill('ACC9');
  await expect(dialog.getByLabel('Patient ID')).toBeEmpty();
  await button(dialog, 'Search').click();
  await expect(dialog).toContainText('Test, Ordered');
  await button(dialog, 'Match…').click();
  await button(page, 'Match').click();
  await expect(row).toContainText('Test, Ordered');
  await expectCommitted();
  await button(panelOf(page), 'Mark as read').click();
  await setRules({ autopilot: true });
  await purge();
  await worklist();
  await expect(row).toContainText('In archive');
  await row.dblclick();
  await expect(viewportOf(page, 1)).toContainText('Test, Ordered');
});

test('a study is spared while it is open, then purged, and opening it recalls it', async ({ receive }) => {
  await archiveStudy(receive);
  await row.dblclick();
  const before = await readViewport(page);
  await openSettings(page, 'Rules');
  await read('Cache autopilot', 'Preview…', 'It is open.');
  await closeTab();
  await purge();
  await worklist();
  await expect(row).toContainText('In archive');
  await row.dblclick();
  await expect(viewportOf(page, 1)).toContainText('Doe, Jane');
  await expect(viewportOf(page, 1)).toContainText(/of 3|\/ ?3/);
  // The viewer stays on whichever image came back first.
  await page.keyboard.press('Home');
  await expect(viewportOf(page, 1)).toContainText('Image 1 of 3');
  const after = await readViewport(page);
  expect(before.onImage(0.5, 0.5)[0]).toBeGreaterThan(0);
  expect(after.onImage(0.5, 0.5)).toEqual(before.onImage(0.5, 0.5));
  await worklist();
  await expect(row).not.toContainText('In archive');
  await button(panelOf(page), 'Unlock').click();
  await expect(row.getByRole('img', { name: 'Read', exact: true })).toBeVisible();
});

test('an action that needs the images of a purged study waits for them', async ({ receive }) => {
  await archiveStudy(receive);
  await purge();
  await worklist();
  await expect(row).toContainText('In archive');
  await button(panelOf(page), 'Send…').click();
  await expect(button(page, 'Send 3 objects')).toBeEnabled();
});
