import { expect, expectDrawn, readViewport, viewportOf } from '../support/window.ts';

export { writePet, writeScan } from './scan.ts';

export const textOf = (page, n) => viewportOf(page, n).locator('.viewport-overlay');

export async function openPlanes(page, source = 'volume') {
  await readViewport(page);
  await page.getByRole('button', { name: 'MPR', exact: true }).click();
  await expect(textOf(page, 3)).toContainText('Sagittal');
  for (const n of [1, 2, 3]) {
    await expect(viewportOf(page, n)).toHaveAttribute('aria-busy', 'false');
    await expectDrawn(viewportOf(page, n), source);
  }
}

/** What a viewport's canvas holds, without its layers: the white part's middle on the page, and its size by the scale bar. */
export async function brightPart(page, n) {
  await expect(viewportOf(page, n)).toHaveAttribute('aria-busy', 'false');
  await expectDrawn(viewportOf(page, n));
  return viewportOf(page, n).evaluate((viewport) => {
    const canvas = viewport.querySelector('.stage canvas');
    const { data, width, height } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
    for (let i = 0; i < width * height; i++) {
      if (data[4 * i] < 128) continue;
      const [x, y] = [i % width, Math.floor(i / width)];
      [left, right, top, bottom] = [Math.min(left, x), Math.max(right, x + 1), Math.min(top, y), y + 1];
    }
    const [, length, unit] = /([\d.]+) (cm|mm)/.exec(viewport.querySelector('.scale').textContent);
    const perMm =
      viewport.querySelector('.scale-bar').getBoundingClientRect().width / length / (unit === 'cm' ? 10 : 1);
    const box = canvas.getBoundingClientRect();
    return {
      any: right > left,
      at: [box.x + (left + right) / 2, box.y + (top + bottom) / 2],
      /** From the middle of the viewport, in millimetres. */
      offset: [(left + right - width) / 2 / perMm, (top + bottom - height) / 2 / perMm],
      size: [(right - left) / perMm, (bottom - top) / perMm],
      perMm,
    };
  });
}

/** The middles of a crosshair's knobs, two for each line, and of the crosshair itself. */
export async function crosshairIn(page, n) {
  await expect(viewportOf(page, n)).toHaveAttribute('aria-busy', 'false');
  const knobs = await viewportOf(page, n)
    .locator('.crosshair circle')
    .evaluateAll((all) =>
      all
        .map((knob) => knob.getBoundingClientRect())
        .map((box) => [box.x + box.width / 2, box.y + box.height / 2]),
    );
  return { knobs, centre: [0, 1].map((axis) => (knobs[0][axis] + knobs[1][axis]) / 2) };
}

export async function dragMouse(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 3 });
  await page.mouse.up();
}

export const within = (values, tolerance) =>
  values.map((value) => expect.closeTo(value, -Math.log10(2 * tolerance)));
