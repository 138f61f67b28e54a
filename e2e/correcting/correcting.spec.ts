import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ctSlice, range, writeObjects } from '../support/objects.ts';
import { LOOPBACK, runTool, startStorescp } from '../support/peers.ts';
import { viewboxJson } from '../support/viewbox.ts';
import {
  expect,
  readViewport,
  requestFrom,
  showScreen,
  test as base,
  viewportOf,
} from '../support/window.ts';

const twin = { PatientName: 'Test^Alfa', PatientID: 'T-9', StudyDescription: 'Knee' };

let page;
let dialog;
const row = (text) => page.getByRole('grid', { name: 'Studies' }).getByRole('row').filter({ hasText: text });
const button = (name) => page.getByRole('button', { name, exact: true });
const show = (name) => showScreen(page, name);
const act = async (study, name) => {
  await show('Worklist');
  await row(study).click({ button: 'right' });
  await page.getByRole('menuitem', { name }).click();
};

const markup = () => page.getByRole('img', { name: /^Markup: \d/ });

/** A window with a head study, a knee study under a misspelt twin, and a PACS that is told of changes. */
const test = base.extend({
  station: [
    async ({ launch, folder }, use) => {
      await using pacs = await startStorescp('--promiscuous');
      const node = {
        id: 'pacs',
        alias: 'Archive',
        aeTitle: 'ANY',
        host: LOOPBACK,
        port: pacs.port,
        attributeChanges: true,
      };
      const station = await launch({ settings: { nodes: { known: [node] }, reader: { name: 'Test^User' } } });
      ({ page } = station);
      dialog = page.getByRole('dialog');
      const objects = [
        ...range(6).map((n) => ctSlice(n)),
        ctSlice(1, { series: 2 }),
        ctSlice(1, { study: 2, ...twin }),
      ];
      await viewboxJson(station.library, 'import', ...writeObjects(folder, objects));
      await use({ ...station, pacs });
    },
    { auto: true },
  ],
});

/** Opens the head study, puts its first image on the film and measures on it. Gives a pixel of it. */
async function workOnHead() {
  await row('Head').dblclick();
  const pixel = (await readViewport(page, 1)).onImage(0.7, 0.2);
  await viewportOf(page, 1).click();
  await page.keyboard.press('Control+p');
  await page.keyboard.press('l');
  const { x, y, width, height } = await viewportOf(page, 1).boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + 80, y + height / 2, { steps: 3 });
  await page.mouse.up();
  await expect(markup()).toHaveCount(1);
  return pixel;
}

const correct = (changes) => requestFrom(page, 'corrections.apply', { changes });
const renameHead = () =>
  correct({
    kind: 'study',
    studyUid: '2.25.1',
    values: { PatientName: 'Müller^Anna', PatientBirthDate: '19700203' },
  });

async function reviewMerge() {
  await renameHead();
  await act('Knee', 'Merge patients…');
  await dialog.getByLabel(/Müller/).click();
  await dialog
    .getByRole('group', { name: 'The details to keep' })
    .getByLabel(/Müller/)
    .click();
  await button('Review…').click();
}

async function mergePatients() {
  await reviewMerge();
  await button('Merge').click();
  await expect(row('Knee')).toContainText('Müller, Anna');
}

/** Merges the patients, moves a series and rejects the rest, so that the PACS has four messages. */
async function correctAndReject({ library, pacs }) {
  await mergePatients();
  await correct({ kind: 'move', seriesUid: '2.25.1.1', studyUid: '2.25.2' });
  await viewboxJson(library, 'edit', '2.25.2', '-s', 'StudyDescription=Knee left');
  await act('Head', 'Reject and tell nodes…');
  await dialog.getByLabel('Archive').check();
  await button('Delete and send').click();
  await expect(row('Head')).toBeHidden();
  await expect.poll(() => readdirSync(pacs.folder).length).toBe(4);
  await expect
    .poll(async () => (await viewboxJson(library, 'jobs')).map(({ state }) => state))
    .toEqual(Array(4).fill('done'));
}

