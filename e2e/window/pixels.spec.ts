import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { decode } from 'fast-png';
import { parseFile } from '#app/dicom/parse-file';
import { completeFrame } from '#app/imaging/complete-frame';
import { renderFrame } from '#app/imaging/pipeline';
import { readFrame } from '#app/imaging/read-frame';
import { resample } from '#app/imaging/resample';
import { hasSharedData, sharedData } from '../support/data.ts';
import { ON_BOTH, expect, readViewport, test, viewportOf } from '../support/window.ts';
import { ramp, SIZE, slice, words, writeImage } from './images.ts';
import { command, expectImage, overlayOf } from './screen.ts';

const bytes = (length, valueAt) => ({ vr: 'OB', value: Uint8Array.from({ length }, (_, i) => valueAt(i)) });
const twelveBits = { BitsStored: 12, HighBit: 11, PixelData: ramp(4095) };
const eightBits = { BitsAllocated: 8, BitsStored: 8, HighBit: 7 };
const noWindow = { WindowCenter: undefined, WindowWidth: undefined };
const descriptor = (...value) => ({ vr: 'US', value });
const squareLaw = {
  LUTDescriptor: descriptor(4096, 0, 16),
  LUTExplanation: 'Square law',
  LUTData: words((i) => Math.round(65535 * (i / 4095) ** 2), 4096, 1),
};

const kinds = {
  'signed CT': slice(0, 0, {
    PixelRepresentation: 1,
    RescaleIntercept: -100,
    WindowCenter: 40,
    WindowWidth: 400,
    PixelData: words((x, y) => 9 * x - 2 * y - 100),
  }),
  MONOCHROME1: {
    ...twelveBits,
    PhotometricInterpretation: 'MONOCHROME1',
    WindowCenter: 2048,
    WindowWidth: 4096,
  },
  'VOI LUT': { ...twelveBits, ...noWindow, VOILUTSequence: [squareLaw] },
  'modality LUT': {
    ...twelveBits,
    WindowCenter: 30000,
    WindowWidth: 50000,
    ModalityLUTSequence: [{ ...squareLaw, ModalityLUTType: 'US' }],
  },
  sigmoid: { VOILUTFunction: 'SIGMOID', WindowWidth: 90 },
  'fractional slope': {
    RescaleSlope: 0.01,
    RescaleIntercept: 0,
    WindowCenter: 50,
    WindowWidth: 100,
    PixelData: ramp(10000),
  },
  'no window': { ...noWindow, PixelData: words((x, y) => 1000 + x * y) },
  RGB: {
    ...eightBits,
    ...noWindow,
    SamplesPerPixel: 3,
    PlanarConfiguration: 0,
    PhotometricInterpretation: 'RGB',
    PixelData: bytes(3 * SIZE ** 2, (i) => i * 37),
  },
  palette: {
    ...eightBits,
    ...noWindow,
    PhotometricInterpretation: 'PALETTE COLOR',
    RedPaletteColorLookupTableDescriptor: descriptor(256, 0, 16),
    GreenPaletteColorLookupTableDescriptor: descriptor(256, 0, 16),
    BluePaletteColorLookupTableDescriptor: descriptor(256, 0, 16),
    RedPaletteColorLookupTableData: words((i) => i * 257, 256, 1),
    GreenPaletteColorLookupTableData: words((i) => 65535 - i * 257, 256, 1),
    BluePaletteColorLookupTableData: words((i) => i * 4001, 256, 1),
    PixelData: bytes(SIZE ** 2, (i) => i * 3),
  },
  overlay: {
    0x60000010: descriptor(SIZE),
    0x60000011: descriptor(SIZE),
    0x60000040: { vr: 'CS', value: 'G' },
    0x60000050: { vr: 'SS', value: [1, 1] },
    0x60000100: descriptor(1),
    0x60000102: descriptor(0),
    0x60003000: bytes(SIZE ** 2 / 8, (i) => (i % 3 ? 0 : 0x13)),
  },
  shutter: { ShutterShape: 'CIRCULAR', CenterOfCircularShutter: [30, 36], RadiusOfCircularShutter: 20 },
  oblong: { Columns: 75, Rows: 31, PixelData: words((x, y) => (x * 7 + y * 31) % 256, 75, 31) },
};

