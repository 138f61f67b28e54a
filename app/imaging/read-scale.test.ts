import { expect, test } from 'vitest';
import { scaleAt } from './scale';
import { AXIAL, frameOf } from './testing/images';

const PixelSpacing = [0.5, 0.5];

test.each([
  [{ Modality: 'CR' }, 'unverified'],
  [{ Modality: 'XA' }, 'unverified'],
  [{ Modality: 'OT', NominalScannedPixelSpacing: PixelSpacing }, 'unverified'],
  [{ Modality: 'OT', NominalScannedPixelSpacing: [0.6, 0.6] }, 'calibrated'],
  [{ Modality: 'CR', PixelSpacingCalibrationType: 'FIDUCIAL' }, 'calibrated'],
  [{ Modality: 'CT' }, 'calibrated'],
  [{ Modality: 'XA', ImagePositionPatient: [0, 0, 0], ImageOrientationPatient: AXIAL }, 'calibrated'],
  [
    { Modality: 'MG', SharedFunctionalGroupsSequence: [{ PixelMeasuresSequence: [{ PixelSpacing }] }] },
    'calibrated',
  ],
])('PixelSpacing with %j is %s', (attributes, calibration) =>
  expect(frameOf([0], { PixelSpacing, ...attributes }).scale).toEqual({
    rowSpacing: 0.5,
    columnSpacing: 0.5,
    calibration,
  }),
);

test.each([
  ['tissue', 3, 3, { columnSpacing: 0.2, rowSpacing: 0.2, calibration: 'region' }],
  ['a Doppler trace', 4, 7, undefined],
])('an ultrasound region of %s outranks PixelSpacing', (_, across, down, scale) => {
  const region = {
    RegionLocationMinX0: 0,
    RegionLocationMinY0: 0,
    RegionLocationMaxX1: 9,
    RegionLocationMaxY1: 9,
    PhysicalUnitsXDirection: across,
    PhysicalUnitsYDirection: down,
    PhysicalDeltaX: 0.02,
    PhysicalDeltaY: 0.02,
  };
  const frame = frameOf([0], { Modality: 'US', PixelSpacing, SequenceOfUltrasoundRegions: [region] });
  expect(scaleAt(frame, [[1, 1]])).toEqual(scale);
});

const enhanced = (groups) => ({ Modality: 'XA', SharedFunctionalGroupsSequence: [groups] });

test.each([
  [{ Modality: 'RTIMAGE', ImagePlanePixelSpacing: [0.3, 0.6] }, 'detector'],
  [
    { Modality: 'RTIMAGE', ImagePlanePixelSpacing: [0.45, 0.9], RTImageSID: 1500, RadiationMachineSAD: 1000 },
    'estimated',
  ],
  [{ Modality: 'OT', NominalScannedPixelSpacing: [0.3, 0.6] }, 'scanned'],
  [
    enhanced({
      FramePixelDataPropertiesSequence: [{ ImagerPixelSpacing: [0.4, 0.8] }],
      ProjectionPixelCalibrationSequence: [{ ObjectPixelSpacingInCenterOfBeam: [0.3, 0.6] }],
    }),
    'estimated',
  ],
])("a class's own spacing is read: %j", (attributes, calibration) =>
  expect(frameOf([0], attributes)).toMatchObject({
    scale: { rowSpacing: expect.closeTo(0.3), columnSpacing: expect.closeTo(0.6), calibration },
    aspectRatio: 0.5,
  }),
);
