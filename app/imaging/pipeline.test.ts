import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { tagInGroup } from '../dicom/dictionary';
import { defaultVoi, renderDeepFrame } from './pipeline';
import { expandSegments } from './read-luts';
import { resample, squareSize } from './resample';
import { bytes, EIGHT_BITS, frameOf, RGB, shown, TWELVE_BITS, words } from './testing/images';
import { applyModality } from './tones';

const descriptor = (...value) => ({ vr: 'US', value });

describe('polarity', () => {
  const radiograph = {
    ...TWELVE_BITS,
    PhotometricInterpretation: 'MONOCHROME1',
    WindowCenter: 2048,
    WindowWidth: 4096,
  };

  test('MONOCHROME1 is inverted after its window, and the user inverts on top of that', () => {
    const frame = frameOf([0, 1024, 4095], radiograph);
    expect(shown(frame)).toEqual([255, 191, 0]);
    expect(shown(frame, { invert: true })).toEqual([0, 64, 255]);
    expect(shown(frame)).toEqual([255, 191, 0]);
    expect(shown(frameOf([0, 1024, 4095], { ...radiograph, WindowCenter: 512, WindowWidth: 1024 }))).toEqual([
      255, 0, 0,
    ]);
  });

  test.each([
    ['MONOCHROME1', 'INVERSE', 255],
    ['MONOCHROME1', 'IDENTITY', 255],
    ['MONOCHROME2', 'INVERSE', 255],
    ['MONOCHROME2', 'IDENTITY', 0],
  ])(
    '%s with shape %s shows the lowest value as %i',
    (PhotometricInterpretation, PresentationLUTShape, grey) => {
      expect(shown(frameOf([0, 9], { PhotometricInterpretation, PresentationLUTShape }))[0]).toBe(grey);
    },
  );

  test('a given presentation transform takes over from the file’s polarity', () => {
    const frame = frameOf([0, 4095], radiograph);
    expect(shown(frame, { presentation: { kind: 'identity' } })).toEqual([0, 255]);
    const lut = { first: 0, bits: 8, entries: Uint16Array.of(10, 20, 30) };
    expect(shown(frame, { presentation: { kind: 'table', lut } })).toEqual([10, 30]);
  });
});

describe('windows and tables', () => {
  const curve = {
    LUTDescriptor: descriptor(4096, 0, 16),
    LUTExplanation: 'NORMAL',
    LUTData: words(Array.from({ length: 4096 }, (_, i) => Math.round(65535 * (i / 4095) ** 2))),
  };

  test('a VOI table is the default, and a window can be chosen instead', () => {
    const frame = frameOf([0, 2048, 4095], {
      ...TWELVE_BITS,
      VOILUTSequence: [curve],
      WindowCenter: 2048,
      WindowWidth: 4096,
    });
    expect(defaultVoi(frame)).toMatchObject({ kind: 'table', explanation: 'NORMAL' });
    expect(shown(frame)).toEqual([0, 64, 255]);
    expect(shown(frame, { voi: frame.vois[1] })).toEqual([0, 128, 255]);
  });

  test('a fractional slope stays in floating point', () => {
    const frame = frameOf([0, 5025, 10000], {
      RescaleSlope: 0.01,
      RescaleIntercept: 0,
      WindowCenter: 50,
      WindowWidth: 100,
    });
    expect(applyModality(frame.modalityTransform, frame.pixels[1])).toBeCloseTo(50.25, 10);
    expect(shown(frame)).toEqual([0, 129, 255]);
  });

  test.each([
    ['LINEAR', 4, [0, 85, 170, 255, 255]],
    ['LINEAR', 1, [0, 0, 255, 255, 255]],
    ['LINEAR', 0.5, [0, 0, 128, 255, 255]],
    ['LINEAR_EXACT', 4, [0, 64, 128, 191, 255]],
    ['SIGMOID', 4, [30, 69, 128, 186, 225]],
  ])('%s at width %f', (VOILUTFunction, WindowWidth, greys) => {
    expect(shown(frameOf([8, 9, 10, 11, 12], { WindowCenter: 10, WindowWidth, VOILUTFunction }))).toEqual(
      greys,
    );
  });

  test('with no usable window the range is shown, without padding, whatever the padding’s VR', () => {
    const frame = frameOf([-2000, -1990, 100, 150, 200], {
      PixelRepresentation: 1,
      PixelPaddingValue: { vr: 'US', value: 65536 - 2000 },
      PixelPaddingRangeLimit: -1990,
      WindowCenter: 0,
      WindowWidth: 0,
    });
    expect(frame.range).toEqual({ min: 100, max: 200 });
    expect(shown(frame)).toEqual([0, 0, 0, 128, 255]);
  });

  test('a table starts below zero when the rescale can give negative values', () => {
    const VOILUTSequence = [{ LUTDescriptor: descriptor(3, 65535, 8), LUTData: words([0, 100, 255]) }];
    expect(
      shown(
        frameOf([0, 1023, 1024, 1025, 2000], { RescaleIntercept: -1024, RescaleSlope: 1, VOILUTSequence }),
      ),
    ).toEqual([0, 0, 100, 255, 255]);
  });

  test('a modality table comes before the window, except the one that undoes an XA image’s logarithm', () => {
    const attributes = {
      ModalityLUTSequence: [{ LUTDescriptor: descriptor(3, 0, 16), LUTData: words([255, 7, 0]) }],
      PixelIntensityRelationship: 'LOG',
      WindowCenter: 128,
      WindowWidth: 256,
    };
    expect(shown(frameOf([0, 1, 2], attributes))).toEqual([255, 7, 0]);
    expect(shown(frameOf([0, 1, 2], { ...attributes, SOPClassUID: '1.2.840.10008.5.1.4.1.1.12.1' }))).toEqual(
      [0, 1, 2],
    );
  });

  test('film gets 12 bits', () => {
    const frame = frameOf([0, 1, 2049, 4095], { ...TWELVE_BITS, WindowCenter: 2048, WindowWidth: 4096 });
    expect([...renderDeepFrame(frame, 12).data]).toEqual([0, 1, 2049, 4095]);
  });

  test('any values, rescale and window give the standard’s grey level', () => {
    const values = fc.array(fc.integer({ min: -32768, max: 32767 }), { minLength: 1, maxLength: 20 });
    const whole = (min, max) => fc.integer({ min, max });
    fc.assert(
      fc.property(
        values,
        fc.constantFrom(-2, 0.25, 1, 3),
        whole(-2000, 2000),
        whole(-9000, 9000),
        whole(2, 70000),
        (stored, m, b, c, w) => {
          const frame = frameOf(stored, {
            PixelRepresentation: 1,
            RescaleSlope: m,
            RescaleIntercept: b,
            WindowCenter: c,
            WindowWidth: w,
          });
          shown(frame).forEach((grey, i) => {
            const exact = Math.min(255, Math.max(0, ((stored[i] * m + b - (c - 0.5)) / (w - 1) + 0.5) * 255));
            expect(Math.abs(grey - exact)).toBeLessThan(0.501);
          });
        },
      ),
      { seed: 1 },
    );
  });
});

