import fc from 'fast-check';
import { expect, test } from 'vitest';
import { finish } from '../base/work';
import { reduced, renderOnGrid, renderPart } from './part';
import { renderFrame } from './pipeline';
import { resample } from './resample';

const [COLUMNS, ROWS] = [60, 300];
const noise = (length, top) =>
  Array.from({ length }, (_, i) => (Math.imul(i + 1, 2_654_435_761) >>> 8) % top);
const overlay = {
  group: 0x6000,
  columns: 16,
  rows: 16,
  left: 20,
  top: 120,
  bits: Uint8Array.from(noise(32, 256)),
};
const grey = {
  ...{
    columns: COLUMNS,
    rows: ROWS,
    kind: 'grey',
    bitsStored: 12,
    range: { min: -50, max: 949 },
    aspectRatio: 1,
  },
  pixels: Int16Array.from(noise(COLUMNS * ROWS, 1000), (value) => value - 50),
  modalityTransform: { kind: 'rescale', slope: 2, intercept: -100 },
  vois: [{ kind: 'window', center: 500, width: 900, function: 'LINEAR' }],
  overlays: [],
};
const shapes = [
  { kind: 'circle', x: 30, y: 150, radius: 120 },
  { kind: 'rectangle', left: 6, top: 12, right: 53, bottom: 287 },
  {
    kind: 'polygon',
    vertices: [
      [0, 0],
      [200, 10],
      [20, 299],
    ],
  },
];
const cases = {
  grey: [grey, {}],
  'inverted and padded': [{ ...grey, padding: { min: -50, max: 0 } }, { invert: true }],
  'with shutters and an overlay': [{ ...grey, overlays: [overlay], shutter: { shapes, value: 0.5 } }, {}],
  "with a state's coloured overlay": [grey, { overlays: [{ ...overlay, colour: [255, 0, 0] }] }],
  colour: [
    {
      ...grey,
      kind: 'rgb',
      bitsStored: 8,
      vois: [],
      range: { min: 0, max: 255 },
      pixels: Uint8Array.from(noise(3 * COLUMNS * ROWS, 256)),
      modalityTransform: { kind: 'rescale', slope: 1, intercept: 0 },
    },
    {},
  ],
};
const span = (length) =>
  fc.tuple(fc.nat(length - 1), fc.nat(length - 1)).map(([a, b]) => [Math.min(a, b), Math.abs(a - b) + 1]);

test.each(Object.entries(cases))(
  'any part of a picture is that part of the whole: %s',
  (_, [frame, options]) => {
    const { data, channels } = renderFrame(frame, options);
    fc.assert(
      fc.property(span(COLUMNS), span(ROWS), ([left, columns], [top, rows]) => {
        const lines = Array.from({ length: rows }, (_, y) => ((top + y) * COLUMNS + left) * channels);
        const expected = Buffer.concat(lines.map((at) => data.subarray(at, at + columns * channels)));
        return expected.equals(renderPart(frame, options, { left, top, columns, rows }).data);
      }),
      { seed: 17, numRuns: 60 },
    );
  },
);

test.each(Object.entries(cases))(
  'a picture drawn in bands is the whole one reduced: %s',
  (_, [frame, options]) => {
    const [columns, rows] = [27, 135];
    const grid = { left: 0, top: 0, columns, rows, across: COLUMNS / columns, down: ROWS / rows };
    expect(finish(renderOnGrid(frame, options, grid))).toEqual(
      resample(renderFrame(frame, options), columns, rows),
    );
  },
);

test('a draft keeps the tones, the shutter and every bit of an overlay in their places', () => {
  const ramp = Int16Array.from({ length: COLUMNS * ROWS }, (_, i) => Math.floor(i / COLUMNS) + 200);
  const dot = { ...overlay, left: 21, bits: Uint8Array.of(1) };
  const frame = { ...grey, pixels: ramp, overlays: [dot], shutter: { shapes: [shapes[1]], value: 0 } };
  const exact = resample(renderFrame(frame, { overlays: false }), 20, 100).data;
  exact[40 * 20 + 7] = 255;
  const draft = renderFrame(...reduced(frame, {}, 3)).data;
  expect(Math.max(...draft.map((value, i) => Math.abs(value - exact[i])))).toBeLessThanOrEqual(1);
});
