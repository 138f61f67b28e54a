import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { NotDicomError } from '#app/dicom/errors';
import { renderFrame } from '#app/imaging/pipeline';
import decoderPath from '#main/codecs/pictures/decode-worker?modulePath';
import { DecoderPool } from '#main/codecs/pictures/decoder-pool';
import { Pictures } from '#main/codecs/pictures/pictures';
import { filesUnder, hasPydicomData, hasSharedData, pydicomData, sharedData } from './support/data';
import * as oracle from './support/picture-oracle';
import { RAMP_SIZE, rampValue, writeRamps } from './support/samples';

/** Set it to check every slice and frame, not a few of each series. */
const everything = Boolean(process.env.VIEWBOX_ALL_PICTURES);

const folder = mkdtempSync(join(tmpdir(), 'viewbox-pictures-'));
const pictures = new Pictures(new DecoderPool({ path: decoderPath, threads: 1 }));
afterAll(async () => {
  await pictures.close();
  rmSync(folder, { recursive: true });
});

const refusals = {
  'image-without-pixel-data.dcm': /no pixel data/,
  'private-compression-elscint.dcm': /private compression/,
  'JPEG2000-embedded-sequence-delimiter.dcm': /JPEG 2000 pixel data is damaged/,
  'MR_truncated.dcm': /truncated/,
  'rtplan_truncated.dcm': /truncated/,
  'meta_missing_tsyntax.dcm': /rows and columns/,
  'nested_priv_SQ.dcm': /rows and columns/,
};

/** What the judges need to be told before they can read a file. */
const help = {
  'acr-nema-mr.dcm': { insert: { PhotometricInterpretation: 'MONOCHROME2' } },
  // YCbCr streams labelled RGB.
  'jpeg-extended-rgb-bad-ds.dcm': { options: ['+cg'] },
  'SC_rgb_jpeg_lossy_gdcm.dcm': { options: ['+cg'] },
  // Implicit VR under an explicit transfer syntax.
  'SC_rgb_jpeg.dcm': { tool: 'gdcm', syntax: '1.2.840.10008.1.2.4.50' },
};

/** Each has a test of its own below. */
const apart = ['jpegxl-lossless.dcm', 'us-palette-segmented.dcm'];

const endsAndMiddle = (items) => [...new Set([items[0], items[items.length >> 1], items.at(-1)])];

function candidates(root) {
  const files = filesUnder(root).filter(
    (path) => !/\.(pyc?|txt|json|tsv|dump|gz|png|jpg|xml|icc)$/i.test(path),
  );
  const long = /series\/(?!enhanced)|discs|dicomdirtests/;
  return [...Map.groupBy(files, dirname)]
    .flatMap(([parent, paths]) => (long.test(parent) && !everything ? endsAndMiddle(paths) : paths))
    .filter((path) => !apart.includes(basename(path)))
    .map((path) => [relative(root, path), path]);
}

/** PS3.3 C.7.6.3.1.2. */
const ybrOf = (r, g, b) => [
  0.299 * r + 0.587 * g + 0.114 * b,
  -0.1687 * r - 0.3313 * g + 0.5 * b + 128,
  0.5 * r - 0.4187 * g - 0.0813 * b + 128,
];

function expectColourOf(rgb, ybr) {
  let largest = 0;
  for (let i = 0; i < rgb.length; i += 3) {
    const colour = [rgb[i], rgb[i + 1], rgb[i + 2]];
    // A clipped channel cannot be converted back.
    if (colour.includes(0) || colour.includes(255)) continue;
    largest = Math.max(largest, oracle.largestDifference(ybrOf(...colour), ybr.subarray(i, i + 3)));
  }
  expect(largest).toBeLessThan(0.51);
}

/** DCMTK reads neither windows nor per-frame rescales from functional groups. */
function liftFunctionalGroups(plain, found, number, count) {
  const own = Object.entries(found).map(([key, values]) => [
    key,
    values[values.length === count ? number - 1 : 0],
  ]);
  if (own.length > 0) oracle.modify(plain, Object.fromEntries(own));
}

