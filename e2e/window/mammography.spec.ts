import { join } from 'node:path';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, readViewport, test } from '../support/window.ts';
import { words, writeImage } from './images.ts';
import { worklistRow } from './screen.ts';

const [COLUMNS, ROWS] = [900, 1100];
/** Each block of 100 pixels has a grey level of its own. */
const PixelData = words((x, y) => 50 + Math.floor(x / 100) + 9 * Math.floor(y / 100), COLUMNS, ROWS);

test('one key steps through CC, MLO, the priors and every pixel at 1:1', async ({ launch, folder }) => {
  const { page, library } = await launch();
  for (const [StudyInstanceUID, StudyDate] of [
    ['2.25.1', '20240301'],
    ['2.25.2', '20220301'],
  ])
    for (const [i, name] of ['LMLO', 'RCC', 'LCC', 'RMLO'].entries())
      writeImage(join(folder, `${StudyDate}-${name}.dcm`), {
        ...{
          StudyInstanceUID,
          StudyDate,
          Modality: 'MG',
          InstanceNumber: i + 1,
          Columns: COLUMNS,
          Rows: ROWS,
        },
        ...{
          ImageLaterality: name[0],
          ViewPosition: name.slice(1),
          ImagerPixelSpacing: [0.2, 0.2],
          PixelData,
        },
        PatientOrientation: [
          name[0] === 'R' ? 'P' : 'A',
          name.endsWith('CC') ? 'RL'[Number(name[0] === 'R')] : 'F',
        ],
      });
  await viewboxJson(library, 'import', folder);
  await worklistRow(page, 'Mar 1, 2024').dblclick();
  const viewports = page.locator('.viewport');
  await expect(viewports).toHaveCount(8);
  await expect(page.getByRole('region', { name: 'This study' }).locator('.stack-label')).toHaveText([
    'L MLO',
    'R CC',
    'L CC',
    'R MLO',
  ]);
  for (const texts of [
    ['Right · CC', 'Left · CC'],
    ['Right · MLO', 'Left · MLO'],
    [/Prior.*Right · CC/, /^(?!.*Prior).*Right · CC/, /^(?!.*Prior).*Left · CC/, /Prior.*Left · CC/],
    [/Prior.*Right · MLO/, 'Right · MLO', 'Left · MLO', /Prior.*Left · MLO/],
  ]) {
    await page.keyboard.press('j');
    await expect(viewports).toHaveCount(texts.length);
    await expect(viewports).toContainText(texts);
  }
  const seen = [new Map(), new Map()];
  for (const part of [1, 2, 3, 4]) {
    await page.keyboard.press('j');
    await expect(page.locator('.step-bar')).toContainText(`CC at 1:1, part ${part} of 4`);
    await expect(viewports).toContainText(['Zoom 100%', 'Zoom 100%']);
    for (const [i, most] of seen.entries()) {
      const { at, width, height } = await readViewport(page, i + 1);
      for (let y = 0; y < height; y++)
        for (let x = 0; x < width; x++) most.set(at(x, y)[0], (most.get(at(x, y)[0]) ?? 0) + 1);
    }
  }
  for (const counts of seen)
    for (let grey = 50; grey < 50 + 99; grey++)
      expect(counts.get(grey), `grey ${grey}`).toBeGreaterThanOrEqual(100 * 100);
});
