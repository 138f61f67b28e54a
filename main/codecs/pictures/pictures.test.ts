import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { decode } from 'fast-png';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { PictureError } from '#app/imaging/frame';
import { EIGHT_BITS, imageFile, RGB, shown } from '#app/imaging/testing/images';
import { unshowable } from '../../../e2e/hardening/oversized';
import { encodeJpegXl } from '../../../e2e/support/samples';
import { openDicomFile } from '../../base/files/dicom-file';
import { Pictures } from './pictures';

vi.mock('../../base/files/dicom-file', { spy: true });

const { NativeCodecs, Context } = createRequire(import.meta.url)('dcmjs-codecs');
await NativeCodecs.initializeAsync();

const folder = mkdtempSync(join(tmpdir(), 'viewbox-pictures-'));
const pictures = new Pictures();
afterAll(async () => {
  await pictures.close();
  rmSync(folder, { recursive: true });
});

let count = 0;
function save(bytes) {
  const path = join(folder, `${count++}.dcm`);
  writeFileSync(path, bytes);
  return path;
}

const SIZE = 32;
const wrap = (suffix, stream, attributes = {}) =>
  save(
    imageFile(
      [0],
      { Rows: SIZE, Columns: SIZE, ...attributes, PixelData: { fragments: [stream] } },
      `1.2.840.10008.1.2${suffix}`,
    ),
  );

function encode(method, values, options = {}, bitsStored = values.BYTES_PER_ELEMENT * 8) {
  const samplesPerPixel = values.length / SIZE ** 2;
  const context = new Context({
    width: SIZE,
    height: SIZE,
    bitsAllocated: values.BYTES_PER_ELEMENT * 8,
    bitsStored,
    samplesPerPixel,
    pixelRepresentation: Number(values instanceof Int16Array),
    planarConfiguration: 0,
    photometricInterpretation: samplesPerPixel === 3 ? 'RGB' : 'MONOCHROME2',
    decodedBuffer: new Uint8Array(values.buffer),
  });
  return NativeCodecs[method](context, options).getEncodedBuffer();
}

const fill = (Values, valueAt) => Values.from({ length: SIZE ** 2 }, (_, i) => valueAt(i));
const ramp = fill(Int16Array, (i) => ((i * 37) % 4000) - 2000);
const SIGNED = { PixelRepresentation: 1 };
const lossless = [
  ['.5', 'encodeRle'],
  ['.4.70', 'encodeJpeg'],
  ['.4.80', 'encodeJpegLs'],
  ['.4.90', 'encodeJpeg2000'],
  ['.4.201', 'encodeHtJpeg2000'],
];

