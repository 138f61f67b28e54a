import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { decode } from 'fast-png';
import { afterAll, describe, expect, test } from 'vitest';
import { rangeOf } from '#app/imaging/stored-values';
import { words } from '#app/imaging/testing/images';
import { appearanceOf, subjectOf } from '#app/objects/presentation/appearance';
import { compose } from '#app/objects/presentation/compose';
import { foreignState } from '#app/objects/presentation/testing/states';
import { Pictures } from '#main/codecs/pictures/pictures';
import { filesUnder, hasSharedData, sharedData } from './support/data';
import { ctSlice, range, writeObjects } from './support/objects';
import { largestDifference } from './support/picture-oracle';
import { dcmp2pgm } from './support/state-oracle';
import { temporaryFolder, viewbox } from './support/viewbox';

const folder = temporaryFolder();
const pictures = new Pictures();
afterAll(() => pictures.close());

const files = hasSharedData ? filesUnder(join(sharedData, 'presentation')) : [];
const isState = (path) => /\.pre$|\.pr\.dcm$|^PR_/.test(basename(path));
const cpi = (name, suffix) => join(sharedData, 'presentation/cpi', name, name + suffix);
const uids = new Map();

async function referencedImages(statePath, state) {
  const images = files.filter(
    (path) => dirname(path) === dirname(statePath) && !isState(path) && !/tsv$|\.ko\./.test(path),
  );
  for (const path of images)
    if (!uids.has(path)) uids.set(path, (await pictures.frame(path, 1)).sopInstanceUid);
  return images.filter((path) => state.references.has(uids.get(path)));
}

const rendered = async (name, { image = '.dcm', frame = 1 } = {}) =>
  decode(await pictures.pngWithState(cpi(name, image), frame, await pictures.state(cpi(name, '.pre'))));
const expected = async (name, frame = 1) => decode(await pictures.png(cpi(name, '_result.dcm'), frame));

/** Leaves out the last row, where the set's pictures hold a test ramp. */
function pixelsWhere({ width, height }, wanted) {
  const found = [];
  for (let i = 0; i < width * (height - 1); i++)
    if (wanted(i)) found.push([i % width, Math.floor(i / width)]);
  return found;
}
const lit = (png) => pixelsWhere(png, (i) => png.data[i] > 100);

/** The bright pixels of `a` that have none of `b` within `reach`. */
function strays(a, b, reach) {
  const near = range(2 * reach + 1, -reach);
  return lit(a).filter(
    ([x, y]) => !near.some((dy) => near.some((dx) => b.data[(y + dy) * b.width + x + dx] > 100)),
  );
}

function expectWithin(points, [left, top, right, bottom]) {
  expect(points.length).toBeGreaterThan(100);
  expect(points.filter(([x, y]) => x < left || x > right || y < top || y > bottom)).toEqual([]);
}

