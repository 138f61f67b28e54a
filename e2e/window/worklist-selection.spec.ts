import { panelOf, rowOf, toastsOf } from '../pacs/support.ts';
import { ctSlice, range, writeObjects } from '../support/objects.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, test } from '../support/window.ts';

const SIZE = 1400;
const nameOf = (n) => `Patient${String(n).padStart(4, '0')}`;

test('an action takes every selected study, however far down a long list', async ({ launch, folder }) => {
  const { page, library } = await launch();
  const studies = range(SIZE).map((n) =>
    ctSlice(1, {
      size: 2,
      study: n,
      PatientName: nameOf(n),
      PatientID: `P${n}`,
      StudyDate: `${3000 - n}0101`,
    }),
  );
  writeObjects(folder + '/files', studies);
  await viewboxJson(library, 'import', folder + '/files');
  await expect(page.locator('.study-count')).toHaveText(/^1,?400 studies$/);
  const click = async (n, ...modifiers) => {
    await page
      .locator('.study-scroller')
      .evaluate((list, part) => list.scrollTo({ top: list.scrollHeight * part - 100 }), n / SIZE);
    await rowOf(page, nameOf(n)).click({ modifiers });
  };

  await click(1020);
  await click(1390, 'Shift');
  await expect(panelOf(page)).toContainText('371 studies');

  await click(1050);
  await click(1395, 'Control');
  await click(2, 'Control');
  await expect(panelOf(page)).toContainText('3 studies');
  await page.keyboard.press('Delete');
  await expect(toastsOf(page)).toContainText('Moved 3 studies to the bin.');
  await expect(page.locator('.study-count')).toHaveText(/^1,?397 studies$/);
  await expect(panelOf(page)).not.toContainText('studies');
});
