import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseFile } from '#app/dicom/parse-file';
import { sheetsOf } from '#app/features/print/sheets';
import { neck } from '#app/volume/testing/neck';
import { evenly } from '#app/volume/testing/phantom';
import { errorsIn } from '../support/state-oracle.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { ON_BOTH, expect, expectDrawn, onGpu, requestFrom, test, viewportOf } from '../support/window.ts';
import { textOf, writeScan } from './support.ts';

test(
  'a rendering loses its table, its bone and what is drawn around, shows a part, and says so wherever it goes',
  ON_BOTH,
  async ({ launch, folder }) => {
    test.slow();
    const { page, library } = await launch();
    const sources = writeScan(
      join(folder, 'ct'),
      neck(550),
      { size: 112, offsets: evenly(50, 2) },
      { WindowCenter: 200, WindowWidth: 400 },
    );
    await viewboxJson(library, 'import', ...sources);
    await page.getByRole('row', { name: /Doe/ }).dblclick();
    const bar = page.getByRole('toolbar', { name: 'Volume' });
    const press = (name) => bar.getByRole('button', { name, exact: true }).click();
    const choose = async (menu, name) => {
      await press(menu);
      await page.getByRole('menuitem', { name, exact: true }).click();
    };
    let perMm, middle;
    const onPage = ([x, y]) => [middle[0] + x * perMm, middle[1] + y * perMm];
    const look = async (...points) => {
      await expect(viewportOf(page)).toHaveAttribute('aria-busy', 'false');
      await expectDrawn(viewportOf(page));
      let colours;
      ({ perMm, middle, colours } = await viewportOf(page).evaluate((viewport, points) => {
        const canvas = viewport.querySelector('.stage canvas');
        const { x, y, width, height } = canvas.getBoundingClientRect();
        const [, length, unit] = /([\d.]+) (cm|mm)/.exec(viewport.querySelector('.scale').textContent);
        const perMm = viewport.querySelector('.scale-bar').offsetWidth / length / (unit === 'cm' ? 10 : 1);
        const colours = points.map(([u, v]) => [
          ...canvas.getContext('2d').getImageData(width / 2 + u * perMm, height / 2 + v * perMm, 1, 1).data,
        ]);
        return { perMm, middle: [x + width / 2, y + height / 2], colours };
      }, points));
      return colours;
    };
    /** From the feet: the table, the bone, and the vessel's two halves. */
    const expectSeen = async (notice, seen) => {
      await expect(textOf(page).locator('.notice').filter({ hasText: 'Edited' })).toHaveText(
        notice ? [notice] : [],
      );
      const colours = await look([-40, 35.5], [-9, 8], [16, 5.5], [16, 10.5]);
      expect(colours.map(([red]) => Number(red > 70))).toEqual(seen);
    };
    const drawAround = async (...corners) => {
      await page.mouse.move(...onPage(corners[0]));
      await page.mouse.down();
      for (const corner of corners.slice(1)) await page.mouse.move(...onPage(corner));
      await page.mouse.up();
    };

    await expect(textOf(page)).toContainText('of 50');
    await page.keyboard.press('Alt+q');
    await page.getByLabel('Ball').check();
    await look();
    await page.mouse.click(...onPage([-20, -12]));
    await expect(textOf(page)).toContainText('Part 1');
    await page.keyboard.press('w');
    await page.keyboard.press('d');
    await choose('3D: Bone', 'MIP');
    await choose('Viewpoint', 'From the feet');
    await expect(textOf(page).locator('.edge.top')).toHaveText('A');
    await expectSeen('', [1, 1, 1, 1]);
    await press('No table');
    await expectSeen('Edited: table removed', [0, 1, 1, 1]);
    await press('No bone');
    await expectSeen('Edited: table and bone removed', [0, 0, 1, 1]);
    await press('Cut');
    await drawAround([8, 8], [26, 8], [26, 20], [8, 20]);
    const ALL = 'Edited: table and bone removed, 1 scalpel cut';
    await expectSeen(ALL, [0, 0, 1, 0]);
    await expectDrawn(viewportOf(page), 'volume');
    const [[red, green]] = await look([-20, -12]);
    expect(red).toBeGreaterThan(green + 60);
    // Nothing further depends on the back end, and llvmpipe takes seconds for each rendering.
    if (onGpu()) return;

    await page.keyboard.press('Control+z');
    await expectSeen('Edited: table and bone removed', [0, 0, 1, 1]);
    await page.keyboard.press('Control+Shift+z');
    await expectSeen(ALL, [0, 0, 1, 0]);
    await page.keyboard.press('Shift+K');
    await expect(page.getByRole('button', { name: /^Series 2, Snapshot/ })).toBeVisible();
    await page.keyboard.press('Control+p');
    await expect(page.locator('.toast-text', { hasText: 'Added 1 image' })).toBeVisible();
    await press('Save series…');
    const dialog = page.getByRole('dialog', { name: 'Save as a series' });
    await expect(dialog.getByRole('option')).toHaveText([/^Pictures as displayed/]);
    await dialog.getByLabel('Images in a step').fill('18');
    await dialog.getByRole('button', { name: 'Save' }).click();
    await expect(page.getByRole('button', { name: /^Series 3, Rotating MIP, edited/ })).toBeVisible();

    await press('Restore all that was cut away');
    await expectSeen('', [1, 1, 1, 1]);
    await press('Keep');
    await drawAround([8, 8], [26, 8], [26, 20], [8, 20]);
    await expectSeen('Edited: 1 scalpel cut', [0, 0, 0, 1]);
    await page.getByRole('button', { name: /^Series 2,/ }).click();
    await page.getByRole('button', { name: 'Resume this view' }).press('Enter');
    await expectSeen(ALL, [0, 0, 1, 0]);

    // The slices are as they were, and only a MIP slab of them can lose its bone.
    await page.keyboard.press('Control+k');
    await page.keyboard.type('Axial plane');
    await page.keyboard.press('Enter');
    await expect(textOf(page)).toContainText('Axial');
    await expectSeen('', [1, 1, 1, 1]);
    await press('MIP');
    await press('No bone');
    await expectSeen('Edited: bone removed', [1, 0, 1, 1]);
    await press('Average');
    await expectSeen('', [1, 1, 1, 1]);

    const made = (await viewboxJson(library, 'list', '--level', 'instance')).filter(
      ({ SeriesNumber }) => SeriesNumber !== '1',
    );
    expect(made).toHaveLength(3);
    const known = errorsIn(sources[0]);
    for (const { path } of made) {
      const { dataSet } = parseFile(readFileSync(path));
      expect(
        ['Modality', 'DerivationDescription', 'ImageComments'].map((name) => dataSet.string(name)),
      ).toEqual(['OT', expect.stringContaining(ALL), expect.stringContaining(ALL)]);
      // The words are white, in a corner that is otherwise black.
      const [columns, pixels] = [dataSet.number('Columns'), dataSet.bytes('PixelData')];
      expect(pixels.subarray(-3 * 12 * columns).some((value) => value > 200)).toBe(true);
      expect(errorsIn(path).filter((error) => !known.includes(error))).toEqual([]);
    }
    const [{ order }] = sheetsOf(await requestFrom(page, 'film.get'))[0].boxes;
    const { texts } = await requestFrom(page, 'film.preview', { order, pixelsPerMm: 2 });
    expect(texts.join(' ')).toContain(ALL);
    expect(texts).toContain('Part 1');
  },
);