describe.skipIf(!hasSharedData)("other makers' states", () => {
  test.each(files.filter(isState).map((path) => [basename(path), path]))(
    '%s has the LUTs, rotation and flip that DCMTK gives it',
    async (_, path) => {
      const state = await pictures.state(path);
      expect(state.omissions).toEqual([]);
      const images = await referencedImages(path, state);
      expect(images.length).toBeGreaterThan(0);
      for (const image of images.slice(0, 2)) {
        for (const number of range((await pictures.frame(image, 1)).frameCount)) {
          const frame = await pictures.frame(image, number);
          const { options, spatial } = appearanceOf(state, subjectOf(frame));
          const rectangle = { left: 0, top: 0, right: frame.columns, bottom: frame.rows };
          // Of shutters, DCMTK applies only a bitmap.
          const shutter = state.shutter?.shapes[0].kind === 'bitmap' && options.shutter;
          const bare = { ...options, shutter, overlays: [] };
          // DCMTK shows padding like any other value.
          const unpadded = { ...frame, padding: undefined, range: rangeOf(frame.pixels) };
          const { picture } = compose(unpadded, {
            options: bare,
            spatial,
            area: { rectangle, aspectRatio: 1 },
          });
          const oracle = dcmp2pgm(image, path, number, folder);
          expect([picture.columns, picture.rows]).toEqual([oracle.columns, oracle.rows]);
          expect(largestDifference(picture.data, oracle.data)).toBeLessThanOrEqual(1);
        }
      }
    },
  );

  test.each(['DISH_P07', 'OVLY_P01'])('%s is its result picture', async (name) => {
    const [ours, theirs] = [await rendered(name), await expected(name)];
    // The results' lettering is smoothed, and the images' is not.
    expect(pixelsWhere(ours, (i) => Math.abs(ours.data[i] - theirs.data[i]) > 160)).toEqual([]);
  });

  test.each(['DISH_P01', 'DISH_P04', 'DISH_P10'])(
    "%s is its result picture but for pixels on the shutter's edge",
    async (name) => {
      const [ours, theirs] = [await rendered(name), await expected(name)];
      const [shape] = (await pictures.state(cpi(name, '.pre'))).shutter.shapes;
      const toSegment = ([x, y], [x1, y1], [x2, y2]) => {
        const t = Math.min(
          1,
          Math.max(0, ((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2 || 1)),
        );
        return Math.hypot(x - x1 - t * (x2 - x1), y - y1 - t * (y2 - y1));
      };
      const toEdge = (point) =>
        shape.kind === 'rectangle'
          ? Infinity
          : shape.kind === 'circle'
            ? Math.abs(Math.hypot(point[0] - shape.x, point[1] - shape.y) - shape.radius)
            : Math.min(
                ...shape.vertices.map((vertex, i) => toSegment(point, vertex, shape.vertices.at(i - 1))),
              );
      const different = pixelsWhere(ours, (i) => Math.abs(ours.data[i] - theirs.data[i]) > 160);
      // The lettering in the middle is set differently in the result, so there the image itself is the judge.
      const inLettering = ([x, y]) => x > 220 && x < 292 && y > 200 && y < 305;
      expect(different.filter((point) => !inLettering(point) && toEdge(point) > 1)).toEqual([]);
      const { pixels } = await pictures.frame(cpi(name, '.dcm'), 1);
      const changed = pixelsWhere(ours, (i) => ours.data[i] !== pixels[i]);
      expect(changed.filter(([x, y]) => Math.hypot(x - 256, y - 256) < 20)).toEqual([]);
    },
  );

  // The standard leaves the curve of INTERPOLATED open.
  test.each([
    ['GRAN_P01', 2],
    ['GRAN_P05', 18],
    ['GRAN_P09', 2],
    ['GRAN_P14', 2],
    ['GRAN_P19', 3],
  ])('%s lies on its result picture within %d pixels', async (name, reach) => {
    const [ours, theirs] = [await rendered(name), await expected(name)];
    expect([strays(ours, theirs, reach), strays(theirs, ours, reach)]).toEqual([[], []]);
  });

  test('a curve passes through its points, and layers have their own greys', async () => {
    const curve = await rendered('GRAN_P05');
    const [{ points }] = (await pictures.state(cpi('GRAN_P05', '.pre'))).layers[0].annotations[0].value;
    for (const [x, y] of points) expect(curve.data[y * 512 + x]).toBeGreaterThan(100);
    expect((await rendered('GRAN_P19')).data[256 * 512 + 256]).toBe(127);
  });

  test.each(['TEAN_P01', 'TEAN_P05'])("%s's text lies in the box of its result picture", async (name) => {
    const box = lit(await expected(name));
    const [xs, ys] = [box.map(([x]) => x), box.map(([, y]) => y)];
    expectWithin(lit(await rendered(name)), [
      Math.min(...xs),
      Math.min(...ys),
      Math.max(...xs),
      Math.max(...ys),
    ]);
  });

  test('text is tied to its anchor, justified, and starts at the corner that its box names', async () => {
    const anchored = await rendered('TEAN_P11');
    expectWithin(lit(anchored), [180, 245, 385, 267]);
    expect(anchored.data[256 * 512 + 383]).toBeGreaterThan(100);

    const justified = lit(await rendered('TEAN_P13'));
    const top = justified.filter(([, y]) => y < 16).map(([x]) => x);
    expect([Math.min(...top) < 4, Math.max(...top) > 507]).toEqual([true, true]);
    const centred = justified.filter(([, y]) => y > 258).map(([x]) => x);
    expect(Math.abs((Math.min(...centred) + Math.max(...centred)) / 2 - 256)).toBeLessThan(3);

    const corners = lit(await rendered('TEAN_P14')).map(
      ([x, y]) => `${x > 256} ${y < 20 ? 'top' : y > 490 ? 'bottom' : y}`,
    );
    expect([...new Set(corners)].sort()).toEqual(['false bottom', 'false top', 'true bottom', 'true top']);
  });

  test.each([
    ['CPLX_P02', { frame: 1 }, 512, ['Frame #1']],
    ['CPLX_P02', { frame: 2 }, 1024, ['Frame #2']],
    ['CPLX_P03', { image: '_1.dcm' }, 512, ['Image #1']],
    ['CPLX_P03', { image: '_2.dcm', frame: 2 }, 1024, ['Image #2', 'Frame #2']],
    ['DISA_P03', {}, 1024, []],
    ['DISA_P04', {}, 1536, []],
    ['DISA_P05', {}, 1024, []],
  ])('%s %o shows the whole test pattern, square', async (name, which, side, texts) => {
    const [ours, pattern] = [await rendered(name, which), await expected('CPLX_P02')];
    expect([ours.width, ours.height]).toEqual([side, side]);
    const at = (i) =>
      ours.data[
        Math.floor(((i >> 9) + 0.5) * (side / 512)) * side + Math.floor(((i & 511) + 0.5) * (side / 512))
      ];
    const different = pixelsWhere(pattern, (i) => i >= 32 * 512 && Math.abs(at(i) - pattern.data[i]) > 100);
    expect(different.length / 512 ** 2).toBeLessThan(0.03);
    const frame = await pictures.frame(cpi(name, which.image ?? '.dcm'), which.frame ?? 1);
    const { shapes } = appearanceOf(await pictures.state(cpi(name, '.pre')), subjectOf(frame));
    expect(shapes.map(({ text }) => text)).toEqual(texts);
  });
});

describe('viewbox render --state', () => {
  const inSquare = (i) => [i % 32, i >> 5].every((at) => at >= 8 && at < 24);
  const [image, other, state] = writeObjects(join(folder, 'cli'), [
    ctSlice(1, {
      size: 32,
      SOPInstanceUID: '2.25.1',
      PixelData: words(range(1024, 0).map((i) => (inSquare(i) ? 65_535 : 0))),
    }),
    ctSlice(2),
    foreignState({
      ImageRotation: 90,
      DisplayedAreaSelectionSequence: [
        { DisplayedAreaTopLeftHandCorner: [1, 32], DisplayedAreaBottomRightHandCorner: [96, -95] },
      ],
      GraphicLayerSequence: [
        { GraphicLayer: 'L', GraphicLayerRecommendedDisplayCIELabValue: [35_579, 53_662, 50_858] },
      ],
      GraphicAnnotationSequence: [
        {
          GraphicLayer: 'L',
          TextObjectSequence: [
            {
              UnformattedTextValue: 'Όγκος',
              AnchorPointAnnotationUnits: 'DISPLAY',
              AnchorPoint: [0.25, 0.75],
            },
          ],
        },
      ],
      SpecificCharacterSet: 'ISO_IR 192',
    }),
  ]);
  const output = join(folder, 'out.png');
  const render = (...args) => viewbox(join(folder, 'library'), 'render', ...args, '-o', output);

  test('names the cause when the state does not fit, and writes nothing', async () => {
    expect(await render(other, '--state', state)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('does not reference this image'),
    });
    expect((await render(image, '--state', other)).stderr).toContain(
      'is not a grayscale or colour presentation state',
    );
    expect(existsSync(output)).toBe(false);
  });

  test('turns the displayed area and writes on it in the colour of the layer', async () => {
    expect(await render(image, '--state', state)).toMatchObject({ status: 0, stderr: '' });
    const png = decode(readFileSync(output));
    expect(png).toMatchObject({ width: 128, height: 96, channels: 3 });
    const white = pixelsWhere(png, (i) => png.data[i * 3 + 1] === 255);
    expect([white.length, white[0], white.at(-1)]).toEqual([256, [8, 8], [23, 23]]);
    expectWithin(
      pixelsWhere(png, (i) => png.data[i * 3] > 60 && png.data[i * 3 + 1] < 10),
      [35, 63, 85, 81],
    );
  });
});
