import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DamagedDicomError, NotDicomError } from '../dicom/errors';
import { parseFile } from '../dicom/parse-file';
import { EXPLICIT_BIG_ENDIAN, IMPLICIT_LITTLE_ENDIAN } from '../dicom/transfer-syntaxes';
import { PictureError } from './frame';
import { placeFrames } from './placement';
import { readFrame } from './read-frame';
import { scaleAt } from './scale';
import {
  AXIAL,
  bytes,
  EIGHT_BITS,
  frameIn,
  frameOf,
  imageFile,
  instanceOf,
  shown,
  words,
} from './testing/images';

describe('stored values', () => {
  test('are masked and sign-extended wherever they lie in the cell', () => {
    const cells = fc.array(fc.nat(0xffff), { minLength: 1, maxLength: 9 });
    fc.assert(
      fc.property(
        cells,
        fc.integer({ min: 1, max: 16 }),
        fc.nat(15),
        fc.boolean(),
        (values, bits, spare, signed) => {
          const shift = spare % (17 - bits);
          const frame = frameOf(values, {
            BitsStored: bits,
            HighBit: bits - 1 + shift,
            PixelRepresentation: Number(signed),
          });
          const expected = values.map((cell) =>
            Number(BigInt[signed ? 'asIntN' : 'asUintN'](bits, BigInt(cell >> shift))),
          );
          expect([...frame.pixels]).toEqual(expected);
          expect(frame.range).toEqual({ min: Math.min(...expected), max: Math.max(...expected) });
          expect(frame.pixels.buffer.byteLength).toBe(frame.pixels.byteLength);
        },
      ),
      { seed: 2, numRuns: 300 },
    );
  });

  test('one-bit frames need not start on a byte', () => {
    const attributes = {
      Columns: 3,
      NumberOfFrames: 3,
      BitsAllocated: 1,
      BitsStored: 1,
      HighBit: 0,
      PixelData: bytes([0b01_110_001, 1]),
    };
    expect([1, 2, 3].map((number) => frameOf([0], attributes, number).pixels.join(''))).toEqual([
      '100',
      '011',
      '101',
    ]);
  });

  test('big endian swaps the words of OW, also for bytes in frames of odd length', () => {
    const file = imageFile(
      [0],
      {
        ...EIGHT_BITS,
        Columns: 3,
        NumberOfFrames: 2,
        PixelData: { vr: 'OW', value: Uint8Array.of(2, 1, 4, 3, 6, 5) },
      },
      EXPLICIT_BIG_ENDIAN,
    );
    expect([...frameIn(file, 2).pixels]).toEqual([4, 5, 6]);
  });

  test('floats keep their values, and NaN is left out of the range', () => {
    const FloatPixelData = new Uint8Array(Float32Array.of(-0.5, NaN, 0, 0.5).buffer);
    const frame = frameOf([0, 0, 0, 0], { PixelData: undefined, BitsAllocated: 32, FloatPixelData });
    expect(shown(frame)).toEqual([0, 0, 128, 255]);
  });

  test('a window of width 1 over floats is their range, not a threshold', () => {
    const FloatPixelData = new Uint8Array(Float32Array.of(0, 0.2, 1).buffer);
    const frame = frameOf([0, 0, 0], {
      PixelData: undefined,
      FloatPixelData,
      WindowCenter: 0.5,
      WindowWidth: 1,
    });
    expect(shown(frame)).toEqual([0, 51, 255]);
  });

  test('follow a private element that only looks like a sequence', () => {
    const value = Uint8Array.of(0xfe, 0xff, 0, 0xe0, 8, 0, 0, 0, ...new TextEncoder().encode('ABCDEFGH'));
    expect(
      shown(frameIn(imageFile([1, 2], { 0x00290010: 'ACME', 0x00291001: value }, IMPLICIT_LITTLE_ENDIAN))),
    ).toEqual([0, 255]);
  });

  test.each([
    ['a right table', [0, 22]],
    ['no table', []],
    ['a wrong table', [0, 7]],
  ])('frames that span fragments are found with %s', (_, offsets) => {
    const fragments = [
      [0xff, 0xd8, 0xff, 1],
      [2, 3],
      [0xff, 0xd8, 0xff, 4],
      [5, 6],
    ].map((one) => Uint8Array.from(one));
    const file = parseFile(
      imageFile([0], { NumberOfFrames: 2, PixelData: { fragments, offsets } }, '1.2.840.10008.1.2.4.70'),
    );
    expect([1, 2].map((number) => [...readFrame(file, number).bytes.subarray(3)])).toEqual([
      [1, 2, 3],
      [4, 5, 6],
    ]);
  });
});