describe('compressed frames', () => {
  test.each(lossless)('%s keeps signed values', async (suffix, method) => {
    const frame = await pictures.frame(wrap(suffix, encode(method, ramp), SIGNED), 1);
    expect(frame.pixels).toEqual(ramp);
    expect(frame.pixels.buffer.byteLength).toBe(ramp.byteLength);
    expect(frame.lossy).toBe(false);
  });

  test.each(lossless)('%s cut short is refused, and the next frame decodes', async (suffix, method) => {
    const stream = encode(method, ramp);
    for (const length of [10, stream.length >> 1])
      await expect(pictures.frame(wrap(suffix, stream.slice(0, length), SIGNED), 1)).rejects.toThrow(
        /^Its .* pixel data is damaged: .*\.$/,
      );
    expect((await pictures.frame(wrap(suffix, stream, SIGNED), 1)).pixels).toEqual(ramp);
  });

  test.each(lossless)(
    '%s with a byte changed is decoded at its stated size or refused',
    async (suffix, method) => {
      const stream = encode(method, ramp);
      await fc.assert(
        fc.asyncProperty(fc.nat(Math.min(stream.length - 1, 200)), fc.nat(255), async (at, value) => {
          const outcome = await pictures
            .frame(wrap(suffix, stream.with(at, value), SIGNED), 1)
            .catch((error) => error);
          if (outcome instanceof Error) expect(outcome).toBeInstanceOf(PictureError);
          else expect(outcome.pixels).toHaveLength(SIZE ** 2);
        }),
        { seed: 7, numRuns: 30 },
      );
    },
  );

  test('a JPEG stream that lacks only its end marker is whole', async () => {
    const stream = encode('encodeJpeg', ramp);
    const path = wrap('.4.70', stream.slice(0, stream.lastIndexOf(0xff)), SIGNED);
    expect((await pictures.frame(path, 1)).pixels).toEqual(ramp);
  });

  test('JPEG XL keeps signed values, and a damaged stream is refused', async () => {
    const stream = await encodeJpegXl(new Uint8Array(ramp.buffer), {
      width: SIZE,
      height: SIZE,
      bitsPerSample: 16,
    });
    await expect(pictures.frame(wrap('.4.110', stream.slice(0, 40), SIGNED), 1)).rejects.toThrow(
      /JPEG XL pixel data is damaged/,
    );
    expect((await pictures.frame(wrap('.4.110', stream, SIGNED), 1)).pixels).toEqual(ramp);
  });

  test.each([
    [32, 24],
    [600, 7],
    [9, 513],
  ])('JPEG XL of %i × %i decodes bare, in a box, and split over boxes', async (Columns, Rows) => {
    const values = Uint16Array.from({ length: Columns * Rows }, (_, i) => i);
    const whole = Buffer.from(
      await encodeJpegXl(new Uint8Array(values.buffer), { width: Columns, height: Rows, bitsPerSample: 16 }),
    );
    const code = whole.subarray(whole.indexOf(Buffer.of(0xff, 0x0a)));
    const box = (type, ...parts) => {
      const bytes = Buffer.concat([Buffer.from(`....${type}`), ...parts.map((part) => Buffer.from(part))]);
      bytes.writeUInt32BE(bytes.length);
      return bytes;
    };
    const opening = [box('JXL ', [13, 10, 0x87, 10]), box('ftyp', 'jxl \0\0\0\0jxl '), box('jxll', [10])];
    const parts = [
      box('jxlp', [0, 0, 0, 0], code.subarray(0, 3)),
      box('jxlp', [128, 0, 0, 1], code.subarray(3)),
    ];
    for (const stream of [[code], [...opening, box('jxlc', code)], [...opening, ...parts]]) {
      const { pixels } = await pictures.frame(wrap('.4.110', Buffer.concat(stream), { Rows, Columns }), 1);
      expect(pixels).toEqual(values);
    }
  });

  test('a stream of another size than the object states is refused', async () => {
    await expect(
      pictures.frame(wrap('.4.80', encode('encodeJpegLs', ramp), { Rows: 16 }), 1),
    ).rejects.toThrow('it holds 32 × 32 × 1 samples where the object states 32 × 16 × 1');
  });

  test.each(Object.keys(unshowable).filter((name) => /^(jpeg|rle)/.test(name)))(
    'a stream that claims more than it holds is refused: %s',
    async (name) => {
      const [make, words] = unshowable[name];
      await expect(pictures.frame(save(make(1)), 1)).rejects.toThrow(words);
    },
  );

  test('an 8-bit stream is read as such under a 16-bit label', async () => {
    const values = fill(Uint8Array, (i) => i);
    expect((await pictures.frame(wrap('.4.70', encode('encodeJpeg', values)), 1)).pixels).toEqual(values);
  });

  test('overshoot is clipped too where only the transfer syntax tells of loss', async () => {
    const stream = encode(
      'encodeJpeg2000',
      fill(Uint16Array, (i) => 4090 + (i % 20)),
    );
    const frame = await pictures.frame(wrap('.4.91', stream, { BitsStored: 12, HighBit: 11 }), 1);
    expect(frame.range).toEqual({ min: 4090, max: 4095 });
  });

  test('lossy overshoot stays white, and the stream alone is enough for the lossy notice', async () => {
    const stream = encode(
      'encodeJpegLs',
      fill(Uint16Array, (i) => (i % 3 ? 1023 : 1000 - (i % 50))),
      { lossy: true },
    );
    const frame = await pictures.frame(wrap('.4.81', stream, { BitsStored: 10, HighBit: 9 }), 1);
    expect(frame.range.min).toBeGreaterThan(900);
    expect(frame).toMatchObject({ lossy: true, range: { max: 1023 } });
  });
});

describe('colour is converted once', () => {
  const halves = (left, right) =>
    Uint8Array.from(
      { length: SIZE ** 2 * 3 },
      (_, i) => (Math.floor(i / 3) % SIZE < SIZE / 2 ? left : right)[i % 3],
    );
  const rgb = halves([0, 0, 0], [255, 0, 0]);
  const ybr = halves([0, 128, 128], [76, 85, 255]);

  async function expectBlackAndRed(path) {
    const values = shown(await pictures.frame(path, 1));
    expect(Math.max(...values.map((value, i) => Math.abs(value - rgb[i])))).toBeLessThanOrEqual(2);
  }

  test.each(lossless.slice(0, 3))('YBR_FULL in %s that claims to be planar', (suffix, method) =>
    expectBlackAndRed(
      wrap(suffix, encode(method, ybr), {
        ...RGB,
        PhotometricInterpretation: 'YBR_FULL',
        PlanarConfiguration: 1,
      }),
    ),
  );

  test.each(['RGB', 'YBR_FULL', 'YBR_FULL_422'])('a JFIF stream labelled %s', (PhotometricInterpretation) =>
    expectBlackAndRed(
      wrap('.4.50', encode('encodeJpeg', rgb, { lossy: true, quality: 100 }), {
        ...RGB,
        PhotometricInterpretation,
      }),
    ),
  );

  test.each(['YBR_RCT', 'RGB', 'YBR_FULL'])(
    'JPEG 2000 with a component transform, labelled %s',
    (PhotometricInterpretation) =>
      expectBlackAndRed(wrap('.4.90', encode('encodeJpeg2000', rgb), { ...RGB, PhotometricInterpretation })),
  );
});

