import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseFile } from '../../dicom/parse-file';
import { encodeFile } from '../../dicom/write-file';
import { DamagedDicomError } from '../../dicom/errors';
import { bytes, frameIn, frameOf, imageFile, RGB, shown, words } from '../../imaging/testing/images';
import { mosaic } from '../../imaging/testing/mosaics';
import { appearanceOf, appliesTo, subjectOf } from './appearance';
import { fromDisplay, inTurn, toDisplay } from './area';
import { fromCieLab, toCieLab } from './colours';
import { compose } from './compose';
import { readState } from './read-state';
import { groupStates } from './sets';
import { COLOUR_STATE, StateError } from './state';
import { srgbProfile } from './srgb-profile';
import { foreignState, markup, savedFrame, stateOf, write } from './testing/states';

const seeded = { seed: 1, numRuns: 200 };
const under = (frame, attributes) => appearanceOf(stateOf(foreignState(attributes)), subjectOf(frame));
const window = (WindowCenter, WindowWidth) => ({ SoftcopyVOILUTSequence: [{ WindowCenter, WindowWidth }] });
const plane = (group, bits, more = {}) => ({
  [group * 0x10000 + 0x10]: 1,
  [group * 0x10000 + 0x11]: 4,
  [group * 0x10000 + 0x50]: [1, 1],
  [group * 0x10000 + 0x3000]: words([bits]),
  ...more,
});
const spatials = fc.record({ rotation: fc.constantFrom(0, 90, 180, 270), flip: fc.boolean() });
const file = (values, attributes = {}) =>
  imageFile(values, { StudyInstanceUID: '2.25.5', SeriesInstanceUID: '2.25.6', ...attributes });

