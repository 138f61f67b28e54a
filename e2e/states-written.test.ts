import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { renderFrame } from '#app/imaging/pipeline';
import { bytes, frameIn, RGB, words } from '#app/imaging/testing/images';
import { appearanceOf, subjectOf } from '#app/objects/presentation/appearance';
import { compose } from '#app/objects/presentation/compose';
import { markup, savedFrame, stateOf, write } from '#app/objects/presentation/testing/states';
import { ctSlice, range } from './support/objects';
import { largestDifference } from './support/picture-oracle';
import { dcmp2pgm, errorsIn, tool } from './support/state-oracle';
import { temporaryFolder } from './support/viewbox';

const folder = temporaryFolder();
const SIZE = 32;
const ramp = range(SIZE * SIZE, 0).map((i) => i * 3);
const image = (attributes = {}) =>
  encodeFile(ctSlice(1, { size: SIZE, SOPInstanceUID: '2.25.1', PixelData: words(ramp), ...attributes }));
const window = (center, width, shape = 'LINEAR') => ({ kind: 'window', center, width, function: shape });
const table = (first, count, bits, entry) => ({
  LUTDescriptor: { vr: first < 0 ? 'SS' : 'US', value: [count, first, bits] },
  LUTData: words(range(count, 0).map(entry)),
});
const NO_RESCALE = { RescaleSlope: undefined, RescaleIntercept: undefined };
const SQUARES = { first: 0, bits: 12, entries: Uint16Array.from(range(256, 0), (i) => (i * i) / 16) };
const OVERLAY = {
  0x60000010: SIZE,
  0x60000011: SIZE,
  0x60000040: 'G',
  0x60000050: [1, 1],
  0x60000100: 1,
  0x60000102: 0,
  0x60003000: words(range(64).map((i) => (i === 9 ? 0xff : 0))),
};

function save(name, file) {
  writeFileSync(join(folder, name), file);
  return join(folder, name);
}

function expectValid(attributes, source) {
  const [state, original] = [save('state.dcm', encodeFile(attributes)), save('image.dcm', source)];
  expect(errorsIn(state)).toEqual([]);
  if (!attributes.ICCProfile) expect(tool('dcmpschk', state).output).toMatch(/Test passed/);
  return { state, original };
}

test.each([
  ['a rescaled CT', { RescaleIntercept: -1024 }, { voi: window(40, 1400) }],
  ['no window of its own', {}, {}],
  ['inverted', {}, { invert: true }],
  ['MONOCHROME1', { PhotometricInterpretation: 'MONOCHROME1' }, { voi: window(1500, 2000) }],
  ['MONOCHROME1, inverted', { PhotometricInterpretation: 'MONOCHROME1' }, { invert: true }],
  ['a sigmoid window', {}, { voi: window(1500, 2000, 'SIGMOID') }],
  [
    'a VOI table',
    { RescaleIntercept: -1024, VOILUTSequence: [table(-1024, 4096, 12, (i) => (i * i) / 4096)] },
    {},
  ],
  [
    'a modality table',
    { ...NO_RESCALE, ModalityLUTSequence: [table(0, 4096, 16, (i) => 40_000 - i * 9)] },
    {},
  ],
  ['an inverted presentation table', {}, { presentation: { kind: 'table', lut: SQUARES }, invert: true }],
  [
    'the second frame',
    {
      SOPClassUID: '1.2.840.10008.5.1.4.1.1.7.3',
      NumberOfFrames: 2,
      PixelData: words([...ramp, ...ramp.toReversed()]),
    },
    { frameNumber: 2 },
  ],
  ...[0, 90, 180, 270].flatMap((rotation) =>
    [false, true].map((flip) => [`turned ${rotation}, flip ${flip}`, {}, { spatial: { rotation, flip } }]),
  ),
])('a saved state is valid and looks the same here and in DCMTK: %s', (name, attributes, view) => {
  const source = image(attributes);
  const saved = savedFrame(source, view);
  const [written] = write([saved]);
  const { state, original } = expectValid(written, source);

  const frame = frameIn(source, saved.image.frameNumber);
  const seen = compose(frame, { ...saved, options: saved, shapes: [] }).picture;
  const reopened = compose(frame, appearanceOf(stateOf(written), subjectOf(frame))).picture;
  expect(new Set(seen.data).size).toBeGreaterThan(50);
  expect(largestDifference(reopened.data, seen.data)).toBeLessThanOrEqual(1);
  // dcmp2pgm takes every window for a linear one.
  if (name.includes('sigmoid')) return;
  expect(
    largestDifference(dcmp2pgm(original, state, frame.frameNumber, folder).data, seen.data),
  ).toBeLessThanOrEqual(2);
});