/** Gives the viewport one screen pixel for each of the picture's, and returns the greatest difference. */
async function worstDifference(page, { columns, rows, channels, data }) {
  await page.setViewportSize({ width: Math.max(1000, columns + 300), height: Math.max(600, rows + 300) });
  await viewportOf(page)
    .locator('.viewport-picture')
    .evaluate(
      (element, size) => (element.style.cssText = size),
      `position:fixed; z-index:9; left:250px; top:200px; width:${columns}px; height:${rows}px`,
    );
  await expect(viewportOf(page).locator('canvas')).toHaveJSProperty('width', columns);
  await expect(viewportOf(page).locator('canvas')).toHaveJSProperty('height', rows);
  const screen = await readViewport(page);
  let worst = 0;
  for (let i = 0; i < columns * rows; i++)
    screen.at(i % columns, i / columns).forEach((value, channel) => {
      worst = Math.max(worst, Math.abs(value - data[i * channels + (channels < 3 ? 0 : channel)]));
    });
  return worst;
}

test(
  'the screen matches the pipeline for each kind of image, inverted or not',
  ON_BOTH,
  async ({ launch, folder }) => {
    const files = Object.entries(kinds).map(([name, attributes], i) => ({
      name,
      path: writeImage(join(folder, `${i}.dcm`), {
        ...attributes,
        SeriesNumber: i + 1,
        SeriesDescription: name,
      }),
    }));
    const { page } = await launch({ paths: [folder] });
    for (const { name, path } of files) {
      await expect(overlayOf(page)).toContainText(`· ${name}Image 1`);
      const frame = completeFrame(readFrame(parseFile(readFileSync(path)), 1));
      expect(await worstDifference(page, renderFrame(frame)), name).toBeLessThanOrEqual(1);
      await page.keyboard.press('i');
      expect(
        await worstDifference(page, renderFrame(frame, { invert: true })),
        `${name}, inverted`,
      ).toBeLessThanOrEqual(1);
      await page.keyboard.press('ArrowRight');
    }
  },
);

test(
  'a large image that is shown reduced is the mean of all its pixels, also when turned',
  ON_BOTH,
  async ({ launch, folder }) => {
    const [Columns, Rows] = [1400, 1750];
    const PixelData = words(
      (x, y) => (Math.imul(x * 31 + y, 2_654_435_761) >>> 23) * (x < 500 ? 0.3 : 1),
      Columns,
      Rows,
    );
    const path = writeImage(join(folder, '1.dcm'), {
      ...kinds.shutter,
      RadiusOfCircularShutter: 1500,
      Columns,
      Rows,
      PixelData,
    });
    const { page } = await launch({ paths: [folder] });
    const picture = resample(
      renderFrame(completeFrame(readFrame(parseFile(readFileSync(path)), 1))),
      400,
      500,
    );
    await readViewport(page);
    expect(await worstDifference(page, picture)).toBeLessThanOrEqual(1);
    await page.keyboard.press('r');
    const data = picture.data.map((_, i) => picture.data[(499 - (i % 500)) * 400 + Math.floor(i / 500)]);
    expect(await worstDifference(page, { ...picture, columns: 500, rows: 400, data })).toBeLessThanOrEqual(1);
  },
);

test('the screen matches `viewbox render` for real images', ON_BOTH, async ({ launch, folder }) => {
  test.skip(!hasSharedData, 'needs ../shared/data');
  const names = [
    'cpi-MLUT_18',
    'cpi-VLUT_05',
    'cr-monochrome1',
    'ct-overlay-in-pixel-bits',
    'float-parametric-map',
    'mg-voi-lut',
    'rf-shutter',
    'us-palette-segmented',
    'us-ybr422-native',
  ];
  const { page, open, library } = await launch();
  for (const path of [...names.map((name) => `pixels/${name}.dcm`), 'syntaxes/j2k-ybr-rct.dcm']) {
    const png = join(folder, `${basename(path)}.png`);
    await open(join(sharedData, path));
    await command(library, 'render', join(sharedData, path), '-o', png);
    const { width, height, channels, data } = decode(readFileSync(png));
    expect(
      await worstDifference(page, { columns: width, rows: height, channels, data }),
      path,
    ).toBeLessThanOrEqual(1);
    await page.keyboard.press('Control+w');
  }
});