describe('reading', () => {
  test("a state takes over polarity, and drops the image's shutter and overlays", () => {
    const frame = frameOf([0, 255, 0, 0], {
      PhotometricInterpretation: 'MONOCHROME1',
      ShutterShape: 'CIRCULAR',
      CenterOfCircularShutter: [9, 9],
      RadiusOfCircularShutter: 1,
      ...plane(0x6000, 0b1100),
    });
    expect(shown(frame, under(frame, window(128, 256)).options)).toEqual([0, 255, 0, 0]);
    expect(
      shown(frame, under(frame, { ...window(128, 256), PresentationLUTShape: 'INVERSE' }).options),
    ).toEqual([255, 0, 255, 255]);
  });

  test("overlays of the state and the image are drawn in their layers' order and greys", () => {
    const frame = frameOf([0, 0, 0, 0], { ...plane(0x6000, 0b0011), ...plane(0x6002, 0b1000) });
    const { options } = under(frame, {
      ...plane(0x6004, 0b0110, { 0x60041001: 'L1' }),
      0x60001001: 'L2',
      0x60021001: '',
      GraphicLayerSequence: [
        { GraphicLayer: 'L2', GraphicLayerOrder: 2, GraphicLayerRecommendedDisplayGrayscaleValue: 100 * 257 },
        { GraphicLayer: 'L1', GraphicLayerOrder: 1 },
      ],
    });
    expect(shown(frame, options)).toEqual([100, 100, 255, 0]);
  });

  test("a window under another rescale is put in the image's units, and looks the same", () => {
    const frame = frameOf([0, 50, 100, 255], { RescaleSlope: 2, RescaleIntercept: -1000 });
    const { options } = under(frame, window(128, 256));
    expect(options).toMatchObject({
      modalityTransform: frame.modalityTransform,
      voi: { center: -744.5, width: 511 },
    });
    expect(shown(frame, options)).toEqual([0, 50, 100, 255]);
  });

  test("a colour state's shutter has its colour", () => {
    const frame = frameOf([1, 2, 3, 4, 5, 6, 7, 8, 9], RGB);
    const { options } = under(frame, {
      SOPClassUID: COLOUR_STATE,
      ShutterShape: 'CIRCULAR',
      CenterOfCircularShutter: [1, 1],
      RadiusOfCircularShutter: 1,
      ShutterPresentationColorCIELabValue: [35_579, 53_662, 50_858],
    });
    expect(shown(frame, options)).toEqual([1, 2, 3, 4, 5, 6, 255, 0, 0]);
  });

  test('a state on one frame applies to that stored frame only', () => {
    const ReferencedImageSequence = [{ ReferencedSOPInstanceUID: '2.25.1', ReferencedFrameNumber: 2 }];
    const state = stateOf(foreignState({ ReferencedSeriesSequence: [{ ReferencedImageSequence }] }));
    expect(
      [1, 2, 3].map((frameNumber) => appliesTo(state, { sopInstanceUid: '2.25.1', frameNumber })),
    ).toEqual([false, true, false]);
  });

  test('pixel units are read with 0,0 at the outer corner of the first pixel', () => {
    const corners = [8, 8, 24, 8, 24, 24, 8, 24, 8, 8];
    const line = { GraphicAnnotationUnits: 'PIXEL', GraphicType: 'POLYLINE', GraphicData: corners };
    const { shapes } = under(frameOf(Array(1024).fill(0), { Rows: 32 }), {
      GraphicAnnotationSequence: [{ GraphicObjectSequence: [line] }],
    });
    expect(shapes[0].points.flat().slice(0, 8)).toEqual(corners.slice(0, 8));
  });

  test('display units follow the turned area, and a circle is round on oblong pixels', () => {
    const frame = frameOf(Array(200).fill(0), { Rows: 10 });
    const graphic = (GraphicAnnotationUnits, GraphicType, GraphicData) => ({
      GraphicAnnotationUnits,
      GraphicType,
      GraphicData,
    });
    const appearance = under(frame, {
      ImageRotation: 90,
      DisplayedAreaSelectionSequence: [
        {
          DisplayedAreaTopLeftHandCorner: [5, 10],
          DisplayedAreaBottomRightHandCorner: [20, 1],
          PresentationPixelAspectRatio: [2, 1],
        },
      ],
      GraphicAnnotationSequence: [
        {
          GraphicObjectSequence: [
            graphic('DISPLAY', 'POINT', [0, 0.25]),
            graphic('PIXEL', 'CIRCLE', [10, 5, 14, 5]),
          ],
        },
      ],
    });
    expect(appearance.shapes).toMatchObject([
      { at: [8, 10] },
      {
        points: [
          [6, 5],
          [14, 5],
          [10, 3],
          [10, 7],
        ],
      },
    ]);
    const { picture, mapping } = compose(frame, appearance);
    expect([picture.columns, picture.rows, mapping.image([8, 10])]).toEqual([20, 16, [0, 4]]);
  });

  test('what cannot be drawn is reported, and what cannot be applied is refused', () => {
    const GraphicObjectSequence = [{ GraphicType: 'ELLIPSE', GraphicData: [1, 1] }];
    expect(
      stateOf(foreignState({ GraphicAnnotationSequence: [{ GraphicObjectSequence }] })).omissions,
    ).toHaveLength(1);
    expect(() => stateOf(foreignState({ ImageRotation: 45 }))).toThrow('45°');
    const huge = { DisplayedAreaTopLeftHandCorner: [1, 1], DisplayedAreaBottomRightHandCorner: [1e6, 1e6] };
    const frame = frameOf([0]);
    expect(() => compose(frame, under(frame, { DisplayedAreaSelectionSequence: [huge] }))).toThrow(
      'too large',
    );
  });

  test('a damaged state is read or refused, and never breaks the reader', () => {
    const image = file(Array(64).fill(0), { Rows: 8 });
    const markups = [
      markup('ellipse', [
        [1, 1],
        [5, 6],
      ]),
      markup('shutter-circle', [
        [4, 4],
        [4, 7],
      ]),
    ];
    const good = encodeFile(write([savedFrame(image, { markups })])[0]);
    const changes = fc.array(fc.tuple(fc.nat(good.length - 1), fc.nat(255)), { minLength: 1, maxLength: 6 });
    fc.assert(
      fc.property(changes, (list) => {
        const damaged = good.slice();
        for (const [at, value] of list) damaged[Math.max(400, at)] = value;
        const frame = frameIn(image);
        try {
          shown(frame, appearanceOf(readState(parseFile(damaged).dataSet), subjectOf(frame)).options);
        } catch (error) {
          if (!(error instanceof StateError || error instanceof DamagedDicomError)) throw error;
        }
      }),
      seeded,
    );
  });

  test('the two ways between image and display undo each other', () => {
    const rectangle = { left: -4, top: 2, right: 12, bottom: 10 };
    fc.assert(
      fc.property(spatials, fc.tuple(fc.nat(99), fc.nat(99)), (spatial, point) => {
        expect(fromDisplay(rectangle, spatial, toDisplay(rectangle, spatial, point))).toEqual(point);
      }),
      seeded,
    );
  });

  test("the user's turn goes on top of the state's", () => {
    const unit = { left: 0, top: 0, right: 1, bottom: 1 };
    const turn = (spatial, point) => toDisplay(unit, spatial, point);
    fc.assert(
      fc.property(spatials, spatials, (first, second) => {
        expect(turn(inTurn(first, second), [0.125, 0.25])).toEqual(turn(second, turn(first, [0.125, 0.25])));
      }),
      seeded,
    );
  });

  test('a colour survives CIELab', () => {
    fc.assert(
      fc.property(fc.tuple(fc.nat(255), fc.nat(255), fc.nat(255)), (colour) => {
        fromCieLab(toCieLab(colour)).forEach((value, i) =>
          expect(Math.abs(value - colour[i])).toBeLessThanOrEqual(1),
        );
      }),
      seeded,
    );
  });
});

