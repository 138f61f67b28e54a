import { ctSlice, writeObjects } from '../support/objects.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, readViewport, test, viewportOf } from '../support/window.ts';
import { dragMouse } from '../volume/support.ts';
import { words } from './images.ts';

/** Its right half has the value, and its left half none. */
const slice = (n, value, more) =>
  ctSlice(n, { size: 64, PixelData: words((x) => (x < 32 ? 0 : value)), ...more });
/** With 70 kg and 70 MBq, 1,000 Bq/ml is an SUV of 1. */
const PET = {
  SOPClassUID: '1.2.840.10008.5.1.4.1.1.128',
  ...{ Modality: 'PT', Units: 'BQML', DecayCorrection: 'ADMIN', PatientWeight: 70 },
  RadiopharmaceuticalInformationSequence: [{ RadionuclideTotalDose: 7e7 }],
};
const greyIn = async (page, n) => (await readViewport(page, n)).onImage(0.8, 0.5)[0];

test('a PET and its prior share one SUV scale, also when the window is dragged', async ({
  launch,
  folder,
}) => {
  const slots = [{ modality: 'PT' }, { modality: 'PT', prior: true, like: 0 }];
  const protocols = [
    { name: 'PET', modalities: ['PT'], bodyParts: [], grid: { rows: 1, columns: 2 }, slots },
  ];
  const { page, library } = await launch({ settings: { viewer: { protocols } } });
  // The same activity as now, in a patient of twice the weight.
  const prior = {
    ...PET,
    study: 2,
    StudyDate: '20230131',
    PatientWeight: 140,
    FrameOfReferenceUID: '2.25.1.0',
  };
  const slices = [PET, prior].flatMap((more) => [slice(1, 2400, more), slice(2, 120, more)]);
  await viewboxJson(library, 'import', ...writeObjects(folder, slices));
  await page.getByRole('row', { name: /2024/ }).dblclick();
  await expect(viewportOf(page, 2)).toContainText('Prior');
  expect([await greyIn(page, 1), await greyIn(page, 2)]).toEqual([102, 204]);
  await page.keyboard.press('ArrowDown');
  await expect(viewportOf(page, 1)).toContainText('Image 2 of 2');
  expect([await greyIn(page, 1), await greyIn(page, 2)]).toEqual([5, 10]);

  await page.getByRole('button', { name: 'Links', exact: true }).click();
  await page.getByRole('menuitem', { name: 'Link windows' }).click();
  await expect(page.getByRole('menu')).toHaveCount(0);
  const { x, y } = await viewportOf(page, 1).boundingBox();
  await dragMouse(page, [x + 100, y + 200], [x + 200, y + 400]);
  for (const n of [1, 2]) await expect(viewportOf(page, n)).toContainText('SUV 0 to 12');
});

test('the slices of an MR with no window share the range of their stack', async ({ launch, folder }) => {
  const mr = { SOPClassUID: '1.2.840.10008.5.1.4.1.1.4', Modality: 'MR' };
  writeObjects(folder, [slice(1, 40, mr), slice(2, 1020, mr)]);
  const { page } = await launch({ paths: [folder] });
  expect(await greyIn(page)).toBe(10);
  await page.keyboard.press('ArrowDown');
  await expect(viewportOf(page)).toContainText('Image 2 of 2');
  expect(await greyIn(page)).toBe(255);
});