test('an edit is checked, reviewed and recorded, and the viewer follows it', async () => {
  const pixel = await workOnHead();
  await act('Head', 'Edit details…');
  await dialog.getByLabel('Birth date').fill('19700230');
  await expect(dialog.getByRole('alert')).toHaveText('Birth date is not a day of the calendar.');
  await expect(button('Review…')).toBeDisabled();
  await dialog.getByLabel('Birth date').fill('19700203');
  await dialog.getByLabel('Name', { exact: true }).fill('Müller, Anna');
  await page.keyboard.press('Enter');
  await expect(dialog.getByRole('cell')).toHaveText(['Test, Alpha', 'Müller, Anna']);
  await dialog.getByLabel('Reason, for the record').fill('Wrong name typed');
  await button('Correct').click();
  await expect(row('Head')).toContainText('Müller, Anna');
  await show(/Müller, Anna/);
  await expect(viewportOf(page, 1)).toContainText('Müller, Anna');
  expect((await readViewport(page, 1)).onImage(0.7, 0.2)).toEqual(pixel);
  await expect(markup()).toHaveCount(1);
  await act('Head', 'Change history');
  await expect(dialog).toContainText(/Test, User.*7 objects.*Wrong name typed/);
});

test('a merge says which patient goes and which is kept', async () => {
  await reviewMerge();
  await expect(dialog.getByRole('region', { name: 'This patient goes' })).toContainText('Test, Alfa · T-9');
  await expect(dialog.getByRole('region', { name: 'This patient is kept' })).toContainText(
    'Müller, Anna · A-1',
  );
  await button('Merge').click();
  await expect(row('Knee')).toContainText('Müller, Anna');
});

test('a moved series takes its markup and its film cell along', async ({ station: { library } }) => {
  await workOnHead();
  await mergePatients();
  await act('Head', 'Move a series…');
  await dialog.getByRole('combobox', { name: 'Series' }).selectOption({ index: 1 });
  await dialog.getByLabel(/Knee/).click();
  await button('Review…').click();
  await button('Move').click();
  await row('Knee').click();
  await expect(page.locator('.series-tile')).toHaveCount(2);
  await button('Open').click();
  await page
    .locator('.screen:not([inert])')
    .getByRole('button', { name: /^Series 1,.*6 images/ })
    .click();
  await expect(markup()).toHaveCount(1);
  await page.keyboard.press('x');
  await readViewport(page, 2);
  await viewboxJson(library, 'edit', '2.25.2', '-s', 'StudyDescription=Knee left');
  await expect(viewportOf(page, 2)).toContainText('Knee left');
  await readViewport(page, 2);
  await show('Film');
  await expect(page.getByRole('option', { name: /^Cell 1,/ })).toHaveAccessibleName(/Müller, Anna.*Knee/);
});

test('corrections and a rejection are sent, and wait to be settled when they come from elsewhere', async ({
  station,
}) => {
  const { library, pacs } = station;
  await correctAndReject(station);

  // What it sent comes back, as if from another system.
  await show('Bin');
  await page.getByRole('row').filter({ hasText: 'Deleted' }).getByRole('button', { name: 'Restore' }).click();
  await viewboxJson(library, 'edit', '2.25.1', '--this-study-only', '-s', 'PatientName=Test^Alpha');
  const sent = readdirSync(pacs.folder).map((name) => join(pacs.folder, name));
  await runTool('dcmsend', '--no-uid-checks', '-aec', 'VIEWBOX', LOOPBACK, await station.port(), ...sent);
  await show('Held');
  const change = page
    .getByRole('region', { name: 'Attribute change' })
    .filter({ hasText: 'This joins Müller, Anna' });
  await expect(change).toHaveCount(1);
  await change.getByRole('button', { name: 'Apply' }).click();
  await expect(change).toBeHidden();
  const note = page.getByRole('region', { name: 'Rejection note: Rejected for Quality Reasons' });
  await expect(note).toContainText('It names 1 object, of which the study has 1. Nothing has been deleted.');
  await note.getByRole('button', { name: 'Keep the objects' }).click();
  await expect(note).toBeHidden();
  await show('Worklist');
  await expect(row('Head')).toContainText('Müller, Anna');
});