// prettier-ignore
const EVERY_KIND = [
  markup('text', [[3, 3]], { text: 'Grösse?\nSiehe oben' }),
  markup('arrow', [[4, 4], [12, 12]], { text: 'Here' }),
  markup('length', [[8, 8], [24, 8]]),
  markup('axes', [[1, 5], [9, 5], [4, 2], [4, 7]]),
  markup('ratio', [[1, 1], [9, 1], [1, 2], [5, 2]]),
  markup('angle', [[1, 9], [1, 1], [9, 1]]),
  markup('cobb', [[1, 1], [9, 2], [1, 9], [9, 7]]),
  markup('rectangle', [[8, 8], [24, 24]]),
  markup('ellipse', [[8, 8], [24, 14]]),
  markup('freeform', [[4, 4], [20, 6], [12, 20]], { closed: true }),
  markup('profile', [[2, 30], [30, 30]]),
  markup('probe', [[5.5, 5.5]]),
  markup('shutter-rectangle', [[2, 2], [30, 30]]),
  markup('shutter-circle', [[16, 16], [16, 31]]),
  markup('shutter-polygon', [[0, 0], [31, 0], [16, 31]]),
];

test.each([
  ['grayscale', {}],
  ['colour', { ...RGB, ...NO_RESCALE, PixelData: bytes(range(SIZE * SIZE * 3)) }],
])('a %s state with every markup is valid, and reopens with them', (_, attributes) => {
  const source = image({
    ...attributes,
    ...OVERLAY,
    SpecificCharacterSet: 'ISO_IR 100',
    PatientName: 'Müller^Test',
  });
  const saved = savedFrame(source, { markups: EVERY_KIND });
  const [written] = write([saved], 'Läsion 1');
  const { state } = expectValid(written, source);
  const dump = tool('dcmdump', '+L', state).output;
  for (const text of ['ISO_IR 100', 'Müller^Test', '16.0 mm', '256.0 mm²', '[LASION 1]'])
    expect(dump).toContain(text);

  const frame = frameIn(source);
  const reopened = stateOf(written);
  expect(reopened.markups).toEqual(EVERY_KIND);
  expect(renderFrame(frame, appearanceOf(reopened, subjectOf(frame)).options)).toEqual(
    renderFrame(frame, { voi: saved.voi, shutter: saved.shutter }),
  );
});

// dcmpschk is no judge here: it takes every text for a single-byte one, and refuses the bytes 80 to 9F of UTF-8.
test("text that the image's character set lacks moves the whole state to UTF-8", () => {
  const source = image({ SpecificCharacterSet: 'ISO_IR 100', PatientName: 'Müller^Test' });
  const markups = [markup('text', [[3, 3]], { text: 'Όγκος\n腫瘍' })];
  const [written] = write([savedFrame(source, { markups })]);
  const state = save('state.dcm', encodeFile(written));
  expect(errorsIn(state)).toEqual([]);
  const dump = Buffer.from(tool('dcmdump', '+L', state).output, 'latin1').toString();
  for (const text of ['ISO_IR 192', 'Müller^Test', 'Όγκος', '腫瘍']) expect(dump).toContain(text);
  expect(stateOf(written).markups).toEqual(markups);
});

test('a foreign state without a rescale windows stored values, as it does in DCMTK', () => {
  const source = image({ RescaleIntercept: -1024 });
  const [written] = write([savedFrame(source, { voi: window(1500, 2000) })]);
  const bare = { ...written, ...NO_RESCALE, RescaleType: undefined };
  const { state, original } = expectValid(bare, source);
  const frame = frameIn(source);
  const { data } = renderFrame(frame, appearanceOf(stateOf(bare), subjectOf(frame)).options);
  expect(data[500]).toBe(128);
  expect(largestDifference(dcmp2pgm(original, state, 1, folder).data, data)).toBeLessThanOrEqual(1);
});

test('a bitmap shutter and the overlays of an earlier state are carried into a valid one', () => {
  const source = image();
  const [plane] = frameIn(image(OVERLAY)).overlays;
  const shutter = { shapes: [{ kind: 'bitmap', overlay: plane }], value: 1 };
  const overlays = [{ ...plane, group: 0x6002, top: 2, colour: [255, 0, 0] }];
  const saved = savedFrame(source, { shutter, overlays });
  const [written] = write([saved]);
  expectValid(written, source);
  const frame = frameIn(source);
  expect(renderFrame(frame, appearanceOf(stateOf(written), subjectOf(frame)).options)).toEqual(
    renderFrame(frame, saved),
  );
});

test("a colour state's profile is sRGB to Little CMS", (context) => {
  const [written] = write([savedFrame(image({ ...RGB, PixelData: bytes(range(SIZE * SIZE * 3)) }))]);
  const profile = save('profile.icc', parseFile(encodeFile(written)).dataSet.bytes('ICCProfile'));
  if (tool('/usr/bin/python3', '-c', 'from PIL import ImageCms').status !== 0) context.skip();
  const script = `import sys
from PIL import Image, ImageCms
print(list(ImageCms.profileToProfile(Image.new('RGB', (1, 1), (200, 90, 30)), sys.argv[1], ImageCms.createProfile('sRGB')).getpixel((0, 0))))`;
  expect(
    largestDifference(JSON.parse(tool('/usr/bin/python3', '-c', script, profile).output), [200, 90, 30]),
  ).toBeLessThanOrEqual(1);
});