async function judge(path) {
  const first = await pictures.frame(path, 1);
  const { insert, syntax, ...how } = help[basename(path)] ?? {};
  const plain = oracle.decompress(
    path,
    syntax ?? oracle.dump(path, 'TransferSyntaxUID').TransferSyntaxUID,
    folder,
    how,
  );
  if (insert) oracle.modify(plain, insert);
  const tags = oracle.dump(
    plain,
    'PhotometricInterpretation',
    'PerFrameFunctionalGroupsSequence',
    'FloatPixelData',
  );
  const tones = oracle.dumpAll(plain, 'WindowCenter', 'WindowWidth', 'RescaleSlope', 'RescaleIntercept');
  const numbers = Array.from({ length: first.frameCount }, (_, i) => i + 1);

  for (const number of everything ? numbers : endsAndMiddle(numbers)) {
    const frame = await pictures.frame(path, number);
    const ybr = tags.PhotometricInterpretation.startsWith('YBR_FULL');
    if (tags.PhotometricInterpretation !== 'YBR_FULL_422') {
      // GDCM widens BitsStored to hold what lossy coding overshoots.
      const highest = frame.lossy ? 2 ** frame.bitsStored - 1 : Infinity;
      const stored = oracle.storedValues(plain, number, folder).map((value) => Math.min(value, highest));
      if (ybr) expectColourOf(frame.pixels, stored);
      else
        expect(oracle.largestDifference(frame.pixels, stored)).toBeLessThanOrEqual(
          frame.lossy && frame.kind === 'rgb' ? 1 : 0,
        );
    }

    // dcm2pnm draws neither shutters nor supplemental palettes.
    const shown = renderFrame(frame.kind === 'grey' ? { ...frame, palette: undefined } : frame, {
      shutter: false,
    });
    if (tags.FloatPixelData) {
      const values = oracle.storedValues(plain, number, folder);
      const [min, max] = [-0.5, 0.5].map(
        (side) => Number(tones.WindowCenter[0]) + side * tones.WindowWidth[0],
      );
      expect(
        oracle.largestDifference(
          shown.data,
          values.map((value) => ((value - min) / (max - min)) * 255),
        ),
      ).toBeLessThan(1);
      continue;
    }
    if (tags.PerFrameFunctionalGroupsSequence) liftFunctionalGroups(plain, tones, number, first.frameCount);
    const voi = oracle.dump(plain, 'VOILUTSequence', 'WindowWidth');
    const options =
      frame.kind !== 'grey'
        ? []
        : voi.VOILUTSequence
          ? ['+Wl', '1']
          : parseFloat(voi.WindowWidth) > 0
            ? ['+Wi', '1']
            : frame.suv?.factor
              ? ['+Ww', String(3 / frame.suv.factor + 0.5), String(6 / frame.suv.factor + 1)]
              : ['+Wm'];
    // DCMTK truncates each term of its YBR conversion, which has been checked exactly above.
    const allowed = tags.PhotometricInterpretation === 'YBR_FULL' ? 2 : 1;
    expect(
      oracle.largestDifference(shown.data, oracle.displayValues(plain, number, folder, options)),
    ).toBeLessThanOrEqual(allowed);
  }
}

async function check(_name, path) {
  const refusal = refusals[basename(path)];
  if (refusal) return expect(pictures.frame(path, 1)).rejects.toThrow(refusal);
  // DCMTK misreads these, whose 32-bit samples are reversed whole, so their little-endian twins judge.
  if (basename(path).startsWith('rtdose_expb')) {
    const twin = await pictures.frame(path.replace('_expb', ''), 1);
    return expect((await pictures.frame(path, 1)).pixels).toEqual(twin.pixels);
  }
  const error = await pictures.frame(path, 1).then(
    () => undefined,
    (reason) => reason,
  );
  if (error instanceof NotDicomError || /^It (is not an image|has no pixel data)/.test(error?.message))
    return expect(oracle.dump(path, 'PixelData')).toEqual({});
  await judge(path);
}

describe.skipIf(!hasSharedData)('the shared data', () => {
  test.each(hasSharedData ? candidates(sharedData) : [])('%s agrees with DCMTK or GDCM', check);

  test('JPEG XL gives the values that libjxl’s djxl gave', async () => {
    const { pixels } = await pictures.frame(join(sharedData, 'syntaxes/jpegxl-lossless.dcm'), 1);
    expect(createHash('sha256').update(pixels).digest('hex')).toBe(
      'e5357afb62bb2b2d2a43327329ee653d73d8ae2ae42c88f5895eed7705d23046',
    );
  });

  test('a segmented palette agrees with GDCM', async () => {
    const path = join(sharedData, 'pixels/us-palette-segmented.dcm');
    const frame = await pictures.frame(path, 1);
    expect(oracle.largestDifference(frame.pixels, oracle.storedValues(path, 1, folder))).toBe(0);
    const rgb = oracle.storedValues(oracle.applyPalette(path, folder), 1, folder);
    expect(
      oracle.largestDifference(
        renderFrame(frame).data,
        rgb.map((value) => value / 257),
      ),
    ).toBeLessThan(1);
  });

  test('one slice has the same pixels in every lossless syntax, and in no lossy one', async () => {
    const same = (name) =>
      pictures.samePixels(...['explicit-le', name].map((one) => join(sharedData, `syntaxes/ct-${one}.dcm`)));
    for (const name of [
      'deflate',
      'explicit-be',
      'implicit-le',
      'j2k-lossless',
      'jpeg-lossless-57',
      'jpeg-lossless-70',
      'jpegls-lossless',
      'rle',
    ])
      expect(await same(name), name).toBe(true);
    for (const name of ['j2k-lossy', 'jpeg-baseline', 'jpegls-near'])
      expect(await same(name), name).toBe(false);
  });
});

describe.skipIf(!hasPydicomData)('pydicom’s samples', () => {
  test.each(hasPydicomData ? candidates(pydicomData) : [])('%s agrees with DCMTK or GDCM', check);
});

test('a ramp survives every compressed syntax', async () => {
  const expected = Array.from({ length: RAMP_SIZE ** 2 }, (_, i) => rampValue(i % RAMP_SIZE));
  for (const { path, name, lossless, transferSyntaxUid, sopInstanceUid } of await writeRamps(
    join(folder, 'with space'),
  )) {
    const frame = await pictures.frame(path, 1);
    expect(oracle.dump(path, 'TransferSyntaxUID').TransferSyntaxUID).toBe(transferSyntaxUid);
    expect(oracle.largestDifference(renderFrame(frame).data, expected), name).toBeLessThanOrEqual(
      lossless ? 0 : 1,
    );
    expect(frame).toMatchObject({ lossy: !lossless, sopInstanceUid });
  }
});