describe('refusals name their cause', () => {
  test.each([
    [{ PixelData: undefined }, 1, 'It has no pixel data.'],
    [{}, 2, 'It has no frame 2: its only frame is 1.'],
    [{ NumberOfFrames: 2 }, 0, 'It has no frame 0: its frames are 1 to 2.'],
    [{ NumberOfFrames: 2 }, 2, 'Its pixel data is incomplete: frame 2 needs 4 bytes, and there are 2.'],
    [{ Rows: 65535, Columns: 65535 }, 1, 'limit of 1 GiB'],
    [{ BitsAllocated: 7 }, 1, 'allocates 7 bits'],
    [{ PhotometricInterpretation: 'PALETTE COLOR' }, 1, 'palette is missing'],
    [{ PhotometricInterpretation: 'SEPIA' }, 1, 'SEPIA'],
  ])('%o, frame %i', (attributes, number, message) => {
    expect(() => frameOf([0], attributes, number)).toThrow(message);
  });

  test('video', () => {
    const file = imageFile([0], { PixelData: { fragments: [new Uint8Array(8)] } }, '1.2.840.10008.1.2.4.102');
    expect(() => frameIn(file)).toThrow('It is a video (H.264 level 4.1), which has no still frames.');
  });

  test('a file with any bytes changed is shown or refused, never a crash', () => {
    const whole = imageFile([1, 2, 3, 4], {
      Rows: 2,
      PixelPaddingValue: 1,
      PixelSpacing: [1, 2],
      VOILUTSequence: [{ LUTDescriptor: { vr: 'US', value: [2, 0, 16] }, LUTData: words([0, 9]) }],
      ShutterShape: 'POLYGONAL',
      VerticesOfThePolygonalShutter: [1, 1, 2, 1, 2, 2],
      0x60000010: 2,
      0x60000011: 2,
      0x60003000: words([5]),
    });
    const changes = fc.array(fc.tuple(fc.integer({ min: 300, max: whole.length - 1 }), fc.nat(255)), {
      maxLength: 3,
    });
    fc.assert(
      fc.property(changes, (list) => {
        const file = whole.slice();
        for (const [at, value] of list) file[at] = value;
        try {
          placeFrames(parseFile(file).dataSet);
          const frame = frameIn(file);
          expect(shown(frame).length % (frame.rows * frame.columns)).toBe(0);
        } catch (error) {
          if (![PictureError, DamagedDicomError, NotDicomError].some((kind) => error instanceof kind))
            throw error;
        }
      }),
      { seed: 3, numRuns: 3000 },
    );
  });
});

describe('scale', () => {
  const detector = { ImagerPixelSpacing: [0.2, 0.2] };
  const factor = { EstimatedRadiographicMagnificationFactor: 1.25 };

  test.each([
    [detector, 20, 'detector'],
    [{ ...detector, ...factor }, 16, 'estimated'],
    [{ ...detector, DistanceSourceToDetector: 1000, DistanceSourceToPatient: 800 }, 16, 'estimated'],
    [{ ...detector, DistanceSourceToDetector: 1000, DistanceSourceToPatient: 0 }, 20, 'detector'],
    [{ ...detector, ...factor, PixelSpacing: [0.15, 0.15] }, 15, 'calibrated'],
    [{ ...detector, ...factor, PixelSpacing: [0.2, 0.2] }, 16, 'estimated'],
    [{ ...detector, PixelSpacing: [0.2, 0.2] }, 20, 'detector'],
    [{ ...detector, PixelSpacing: [0, 0] }, 20, 'detector'],
  ])('%o makes 100 pixels %f mm, %s', (attributes, length, calibration) => {
    const { scale } = frameOf([0], attributes);
    expect(scale.columnSpacing * 100).toBeCloseTo(length, 9);
    expect(scale.calibration).toBe(calibration);
  });

  test('the first value of PixelSpacing is a pixel’s height, and an aspect ratio is no scale', () => {
    expect(frameOf([0], { PixelSpacing: [2, 0.5] })).toMatchObject({
      scale: { rowSpacing: 2, columnSpacing: 0.5 },
      aspectRatio: 4,
    });
    const frame = frameOf([0], { PixelAspectRatio: [4, 3] });
    expect([frame.scale, frame.aspectRatio]).toEqual([undefined, 4 / 3]);
  });

  test('an ultrasound length needs one region that measures distance both ways', () => {
    const region = (left, delta, unitsX = 3) => ({
      RegionLocationMinX0: left,
      RegionLocationMinY0: 0,
      RegionLocationMaxX1: left + 99,
      RegionLocationMaxY1: 99,
      PhysicalUnitsXDirection: unitsX,
      PhysicalUnitsYDirection: 3,
      PhysicalDeltaX: delta,
      PhysicalDeltaY: delta,
    });
    const frame = frameOf([0], {
      SequenceOfUltrasoundRegions: [region(0, 0.05), region(100, 0.025), region(200, 0.05, 4)],
    });
    const between = (from, to) =>
      scaleAt(frame, [
        [from, 5],
        [to, 5],
      ])?.columnSpacing;
    expect(frame.scale).toBeUndefined();
    expect([between(10, 90), between(110, 190), between(90, 110), between(210, 290)]).toEqual([
      0.5,
      0.25,
      undefined,
      undefined,
    ]);
    expect(frameOf([0], { SequenceOfUltrasoundRegions: [region(0, 0.05)] }).scale.calibration).toBe('region');
  });
});

