import { deflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { readFrame } from '#app/imaging/read-frame';
import { imageFile, RGB } from '#app/imaging/testing/images';
import { encodeJpeg2000 } from '#native/codecs/jpeg-family';
import { encodeRle } from '#native/codecs/rle';
import { transcodeDataSet } from '../transcode/transcode';
import { decodeFrame } from '#native/codecs/decode-frame';

const ONE_BIT = { BitsAllocated: 1, BitsStored: 1, HighBit: 0 };
const even = (bytes) => Uint8Array.from([...bytes, ...(bytes.length % 2 ? [0] : [])]);
const fileOf = (suffix, frames, attributes) =>
  parseFile(
    imageFile(
      [0],
      { NumberOfFrames: frames.length, ...attributes, PixelData: { fragments: frames.map(even) } },
      `1.2.840.10008.1.2${suffix}`,
    ),
  );
const valuesOf = async (file, number = 1) => [...(await decodeFrame(readFrame(file, number))).pixels];

async function converted(file) {
  const chunks = await Array.fromAsync(await transcodeDataSet(file, EXPLICIT_LITTLE_ENDIAN));
  return parseFile(Buffer.concat(chunks));
}

const cases = [
  [
    'signed words',
    { Columns: 2, PixelRepresentation: 1 },
    [
      [1, 0, 2, 0],
      [255, 255, 0, 1],
    ],
    [-1, 256],
  ],
  ['colour planes', { ...RGB, Columns: 2, PlanarConfiguration: 1 }, [[1, 2, 3, 4, 5, 6]], [1, 3, 5, 2, 4, 6]],
  [
    'shared chroma',
    { ...RGB, Columns: 2, PhotometricInterpretation: 'YBR_FULL_422' },
    [[10, 20, 128, 128]],
    [10, 10, 10, 20, 20, 20],
  ],
  [
    'bits that end within a byte',
    { ...ONE_BIT, Columns: 5 },
    [[0b11111], [0b00001], [0b10110]],
    [0, 1, 1, 0, 1],
  ],
];

test.each(
  cases.flatMap((one) => [
    ['.1.98', ...one],
    ['.8.1', ...one],
  ]),
)('syntax %s with %s is shown and converted', async (suffix, _, attributes, frames, last) => {
  const streams = frames.map((cells) => (suffix === '.8.1' ? deflateRawSync(Uint8Array.from(cells)) : cells));
  const file = fileOf(suffix, streams, attributes);
  expect(await valuesOf(file, frames.length)).toEqual(last);
  expect(await valuesOf(await converted(file), frames.length)).toEqual(last);
});

test.each([
  ['.1.98', [1, 2], /needs 8 bytes, and has 2/],
  ['.8.1', deflateRawSync(new Uint8Array(2 ** 20)), /more than its frame/],
  ['.8.1', [255, 255], /damaged/],
])('a frame of %s that does not fit is refused', (suffix, stream, words) =>
  expect(valuesOf(fileOf(suffix, [stream], { Columns: 4 }))).rejects.toThrow(words),
);

const bits = Array.from({ length: 24 }, (_, i) => Number(i % 8 === 1));
test.each([
  ['packed', [2, 2, 2]],
  ['one to a byte', bits],
])('one-bit RLE is read when its samples are %s', async (_, cells) => {
  const stream = encodeRle({
    bytes: Uint8Array.from(cells),
    columns: cells.length,
    rows: 1,
    samples: 1,
    bitsAllocated: 8,
  });
  const file = fileOf('.5', [stream], { ...ONE_BIT, Columns: 24 });
  expect([await valuesOf(file), await valuesOf(await converted(file))]).toEqual([bits, bits]);
});

test('JPEG 2000 part 2 is shown unless its stream needs an extension', async () => {
  const shape = {
    columns: 32,
    rows: 32,
    samples: 1,
    bitsAllocated: 16,
    precision: 16,
    signed: false,
    transformed: false,
  };
  const stream = await encodeJpeg2000({ ...shape, bytes: new Uint8Array(2048).fill(1) });
  const read = (bytes) => valuesOf(fileOf('.4.92', [bytes], { Columns: 32, Rows: 32 }));
  expect(await read(stream)).toEqual(Array(1024).fill(257));
  await expect(read(stream.with(6, 0x81))).rejects.toThrow(
    'multi-component coding, which Viewbox cannot decode',
  );
});