test(
  'every MONOCHROME1 image of a stack keeps its polarity, also after Invert and Reset',
  ON_BOTH,
  async ({ launch, folder }) => {
    for (const n of [1, 2, 3])
      writeImage(join(folder, `${n}.dcm`), {
        ...kinds.MONOCHROME1,
        SOPClassUID: '1.2.840.10008.5.1.4.1.1.1',
        Modality: 'CR',
        InstanceNumber: n,
      });
    const { page } = await launch({ paths: [folder] });
    const edges = async () => {
      const screen = await readViewport(page);
      return [screen.onImage(0.004, 0.5)[0], screen.onImage(0.996, 0.5)[0]];
    };
    for (const n of [1, 2, 3]) {
      await expect(overlayOf(page)).toContainText(`Image ${n} of 3`);
      expect(await edges()).toEqual([255, 0]);
      await page.keyboard.press('ArrowDown');
    }
    await page.getByRole('button', { name: 'Invert' }).click();
    await page.keyboard.press('ArrowUp');
    expect(await edges()).toEqual([0, 255]);
    await page.getByRole('button', { name: 'Reset', exact: true }).click();
    expect(await edges()).toEqual([255, 0]);
  },
);

test(
  'a VOI LUT applies by default, and the file’s window can be chosen in its place',
  ON_BOTH,
  async ({ launch, folder }) => {
    const attributes = {
      ...twelveBits,
      PixelData: words(() => 2048),
      WindowCenter: 2048,
      WindowWidth: 4096,
      VOILUTSequence: [squareLaw],
    };
    const { page } = await launch({ paths: [writeImage(join(folder, 'dx.dcm'), attributes)] });
    await expectImage(page, 1, 1, 64);
    await expect(overlayOf(page)).toContainText('Square law · VOI LUT');
    await page.getByRole('button', { name: 'Presets' }).click();
    await page.getByRole('menuitem', { name: 'W 4096 L 2048' }).click();
    await expect(page.getByRole('menu')).toBeHidden();
    await expectImage(page, 1, 1, 128);
    await page.keyboard.press('0');
    await expectImage(page, 1, 1, 64);
  },
);

test('slices with one instance number scroll by position, and repeated positions split', async ({
  launch,
  folder,
}) => {
  [7, 2, 9, 0, 4, 1, 8, 5, 3, 6].forEach((k, i) =>
    writeImage(join(folder, `a${i}.dcm`), slice(5 * k, 20 * k)),
  );
  for (const k of [0, 1, 2, 3, 4])
    for (const phase of [1, 2, 3])
      writeImage(
        join(folder, `b${k}${phase}.dcm`),
        slice(5 * k, 50 * phase + k, {
          SeriesNumber: 2,
          InstanceNumber: 3 * k + phase,
          AcquisitionNumber: phase,
          AcquisitionTime: `10000${phase}`,
        }),
      );
  const { page } = await launch({ paths: [folder] });
  for (let k = 0; k < 10; k++) {
    await expectImage(page, k + 1, 10, 20 * k);
    await page.keyboard.press('ArrowDown');
  }
  await page.keyboard.press('ArrowRight');
  for (const phase of [1, 2, 3]) {
    await page.keyboard.press('Home');
    await expectImage(page, 1, 5, 50 * phase);
    await page.keyboard.press('End');
    await expectImage(page, 5, 5, 50 * phase + 4);
    await page.keyboard.press('.');
  }
});

test('the patient’s left is where the letter L is', ON_BOTH, async ({ launch, folder }) => {
  // One mark, at the patient's left front, stored supine and then prone.
  const mark = (left, front) => words((x, y) => (x >= 32 === left && y < 32 === front ? 255 : 0));
  writeImage(join(folder, 'supine.dcm'), slice(0, 0, { PixelData: mark(true, true) }));
  writeImage(
    join(folder, 'prone.dcm'),
    slice(0, 0, {
      SeriesNumber: 2,
      ImageOrientationPatient: [-1, 0, 0, 0, -1, 0],
      PixelData: mark(false, false),
    }),
  );
  const { page } = await launch({ paths: [folder] });
  for (const series of ['Series 1', 'Series 2']) {
    await expect(overlayOf(page)).toContainText(series);
    const screen = await readViewport(page);
    const where = (letter) => overlayOf(page).getByText(letter, { exact: true }).boundingBox();
    const [l, r, a, p] = await Promise.all([...'LRAP'].map(where));
    const [u, v] = [l.x > r.x ? 0.75 : 0.25, a.y < p.y ? 0.25 : 0.75];
    expect([u, v]).toEqual(series === 'Series 1' ? [0.75, 0.25] : [0.25, 0.75]);
    expect([screen.onImage(u, v)[0], screen.onImage(1 - u, v)[0], screen.onImage(u, 1 - v)[0]]).toEqual([
      255, 0, 0,
    ]);
    await page.keyboard.press('ArrowRight');
  }
});