test('a frame’s own functional groups come before the shared ones', () => {
  const attributes = {
    Modality: 'CT',
    Columns: 1,
    NumberOfFrames: 2,
    SharedFunctionalGroupsSequence: [
      {
        PixelMeasuresSequence: [{ PixelSpacing: [0.5, 0.5], SliceThickness: 2 }],
        PlaneOrientationSequence: [{ ImageOrientationPatient: AXIAL }],
        FrameVOILUTSequence: [{ WindowCenter: 40, WindowWidth: 400 }],
        PixelValueTransformationSequence: [{ RescaleSlope: 1, RescaleIntercept: -1024 }],
      },
    ],
    PerFrameFunctionalGroupsSequence: [
      { PlanePositionSequence: [{ ImagePositionPatient: [0, 0, 1] }] },
      {
        PlanePositionSequence: [{ ImagePositionPatient: [0, 0, 3] }],
        FrameVOILUTSequence: [{ WindowCenter: 7, WindowWidth: 9 }],
      },
    ],
  };
  expect(frameOf([5, 6], attributes, 1).vois).toMatchObject([{ center: 40 }]);
  const frame = frameOf([5, 6], attributes, 2);
  expect(frame).toMatchObject({
    pixels: Uint16Array.of(6),
    vois: [{ center: 7 }],
    modalityTransform: { intercept: -1024 },
    unit: 'HU',
    position: [0, 0, 3],
    orientation: AXIAL,
    sliceThickness: 2,
    scale: { rowSpacing: 0.5 },
  });
  expect(structuredClone(frame)).toEqual(frame);
});

test('a frame carries its labels', () => {
  const frame = frameOf([0], {
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.1.2.1',
    PatientName: 'Doe^Jane',
    ImageLaterality: 'R',
    ViewCodeSequence: [{ CodeValue: '399368009' }],
    PatientOrientation: ['P', 'FL'],
    LossyImageCompression: '01',
    LossyImageCompressionRatio: 12,
    CineRate: 25,
  });
  expect(frame).toMatchObject({
    patientName: 'Doe^Jane',
    laterality: 'R',
    view: 'MLO',
    patientOrientation: ['P', 'FL'],
    lossy: true,
    lossyRatio: 12,
    forProcessing: true,
    frameTime: 40,
  });
});

describe('placement', () => {
  const framesOf = (attributes) => instanceOf('a', attributes).frames;
  const bare = { PixelData: undefined, Rows: undefined, Columns: undefined };

  test('an image without pixels has its frames, and a report has none', () => {
    expect(framesOf({ PixelData: undefined, NumberOfFrames: 3 })).toHaveLength(3);
    expect(framesOf(bare)).toEqual([{ columns: 0, rows: 0 }]);
    expect(framesOf({ ...bare, SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.11' })).toEqual([]);
  });

  test('an absurd number of frames is bounded', () => {
    expect(framesOf({ NumberOfFrames: 2_000_000_000 })).toHaveLength(101);
    expect(framesOf({ NumberOfFrames: -4 })).toHaveLength(1);
  });

  test('an orientation that is not two perpendicular directions is dropped', () => {
    expect(framesOf({ ImageOrientationPatient: [0, 0, 0, 0, 0, 0] })[0].orientation).toBeUndefined();
    expect(framesOf({ ImageOrientationPatient: [1, 0, 0, 1, 0, 0] })[0].orientation).toBeUndefined();
  });

  test('dose grids and reconstructed NM step from their first frame, and other objects do not guess', () => {
    const plane = { ImagePositionPatient: [0, 0, 10], ImageOrientationPatient: AXIAL };
    const heights = (attributes) =>
      framesOf({ NumberOfFrames: 3, ...attributes }).map(({ position }) => position?.[2]);
    expect(heights({ ...plane, GridFrameOffsetVector: [0, 2, 5] })).toEqual([10, 12, 15]);
    expect(heights({ ...plane, GridFrameOffsetVector: [10, 12, 15] })).toEqual([10, 12, 15]);
    expect(
      heights({
        ImageType: ['ORIGINAL', 'PRIMARY', 'RECON TOMO'],
        DetectorInformationSequence: [plane],
        SpacingBetweenSlices: -4,
      }),
    ).toEqual([10, 6, 2]);
    expect(heights(plane)).toEqual([10, undefined, undefined]);
  });
});