describe('writing', () => {
  const image = file(Array(1024).fill(0), { Rows: 32, PixelSpacing: [1, 1] });

  test('graphics keep 0,0 at the outer corner of the first pixel', () => {
    const [state] = write([
      savedFrame(image, {
        markups: [
          markup('rectangle', [
            [8, 8],
            [24, 24],
          ]),
        ],
      }),
    ]);
    expect(state.GraphicAnnotationSequence[0].GraphicObjectSequence).toMatchObject([
      {
        GraphicAnnotationUnits: 'PIXEL',
        GraphicType: 'POLYLINE',
        GraphicData: [8, 8, 24, 8, 24, 24, 8, 24, 8, 8],
        GraphicFilled: 'N',
      },
    ]);
    expect(state).toMatchObject({
      ContentLabel: 'UNNAMED',
      GraphicLayerSequence: [{ GraphicLayer: 'ANNOTATIONS', GraphicLayerOrder: 1 }],
    });
  });

  test.each([
    [0, false, [3, 5], [20, 30]],
    [90, false, [3, 30], [20, 5]],
    [180, false, [20, 30], [3, 5]],
    [270, false, [20, 5], [3, 30]],
    [0, true, [20, 5], [3, 30]],
    [90, true, [3, 5], [20, 30]],
  ])(
    'turned %d, flip %s, the corners name the pixels that end up there',
    (rotation, flip, topLeft, bottomRight) => {
      const area = {
        rectangle: { left: 2, top: 4, right: 20, bottom: 30 },
        size: { mode: 'TRUE SIZE', rowSpacing: 0.5 },
        aspectRatio: 2,
      };
      const [state] = write([savedFrame(image, { spatial: { rotation, flip }, area })]);
      expect(state.DisplayedAreaSelectionSequence).toMatchObject([
        {
          DisplayedAreaTopLeftHandCorner: topLeft,
          DisplayedAreaBottomRightHandCorner: bottomRight,
          PresentationPixelSpacing: [0.5, 0.25],
        },
      ]);
      expect(appearanceOf(stateOf(state), subjectOf(frameIn(image))).area).toEqual(area);
    },
  );

  test.each([
    [2, 2],
    [20, 10],
    [0.05, 0.1],
  ])('an area is cut to the image, and a ratio of %d is written as %d', (ratio, written) => {
    const area = {
      rectangle: { left: -9, top: 4, right: 20, bottom: 50 },
      size: { mode: 'MAGNIFY', ratio },
      aspectRatio: 1,
    };
    expect(write([savedFrame(image, { area })])[0].DisplayedAreaSelectionSequence).toMatchObject([
      {
        DisplayedAreaTopLeftHandCorner: [1, 5],
        DisplayedAreaBottomRightHandCorner: [20, 32],
        PresentationPixelMagnificationRatio: written,
      },
    ]);
  });

  test('images that differ in their rescale, or in colour, get separate states that are picked as one', () => {
    const slices = [0.5, 0.25, 0.5].map((RescaleSlope, i) =>
      file([0, 9], { SOPInstanceUID: `2.25.1${i}`, RescaleSlope, RescaleIntercept: 0 }),
    );
    const colour = file([], { ...RGB, Columns: 2, PixelData: bytes([1, 2, 3, 4, 5, 6]) });
    const states = write([...slices, colour].map((one) => savedFrame(one))).map(stateOf);
    expect(states.map(({ tones, references }) => [tones?.modality.slope, [...references.keys()]])).toEqual([
      [0.5, ['2.25.10', '2.25.12']],
      [0.25, ['2.25.11']],
      [undefined, ['2.25.1']],
    ]);
    const twin = { ...states[0], uid: '3' };
    expect(groupStates([...states, twin].map((value) => ({ value }))).map(({ length }) => length)).toEqual([
      3, 1,
    ]);
  });

  test('markups that reopen as editable are not also drawn, unless the UIDs have been replaced', () => {
    const markups = [
      markup('length', [
        [1, 1],
        [9, 1],
      ]),
      markup('shutter-rectangle', [
        [1, 1],
        [9, 9],
      ]),
    ];
    const otherShapes = [{ kind: 'point', space: 'image', at: [3, 3], colour: [255, 255, 255] }];
    const [written] = write([savedFrame(image, { markups, otherShapes })]);
    const subject = subjectOf(frameIn(image));
    expect(appearanceOf(stateOf(written), subject).shapes).toHaveLength(3);
    expect(appearanceOf(stateOf(written), subject, true)).toMatchObject({
      shapes: otherShapes,
      options: { shutter: false },
    });
    const { ReferencedSeriesSequence } = foreignState({}, ['2.25.77']);
    expect(stateOf({ ...written, ReferencedSeriesSequence }).markups).toEqual([]);
  });

  test('a line too long for one graphic is split without a gap', () => {
    const points = Array.from({ length: 10_000 }, (_, i) => [i, 0]);
    const [written] = write([
      savedFrame(image, { markupShapes: [{ kind: 'polyline', space: 'image', points }] }),
    ]);
    const { shapes } = appearanceOf(stateOf(written), subjectOf(frameIn(image)));
    expect(shapes.map(({ points }) => [points[0][0], points.at(-1)[0]])).toEqual([
      [0, 8000],
      [8000, 9999],
    ]);
  });
});

