import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { ball } from '#app/volume/testing/phantom';
import { ON_GPU } from '../support/back-ends.ts';
import { expect, expectDrawn, openSettings, requestFrom, test, viewportOf } from '../support/window.ts';
import { openPlanes, textOf, writeScan } from '../volume/support.ts';
import { words, writeImage } from './images.ts';
import { command } from './screen.ts';

const expectBackEnd = (page, text) => expect(page.locator('html')).toHaveAttribute('data-back-end', text);
const setBackEnd = (page, value) =>
  requestFrom(page, 'settings.set', { values: { 'viewer.backEnd': value } });

/** The red of a viewport's finished picture, whichever back end drew it. */
async function pictureIn(page, n?) {
  await expect(viewportOf(page, n)).toHaveAttribute('aria-busy', 'false');
  const text = await viewportOf(page, n)
    .locator('.stage canvas:not([data-unfinished])')
    .evaluate((canvas: HTMLCanvasElement) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return Array.from({ length: data.length / 4 }, (_, i) => String.fromCharCode(data[4 * i])).join('');
    });
  return Buffer.from(text, 'latin1');
}

/** The mean difference in grey levels, where either picture is not black. */
function difference(a: Buffer, b: Buffer) {
  expect(a.length).toBe(b.length);
  const lit = [...a.keys()].filter((i) => a[i] > 0 || b[i] > 0);
  expect(lit.length).toBeGreaterThan(1000);
  return lit.reduce((sum, i) => sum + Math.abs(a[i] - b[i]), 0) / lit.length;
}

/** Keeps the page's context in `gl`, and the textures that it makes from now on in `textures` until they are deleted. */
const watchTextures = (page) =>
  page.evaluate(() => {
    const { prototype } = WebGL2RenderingContext;
    const { createTexture, deleteTexture } = prototype;
    const textures = (globalThis.textures = new Set());
    prototype.createTexture = function () {
      const texture = createTexture.call((globalThis.gl = this));
      textures.add(texture);
      return texture;
    };
    prototype.deleteTexture = function (texture) {
      textures.delete(texture);
      deleteTexture.call(this, texture);
    };
  });

test(
  'software WebGL draws only if asked, a wrong test pattern bars it, and Settings and the bundle say so',
  ON_GPU,
  async ({ launch, folder }) => {
    const { page, library } = await launch();
    const card = page.getByRole('region', { name: 'Drawing' });
    const told = async () => {
      await command(library, 'support-bundle', '-o', join(folder, 'support.zip'));
      return JSON.parse(strFromU8(unzipSync(readFileSync(join(folder, 'support.zip')))['system.json']))
        .backEnd;
    };
    await openSettings(page, 'Reading');
    await expect(card).toContainText(/test patterns matched the reference.*llvmpipe/);
    await card.getByLabel('Draw images with').selectOption('Automatic');
    await expect(card).toContainText('The processor draws, because WebGL runs only in software');

    // A driver that ignores the sign of voxels.
    await page.evaluate(() => {
      const { shaderSource } = WebGL2RenderingContext.prototype;
      WebGL2RenderingContext.prototype.shaderSource = function (shader, source) {
        shaderSource.call(this, shader, source.replace('65536.0', '0.0'));
      };
    });
    await card.getByLabel('Draw images with').selectOption('The GPU');
    await expect(card).toContainText(/The processor draws, because the GPU drew \d+ pixels of the “plane”/);
    expect(await told()).toEqual({
      ...{ draws: 'cpu', reason: 'mismatch', pattern: 'plane' },
      ...{ device: expect.stringContaining('llvmpipe'), wrongPixels: expect.any(Number) },
    });
  },
);

