import { describe, expect, test } from 'vitest';
import { arePlanesOfOneRun } from './placement';
import { buildStacks } from './stacks';
import { AXIAL, frameOf, instanceOf } from './testing/images';

const frames = (count, more) => ({
  NumberOfFrames: count,
  Columns: 1,
  PixelData: { vr: 'OW', value: new Uint8Array(2 * count) },
  ...more,
});
const stacksOf = (attributes) =>
  buildStacks([instanceOf('2.25.1', attributes)]).map(({ label, images }) => [
    label,
    images.map(({ frame }) => frame),
  ]);

describe('a volume in one file with one position', () => {
  const position = { ImagePositionPatient: [0, 0, 10] };
  const third = (more) =>
    frameOf([0], frames(3, { Modality: 'CT', ImageOrientationPatient: AXIAL, ...position, ...more }), 3);

  test.each([
    [{ SpacingBetweenSlices: 2, SliceThickness: 5 }, 14, 'head'],
    [{ SliceThickness: 0.5 }, 11, 'head'],
    [{ SpacingBetweenSlices: -2 }, 6, 'feet'],
    [{ SliceLocationVector: [7, 6, 4] }, 7, 'feet'],
    [
      {
        ImagePositionPatient: undefined,
        SliceThickness: 1,
        SharedFunctionalGroupsSequence: [{ PlanePositionSequence: [position] }],
      },
      12,
      'head',
    ],
  ])('with %j says which way it is taken to run', (more, z, way) =>
    expect(third(more)).toMatchObject({
      position: [0, 0, z],
      notices: [`Slice order is not stated: assumed to run towards the ${way}`],
    }),
  );

  test.each([
    [{ Modality: 'MR', SpacingBetweenSlices: 2, FrameTime: 40 }],
    [{ Modality: 'MR', SliceThickness: 2 }],
    [{ SliceThickness: 2, FrameTime: 40 }],
  ])('is not made of %j, which may be one slice through time', (more) =>
    expect(third(more).position).toBeUndefined(),
  );
});

describe('NM', () => {
  const window = (EnergyWindowName, low, high) => ({
    EnergyWindowName,
    EnergyWindowRangeSequence: [{ EnergyWindowLowerLimit: low, EnergyWindowUpperLimit: high }],
  });
  const dynamic = frames(6, {
    Modality: 'NM',
    EnergyWindowVector: [2, 2, 2, 2, 2, 2],
    DetectorVector: [1, 1, 1, 2, 2, 2],
    PhaseVector: [1, 1, 2, 1, 1, 2],
    TimeSliceVector: [1, 2, 1, 1, 2, 1],
    EnergyWindowInformationSequence: [window('Scatter', 108, 129), window('Tc99m', 129.1, 150.1)],
    DetectorInformationSequence: [{}, { ViewCodeSequence: [{ CodeMeaning: 'Posterior' }] }],
  });

  test('a frame is named by its energy, detector and phase, and each detector is a stack', () => {
    expect(frameOf([0], dynamic, 6).labels).toEqual([
      'Tc99m 129–150 keV',
      'Detector 2 (Posterior)',
      'Phase 2 · Time slice 1',
    ]);
    expect(stacksOf(dynamic)).toEqual([
      ['Detector 1', [1, 2, 3]],
      ['Detector 2 (Posterior)', [4, 5, 6]],
    ]);
  });

  test('the time slots of a planar study are one run, and those of a tomographic one are each a volume', () => {
    expect(stacksOf(frames(2, { Modality: 'NM', TimeSlotVector: [1, 2] }))).toEqual([['', [1, 2]]]);
    const gated = frames(4, {
      Modality: 'NM',
      ImageType: ['ORIGINAL', 'PRIMARY', 'RECON GATED TOMO'],
      TimeSlotVector: [1, 1, 2, 2],
      SliceVector: [1, 2, 1, 2],
      SpacingBetweenSlices: -5,
      DetectorInformationSequence: [{ ImagePositionPatient: [0, 0, 0], ImageOrientationPatient: AXIAL }],
    });
    expect(stacksOf(gated)).toEqual([
      ['Time slot 1', [1, 2]],
      ['Time slot 2', [3, 4]],
    ]);
    expect(frameOf([0], gated, 4)).toMatchObject({ labels: ['Time slot 2 · Slice 2'], position: [0, 0, -5] });
  });
});

describe('biplane XA', () => {
  const naming = (uid) => [{ ReferencedSOPInstanceUID: uid }];
  const plane = (name, SOPInstanceUID, more) =>
    instanceOf(SOPInstanceUID, {
      Modality: 'XA',
      SOPInstanceUID,
      ImageType: ['ORIGINAL', 'PRIMARY', `BIPLANE ${name}`],
      ...more,
    }).frames[0];
  const enhanced = (name) => ({
    ImageType: ['ORIGINAL'],
    PlanesInAcquisition: 'BIPLANE',
    PlaneIdentification: `PLANE ${name}`,
  });
  const noon = { AcquisitionTime: '120000' };

  test.each([
    ['a reference one way', { ReferencedImageSequence: naming('2.25.2') }, {}, true],
    [
      "an enhanced object's reference",
      enhanced('A'),
      { ...enhanced('B'), ReferencedOtherPlaneSequence: naming('2.25.1') },
      true,
    ],
    ['one time and no reference', noon, noon, true],
    [
      'one time and a reference to another',
      { ...noon, ReferencedImageSequence: naming('2.25.3') },
      noon,
      false,
    ],
    ['two times', noon, { AcquisitionTime: '120100' }, false],
    ['nothing', {}, {}, false],
  ])('planes with %s', (_, a, b, paired) =>
    expect(arePlanesOfOneRun(plane('A', '2.25.1', a), plane('B', '2.25.2', b))).toBe(paired),
  );
});