describe('standalone objects', () => {
  const apply = (suffix, attributes, image) => {
    const frame = frameIn(file([0, 100, 200, 300], { WindowCenter: 150, WindowWidth: 301, ...image }));
    const state = stateOf({
      SOPClassUID: `1.2.840.10008.5.1.4.1.1.${suffix}`,
      SOPInstanceUID: '2.25.99',
      ReferencedImageSequence: [{ ReferencedSOPInstanceUID: '2.25.1' }],
      ...attributes,
    });
    expect(appliesTo(state, frame)).toBe(true);
    return [...compose(frame, appearanceOf(state, subjectOf(frame))).picture.data];
  };

  test("a VOI LUT keeps the image's rescale and polarity", () => {
    const image = { PhotometricInterpretation: 'MONOCHROME1', RescaleSlope: 1, RescaleIntercept: -100 };
    expect(apply(11, { WindowCenter: 50, WindowWidth: 2 }, image)).toEqual([255, 255, 0, 0]);
  });

  test("a modality LUT keeps the image's window", () => {
    const table = { LUTDescriptor: words([2, 150, 16]), LUTData: words([300, 0]) };
    expect(apply(10, { ModalityLUTSequence: [table] })).toEqual([255, 255, 0, 0]);
  });

  test("an overlay joins the image's own of the same group", () => {
    const image = { ...plane(0x6000, 0b0001), WindowCenter: 1000, WindowWidth: 2 };
    expect(apply(8, plane(0x6000, 0b0100), image)).toEqual([255, 0, 255, 0]);
    expect(() => apply(8, {})).toThrow('no usable overlay');
  });

  test.each([
    [{}, [0b0001, 0b0010, 0]],
    [{ 0x60000051: 2 }, [0, 0b0001, 0b0010]],
  ])('an overlay of two frames lies frame for frame from its origin: %o', (origin, expected) => {
    const state = stateOf({
      SOPClassUID: '1.2.840.10008.5.1.4.1.1.8',
      ReferencedImageSequence: [{ ReferencedSOPInstanceUID: '2.25.1' }],
      ...plane(0x6000, 0b0010_0001, { 0x60000015: 2, ...origin }),
    });
    const image = frameOf([0, 0, 0, 0], { WindowCenter: 1000, WindowWidth: 2 });
    const lit = [1, 2, 3].map((frameNumber) => {
      const frame = { ...image, frameNumber, frameCount: 3 };
      const { data } = compose(frame, appearanceOf(state, subjectOf(frame))).picture;
      return data.reduce((bits, grey, i) => bits | (Math.sign(grey) << i), 0);
    });
    expect(lit).toEqual(expected);
  });
});