test(
  'planes and renderings of a tilted, uneven scan need no workers, outlast a lost context, and free their textures',
  ON_GPU,
  async ({ launch, folder }) => {
    const offsets = [...Array(24).keys()].map((i) => 1.5 * i + Math.max(0, i - 12) - 22);
    const rescale = (i) => ({ slope: 1 + (i % 3), intercept: -100 * (i % 2) });
    writeScan(folder, ball([6, -4, 3], 30, 1000, 8), { size: 48, travel: [0, 0.3, 0.95], offsets, rescale });
    const { page, open } = await launch();
    await watchTextures(page);
    const show = async () => {
      await open(folder);
      await openPlanes(page);
      await page.getByRole('button', { name: '3D', exact: true }).click();
      await expect(textOf(page, 4)).toContainText('3D');
      await expectDrawn(viewportOf(page, 4), 'volume');
    };
    const pictures = async () => [
      await pictureIn(page, 1),
      await pictureIn(page, 2),
      await pictureIn(page, 3),
      await pictureIn(page, 4),
    ];
    await show();
    await page.keyboard.press('Control+w');
    await expect.poll(() => page.evaluate(() => globalThis.textures.size)).toBe(0);

    await show();
    const before = await pictures();
    // From here on, what is sent to the workers is held back.
    await page.evaluate(() => {
      const { postMessage } = Worker.prototype;
      const held = [];
      Worker.prototype.postMessage = function (...given) {
        held.push(() => postMessage.apply(this, given));
      };
      globalThis.letGo = () => ((Worker.prototype.postMessage = postMessage), held.forEach((send) => send()));
    });
    const coronal = () =>
      viewportOf(page, 2)
        .locator('.stage canvas')
        .evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
    const [text, picture] = [await textOf(page, 2).innerText(), await coronal()];
    await viewportOf(page, 2).locator('.stage').hover();
    for (let i = 0; i < 5; i++) await page.mouse.wheel(0, -100);
    await expect.poll(coronal).not.toBe(picture);
    expect(await textOf(page, 2).innerText()).not.toBe(text);
    await expect(viewportOf(page, 2)).toHaveAttribute('aria-busy', 'true');
    const { x, y, width, height } = await viewportOf(page, 2).locator('.stage').boundingBox();
    await page.keyboard.press('p');
    await page.mouse.move(x + width / 2 + 25, y + height / 2 - 25);
    const probed = viewportOf(page, 2).locator('.markup-layer');
    await expect(probed).toHaveAccessibleName('Markup: Reading values…');
    await page.keyboard.press('g');
    await page.mouse.down();
    const inGlass = () =>
      page.locator('.magnifier').evaluate((glass: HTMLCanvasElement) => {
        return glass.getContext('2d').getImageData(glass.width / 2, glass.height / 2, 1, 1).data[0];
      });
    const early = await inGlass();
    expect(early).toBeGreaterThan(100);
    await page.evaluate(() => globalThis.letGo());
    await expect(viewportOf(page, 2)).toHaveAttribute('aria-busy', 'false');
    await page.evaluate(() => new Promise(requestAnimationFrame));
    expect(Math.abs((await inGlass()) - early)).toBeLessThan(8);
    await page.mouse.up();
    const onGpu = await pictures();
    expect(difference(onGpu[1], before[1])).toBeGreaterThan(5);

    await page.evaluate(() => globalThis.gl.getExtension('WEBGL_lose_context').loseContext());
    await expectBackEnd(page, 'cpu context-lost');
    await expect(page.locator('canvas[data-back-end]')).toHaveCount(0);
    for (const [i, one] of (await pictures()).entries())
      expect(difference(one, onGpu[i]), `viewport ${i + 1}`).toBeLessThan(3);
  },
);

test(
  'an image that is wider than a texture is drawn by the processor, and the next by the GPU again',
  ON_GPU,
  async ({ launch, folder }) => {
    const [Columns, Rows] = [20_000, 100];
    writeImage(join(folder, '1.dcm'), {
      Columns,
      Rows,
      PixelData: words((x) => (x < 18_000 ? 40 : 200), Columns, Rows),
    });
    writeImage(join(folder, '2.dcm'), { SeriesNumber: 2, PixelData: words((x, y) => 2 * x + y) });
    const { page } = await launch({ paths: [folder] });
    await expect(textOf(page, 1)).toContainText('Series 1');
    const wide = await pictureIn(page);
    const count = (grey) => wide.filter((value) => value === grey).length;
    expect(count(40) / count(200)).toBeCloseTo(9, 0);
    await page.keyboard.press('ArrowRight');
    await expect(textOf(page, 1)).toContainText('Series 2');
    await expectDrawn(viewportOf(page), 'frame');
    const onGpu = await pictureIn(page);
    await setBackEnd(page, 'cpu');
    await expectBackEnd(page, 'cpu setting');
    expect(difference(await pictureIn(page), onGpu)).toBeLessThan(1);
  },
);