describe('files', () => {
  const cine = (...values) => imageFile(values, { Columns: 1, NumberOfFrames: values.length });

  test('a multi-frame file is parsed once, and again when it changes', async () => {
    const path = save(cine(1, 2, 3));
    vi.mocked(openDicomFile).mockClear();
    const valueOf = async (number) => (await pictures.frame(path, number)).pixels[0];
    expect([...(await Promise.all([valueOf(1), valueOf(2)])), await valueOf(3)]).toEqual([1, 2, 3]);
    expect(openDicomFile).toHaveBeenCalledTimes(1);
    writeFileSync(path, cine(7, 8, 9, 10));
    expect(await valueOf(2)).toBe(8);
    rmSync(path);
    await expect(valueOf(2)).rejects.toThrow('Its file is missing.');
  });

  test('reading a small frame again gives the same values', async () => {
    const values = Array.from({ length: 3 * 20_000 * 3 }, (_, i) => [76, 85, 255][i % 3]);
    const path = save(
      imageFile(values, {
        ...RGB,
        PhotometricInterpretation: 'YBR_FULL',
        Columns: 20_000,
        NumberOfFrames: 3,
      }),
    );
    for (const number of [3, 3, 1, 3, 3])
      expect([...(await pictures.frame(path, number)).pixels.subarray(0, 3)]).toEqual([254, 0, 0]);
  });

  test('more files than are kept open can be read at once', async () => {
    const values = Array.from({ length: 30 }, (_, i) => i);
    const frames = await Promise.all(values.map((value) => pictures.frame(save(cine(0, value)), 2)));
    expect(frames.map(({ pixels }) => pixels[0])).toEqual(values);
  });

  test('a PNG has one pixel for each, stretched only to make them square', async () => {
    const png = async (attributes) =>
      decode(await pictures.png(save(imageFile([0, 51, 255], { ...EIGHT_BITS, ...attributes })), 1));
    expect(await png({})).toMatchObject({
      width: 3,
      height: 1,
      channels: 1,
      data: Uint8Array.of(0, 51, 255),
    });
    expect(await png({ PixelSpacing: [2, 1] })).toMatchObject({
      width: 3,
      height: 2,
      data: Uint8Array.of(0, 51, 255, 0, 51, 255),
    });
  });

  test('a thumbnail fits its size and keeps the shape', async () => {
    const path = save(imageFile([...ramp], { ...SIGNED, Rows: SIZE, PixelSpacing: [1, 2] }));
    expect(decode(await pictures.thumbnail(path, 1, 16))).toMatchObject({ width: 16, height: 8 });
  });

  test('pixels are the same across syntaxes, and differ by one value in the last frame', async () => {
    const plain = save(imageFile([...ramp], { ...SIGNED, Rows: SIZE }));
    expect(await pictures.samePixels(plain, wrap('.4.80', encode('encodeJpegLs', ramp), SIGNED))).toBe(true);
    expect(await pictures.samePixels(plain, plain)).toBe(true);
    expect(await pictures.samePixels(save(cine(1, 2, 3)), save(cine(1, 2, 4)))).toBe(false);
    expect(await pictures.samePixels(save(cine(1, 2)), save(cine(1, 2, 3)))).toBe(false);
  });

  test('bytes decide where pixels cannot be decoded', async () => {
    const video = (...parts) =>
      save(
        imageFile(
          [0],
          { PixelData: { fragments: parts.map((part) => Uint8Array.from(part)) } },
          '1.2.840.10008.1.2.4.102',
        ),
      );
    expect(await pictures.samePixels(video([1, 2, 3, 4]), video([1, 2], [3, 4]))).toBe(true);
    expect(await pictures.samePixels(video([1, 2, 3, 4]), video([1, 2, 3, 5]))).toBe(false);
    expect(await pictures.samePixels(video([1, 2, 3, 4]), video([1, 2]))).toBe(false);
  });
});