test("a colour state's ICC profile takes the place of the image's, and is saved with it", () => {
  const linear = Buffer.from(srgbProfile());
  for (const name of ['rTRC', 'gTRC', 'bTRC'])
    linear.set(
      [...Buffer.from('curv'), 0, 0, 0, 0, 0, 0, 0, 0],
      linear.readUInt32BE(linear.indexOf(name) + 4),
    );
  const photo = (profile) => file([128, 128, 128], { ...RGB, ICCProfile: bytes(profile) });
  const greyOf = (image, state) =>
    shown(frameIn(image), appearanceOf(state, subjectOf(frameIn(image))).options)[0];
  const stateWith = (profile) =>
    stateOf(foreignState({ SOPClassUID: COLOUR_STATE, ICCProfile: bytes(profile) }));
  expect(greyOf(photo(srgbProfile()), stateWith(linear))).toBe(188);
  expect(greyOf(photo(linear), stateWith(srgbProfile()))).toBe(128);
  const [saved] = write([savedFrame(photo(srgbProfile()), { profile: stateWith(linear).profile.bytes })]);
  expect(greyOf(photo(srgbProfile()), stateOf(saved))).toBe(188);
});

test("a drawn shutter of the same kind as the image's own is saved with all that both hide", () => {
  const circle = { ShutterShape: 'CIRCULAR', CenterOfCircularShutter: [1, 3], RadiusOfCircularShutter: 2 };
  const image = file(Array(8).fill(255), { ...circle, WindowCenter: 128, WindowWidth: 256 });
  const frame = frameIn(image);
  const drawn = savedFrame(image, {
    markups: [
      markup('shutter-circle', [
        [5.5, 0.5],
        [7.5, 0.5],
      ]),
    ],
  });
  const shutter = { ...frame.shutter, shapes: [...frame.shutter.shapes, ...drawn.shutter.shapes] };
  const state = stateOf(write([{ ...drawn, shutter }])[0]);
  expect(shown(frame, appearanceOf(state, subjectOf(frame)).options)).toEqual([0, 0, 0, 255, 255, 0, 0, 0]);
  expect(appearanceOf(state, subjectOf(frame), true).options.shutter.shapes).toEqual(frame.shutter.shapes);
});

test("a slice of a mosaic takes a state's window, and nothing that it places on the whole picture", () => {
  const line = { GraphicAnnotationUnits: 'PIXEL', GraphicType: 'POLYLINE', GraphicData: [1, 1, 2, 2] };
  const state = { ...window(40, 80), GraphicAnnotationSequence: [{ GraphicObjectSequence: [line] }] };
  const [whole, slice] = [1, 6].map((number) => under(frameOf([0], mosaic(), number), state));
  expect([whole.shapes.length, slice.shapes.length, slice.options.voi.center]).toEqual([1, 0, 40]);
});
