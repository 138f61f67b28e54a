import { namesOf, panelOf, rowOf, toastsOf } from '../pacs/support.ts';
import { ctSlice, range, writeObjects } from '../support/objects.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, test } from '../support/window.ts';

const nameOf = (n) => `Patient${String(n).padStart(3, '0')}`;

/** The worklist with its first row selected. The rows are in the order of their numbers. */
async function worklistOf(size, launch, folder) {
  const { page, library } = await launch();
  const studies = range(size).map((n) =>
    ctSlice(1, { study: n, PatientName: nameOf(n), PatientID: `P${n}`, StudyDate: `${2020 - n}0101` }),
  );
  await viewboxJson(library, 'import', ...writeObjects(folder, studies));
  await expect(page.locator('.study-count')).toHaveText(`${size} studies`);
  await rowOf(page, nameOf(1)).click();
  return page;
}

/** Presses keys as a busy page gets them: one straight after another, with no other task between. */
const pressAtOnce = (page, ...keys) =>
  page.evaluate(async (keys) => {
    for (const key of keys) {
      const init = typeof key === 'string' ? { key } : key;
      document.activeElement.dispatchEvent(
        new KeyboardEvent('keydown', { ...init, bubbles: true, cancelable: true }),
      );
      await Promise.resolve();
    }
  }, keys);

const openTabs = (page) => page.locator('.study-tab');

test('Down and then Enter opens the next row', async ({ launch, folder }) => {
  const page = await worklistOf(3, launch, folder);
  await pressAtOnce(page, 'ArrowDown', 'Enter');
  await expect(openTabs(page)).toHaveText([/Patient002/]);
});

test('Down and then Delete deletes the next row', async ({ launch, folder }) => {
  const page = await worklistOf(3, launch, folder);
  await pressAtOnce(page, 'ArrowDown', 'Delete');
  await expect(namesOf(page)).toHaveText([nameOf(1), nameOf(3)]);
});

test('Ctrl+A and then Delete deletes every row', async ({ launch, folder }) => {
  const page = await worklistOf(3, launch, folder);
  await pressAtOnce(page, { key: 'a', ctrlKey: true }, 'Delete');
  await expect(toastsOf(page)).toContainText('Moved 3 studies to the bin.');
});

test('Down from the search box and then Enter opens the first row', async ({ launch, folder }) => {
  const page = await worklistOf(3, launch, folder);
  await rowOf(page, nameOf(3)).click();
  await page.getByRole('searchbox').focus();
  await pressAtOnce(page, 'ArrowDown', 'Enter');
  await expect(openTabs(page)).toHaveText([/Patient001/]);
});

test('on the way to a row that is not loaded, Delete takes nothing and Enter waits for the row', async ({
  launch,
  folder,
}) => {
  const page = await worklistOf(260, launch, folder);
  await pressAtOnce(page, 'End', 'Delete', 'Enter');
  await expect(openTabs(page)).toHaveText([/Patient260/]);
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await expect(panelOf(page)).toContainText(nameOf(260));
  await expect(page.locator('.study-count')).toHaveText('260 studies');
});