describe('colour', () => {
  const palette = (first, bits, ...tables) =>
    Object.fromEntries(
      ['Red', 'Green', 'Blue'].flatMap((colour, i) => [
        [`${colour}PaletteColorLookupTableDescriptor`, descriptor(2, first, bits)],
        [`${colour}PaletteColorLookupTableData`, words(tables[i])],
      ]),
    );

  test.each([
    ['16-bit', palette(5, 16, [65535, 0], [0, 0x8080], [0, 65535])],
    ['8-bit, packed', palette(5, 8, [0x00ff], [0x8000], [0xff00])],
    ['8-bit, one to a word', palette(5, 8, [255, 0], [0, 128], [0, 255])],
    ['8-bit, declared as 16', palette(5, 16, [255, 0], [0, 128], [0, 255])],
    ['16-bit, declared as 8', palette(5, 8, [65535, 0], [0, 0x8080], [0, 65535])],
  ])('a palette that is %s', (_, tables) => {
    const frame = frameOf([0, 9], { ...EIGHT_BITS, PhotometricInterpretation: 'PALETTE COLOR', ...tables });
    expect(shown(frame)).toEqual([255, 0, 0, 0, 128, 255]);
  });

  test('a supplemental palette colours only the values that it maps', () => {
    const tables = palette(100, 16, [65535, 0], [0, 65535], [0, 0]);
    const frame = frameOf([0, 99, 100, 101], { PixelPresentation: 'COLOR', ...tables });
    expect(shown(frame)).toEqual([0, 0, 0, 255, 255, 255, 255, 0, 0, 0, 255, 0]);
  });

  test('discrete, linear and indirect segments expand', () => {
    expect([...expandSegments(Uint16Array.of(0, 2, 5, 10, 1, 2, 30, 2, 1, 0, 0), 6)]).toEqual([
      5, 10, 20, 30, 5, 10,
    ]);
    expect(() => expandSegments(Uint16Array.of(2, 1, 0, 0), 6)).toThrow(/palette is damaged/);
  });

  test.each([
    ['RGB', 0, [0, 0, 0, 254, 0, 0]],
    ['RGB', 1, [0, 254, 0, 0, 0, 0]],
    ['YBR_FULL', 0, [0, 128, 128, 76, 85, 255]],
    ['YBR_FULL', 1, [0, 76, 128, 85, 128, 255]],
    ['YBR_FULL_422', 0, [0, 128, 128, 76, 85, 255]],
    ['YBR_PARTIAL_422', 0, [16, 128, 128, 81, 90, 240]],
    ['HSV', 0, [0, 0, 0, 0, 255, 254]],
  ])(
    '%s with planar configuration %i shows black and red',
    (PhotometricInterpretation, PlanarConfiguration, values) => {
      expect(shown(frameOf(values, { ...RGB, PhotometricInterpretation, PlanarConfiguration }))).toEqual([
        0, 0, 0, 254, 0, 0,
      ]);
    },
  );

  test('two pixels of 4:2:2 share their chroma', () => {
    const frame = frameOf([0, 200, 128, 128], {
      ...RGB,
      PhotometricInterpretation: 'YBR_FULL_422',
      Columns: 2,
    });
    expect(shown(frame)).toEqual([0, 0, 0, 200, 200, 200]);
  });
});

describe('overlays and shutters', () => {
  const overlay = (attributes) =>
    Object.fromEntries(Object.entries(attributes).map(([key, value]) => [tagInGroup(key, 0x6002), value]));
  const drawing = (frame, options = {}) =>
    shown(frame, options)
      .map((grey) => (grey === 255 ? '#' : '.'))
      .join('')
      .match(new RegExp(`.{${frame.columns}}`, 'g'));
  const field = (value, attributes) =>
    frameOf(Array(25).fill(value), { Rows: 5, WindowCenter: 128, WindowWidth: 256, ...attributes });

  test('an overlay lies at its origin, is clipped, and can be turned off', () => {
    const frame = field(
      0,
      overlay({
        OverlayRows: 2,
        OverlayColumns: 3,
        OverlayOrigin: [2, 4],
        OverlayData: bytes([0b011101, 0]),
      }),
    );
    expect(drawing(frame)).toEqual(['.....', '...#.', '...##', '.....', '.....']);
    expect(shown(frame, { overlays: false })).not.toContain(255);
  });

  test('a multi-frame overlay follows its frames', () => {
    const attributes = {
      Columns: 2,
      NumberOfFrames: 4,
      ...overlay({
        OverlayRows: 1,
        OverlayColumns: 2,
        NumberOfFramesInOverlay: 2,
        ImageFrameOrigin: 2,
        OverlayData: bytes([0b1001, 0]),
      }),
    };
    expect([1, 2, 3, 4].flatMap((number) => drawing(frameOf(Array(8).fill(0), attributes, number)))).toEqual([
      '..',
      '#.',
      '.#',
      '..',
    ]);
  });

  test('an overlay in a spare bit is drawn, and is not part of the values', () => {
    const frame = frameOf([0x8000, 0], {
      ...TWELVE_BITS,
      ...overlay({ OverlayRows: 1, OverlayColumns: 2, OverlayBitPosition: 15 }),
    });
    expect([...frame.pixels]).toEqual([0, 0]);
    expect(drawing(frame)).toEqual(['#.']);
  });

  const rectangle = {
    ShutterLeftVerticalEdge: 2,
    ShutterRightVerticalEdge: 5,
    ShutterUpperHorizontalEdge: 1,
    ShutterLowerHorizontalEdge: 3,
  };
  const circle = { CenterOfCircularShutter: [3, 2], RadiusOfCircularShutter: 2 };

  test.each([
    ['RECTANGULAR', rectangle, ['.####', '.####', '.####', '.....', '.....']],
    ['CIRCULAR', circle, ['.#...', '###..', '####.', '###..', '.#...']],
    ['CIRCULAR', { ...circle, PixelAspectRatio: [2, 1] }, ['.....', '.#...', '####.', '.#...', '.....']],
    ['RECTANGULAR\\CIRCULAR', { ...rectangle, ...circle }, ['.#...', '.##..', '.###.', '.....', '.....']],
    [
      'POLYGONAL',
      { VerticesOfThePolygonalShutter: [1, 2, 4, 2, 4, 5] },
      ['.#...', '.##..', '.###.', '.####', '.....'],
    ],
    [
      'BITMAP',
      {
        ShutterOverlayGroup: 0x6002,
        ...overlay({ OverlayRows: 1, OverlayColumns: 5, OverlayData: bytes([3, 0]) }),
      },
      ['..###', '#####', '#####', '#####', '#####'],
    ],
  ])('a %s shutter', (ShutterShape, attributes, expected) => {
    expect(drawing(field(255, { ShutterShape, ...attributes }))).toEqual(expected);
  });

  test('a shutter stays dark when the user inverts, and one of no size hides nothing', () => {
    expect(
      shown(field(0, { ShutterShape: 'RECTANGULAR', ...rectangle }), { invert: true }).slice(0, 2),
    ).toEqual([0, 255]);
    expect(
      field(0, { ShutterShape: 'CIRCULAR', ...circle, RadiusOfCircularShutter: 0 }).shutter,
    ).toBeUndefined();
  });
});

test('resampling averages when it reduces and interpolates when it enlarges', () => {
  const picture = (...values) => ({
    columns: values.length,
    rows: 1,
    channels: 1,
    white: 255,
    data: Uint8Array.from(values),
  });
  expect([...resample(picture(0, 100, 200, 200), 2, 1).data]).toEqual([50, 200]);
  expect([...resample(picture(0, 100), 4, 1).data]).toEqual([0, 25, 75, 100]);
  expect([2, 0.5].map((ratio) => squareSize({ columns: 10, rows: 10 }, ratio))).toEqual([
    [10, 20],
    [20, 10],
  ]);
});
