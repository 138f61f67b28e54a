import type { DataSet } from '../dicom/data-set';
import type { Axis, Calibration, Frame, Region, Scale } from './frame';
import type { FrameAttributes } from './frame-attributes';
import { readPlane } from './read-plane';
import { sameScale } from './scale';

/** PS3.3 C.8.5.5.1.15, by code: the unit that is shown, and how many of it make the stated one. */
// prettier-ignore
const AXIS_UNITS: readonly (readonly [string, number] | undefined)[] = [
  undefined, ['%', 1], ['dB', 1], ['mm', 10], ['ms', 1000], ['Hz', 1], ['dB/s', 1], ['cm/s', 1],
  ['cm²', 1], ['cm²/s', 1], ['cm³', 1], ['cm³/s', 1], ['°', 1],
];
const MAX_REGIONS = 256;
const MAX_MAGNIFICATION = 10;
const MAX_ASPECT_RATIO = 100;
/** Their classes define PixelSpacing as a distance in the patient. */
const MEASURED_IN_PATIENT = ['CT', 'MR', 'PT', 'NM', 'RTDOSE', 'SEG'];
const RADIOGRAPHS = ['CR', 'DX', 'MG', 'IO', 'PX', 'RG', 'RF', 'RTIMAGE'];

function toScale(values: readonly number[], calibration: Calibration): Scale | undefined {
  const [rowSpacing = NaN, columnSpacing = rowSpacing] = values;
  const valid = [rowSpacing, columnSpacing].every((value) => value > 0 && value < Infinity);
  return valid ? { rowSpacing, columnSpacing, calibration } : undefined;
}

/** PS3.3 C.8.5.5. */
function readRegion(item: DataSet): Region[] {
  const [left, top, right, bottom] = (['MinX0', 'MinY0', 'MaxX1', 'MaxY1'] as const).map((corner) =>
    item.number(`RegionLocation${corner}`),
  );
  if (left === undefined || top === undefined || right === undefined || bottom === undefined) return [];
  const [x, y] = (['X', 'Y'] as const).map((axis): Axis | undefined => {
    const [unit, factor = NaN] = AXIS_UNITS[item.number(`PhysicalUnits${axis}Direction`) ?? 0] ?? [];
    const delta = item.number(`PhysicalDelta${axis}`) ?? NaN;
    const perPixel = Math.abs(delta) * factor;
    if (!unit || !(perPixel > 0 && perPixel < Infinity)) return undefined;
    // C.8.5.5.1.16: the reference pixel is counted from the region's corner, not the image's.
    const reference = (axis === 'X' ? left : top) + (item.number(`ReferencePixel${axis}0`) ?? NaN) + 0.5;
    const at = reference - (item.number(`ReferencePixelPhysicalValue${axis}`) ?? 0) / delta;
    return { unit, perPixel, ...(Number.isFinite(at) && { zero: { at, sign: Math.sign(delta) } }) };
  });
  const box = { left, top, right, bottom };
  if (x?.unit === 'mm' && y?.unit === 'mm')
    return [{ ...box, scale: toScale([y.perPixel, x.perPixel], 'region') }];
  // A picture that is scaled in one direction alone has lost the other, and is no trace.
  return [[x, y].some((axis) => axis && axis.unit !== 'mm') ? { ...box, trace: { x, y } } : box];
}

/** A factor below 1 would put the patient behind the detector, so it is a placeholder. */
function readMagnification(frame: FrameAttributes): number | undefined {
  const { dataSet } = frame;
  const toDetector = frame.number('XRayGeometrySequence', 'DistanceSourceToDetector') ?? NaN;
  const toPatient = frame.number('XRayGeometrySequence', 'DistanceSourceToPatient') ?? NaN;
  const stated = frame.number('XRayGeometrySequence', 'EstimatedRadiographicMagnificationFactor') ?? NaN;
  // PS3.3 C.8.8.2: an RT image is measured at the isocentre.
  const ofBeam = (dataSet.number('RTImageSID') ?? NaN) / (dataSet.number('RadiationMachineSAD') ?? NaN);
  return [stated, toDetector / toPatient, ofBeam].find(
    (factor) => factor >= 1 && factor <= MAX_MAGNIFICATION,
  );
}

function magnified(detector: Scale, factor: number | undefined): Scale {
  if (factor === undefined) return detector;
  return {
    rowSpacing: detector.rowSpacing / factor,
    columnSpacing: detector.columnSpacing / factor,
    calibration: 'estimated',
  };
}

/** PS3.3 10.7.1.1: on a projection, PixelSpacing alone does not say whether magnification is allowed for. */
function isCalibrated(frame: FrameAttributes, stated: Scale, detector: Scale | undefined): boolean {
  const { dataSet } = frame;
  const modality = dataSet.string('Modality');
  const isSlice = readPlane(frame).position !== undefined && !RADIOGRAPHS.includes(modality);
  if (isSlice || MEASURED_IN_PATIENT.includes(modality)) return true;
  const uncorrected = detector ?? toScale(dataSet.numbers('NominalScannedPixelSpacing'), 'detector');
  if (uncorrected) return !sameScale(stated, uncorrected);
  // An enhanced RT image gives the spacing on its receptor in this group.
  const inPatient = modality !== 'RTIMAGE' && frame.group('PixelMeasuresSequence');
  return Boolean(dataSet.string('PixelSpacingCalibrationType') || inPatient);
}

const statesUnits = (region: DataSet): boolean =>
  Boolean(region.number('PhysicalUnitsXDirection') || region.number('PhysicalUnitsYDirection'));

/** Ultrasound regions, else PixelSpacing, else the spacing that the image's class has in its place. */
export function readScale(frame: FrameAttributes): Pick<Frame, 'scale' | 'regions' | 'aspectRatio'> {
  const { dataSet } = frame;
  const stated = toScale(frame.numbers('PixelMeasuresSequence', 'PixelSpacing'), 'calibrated');
  const detector =
    toScale(frame.numbers('FramePixelDataPropertiesSequence', 'ImagerPixelSpacing'), 'detector') ??
    toScale(dataSet.numbers('ImagePlanePixelSpacing'), 'detector');
  const regions = dataSet
    .items('SequenceOfUltrasoundRegions')
    .slice(0, MAX_REGIONS)
    .filter(statesUnits)
    .flatMap(readRegion);
  const regional = regions.flatMap((region) => region.scale ?? []);

  const ratioOf = (scale: Scale | undefined): number => {
    const ratios = [scale, toScale(dataSet.numbers('PixelAspectRatio'), 'detector')].map((one) =>
      one ? one.rowSpacing / one.columnSpacing : NaN,
    );
    return ratios.find((ratio) => ratio <= MAX_ASPECT_RATIO && ratio >= 1 / MAX_ASPECT_RATIO) ?? 1;
  };

  if (regions.length > 0) {
    const scale = regional.every((one) => sameScale(one, regional[0]!)) ? regional[0] : undefined;
    return { scale, regions, aspectRatio: ratioOf(scale) };
  }
  if (stated && !(detector && sameScale(stated, detector))) {
    const calibration = isCalibrated(frame, stated, detector) ? 'calibrated' : 'unverified';
    return { scale: { ...stated, calibration }, aspectRatio: ratioOf(stated) };
  }
  const scale =
    toScale(
      frame.numbers('ProjectionPixelCalibrationSequence', 'ObjectPixelSpacingInCenterOfBeam'),
      'estimated',
    ) ??
    (detector && magnified(detector, readMagnification(frame))) ??
    toScale(dataSet.numbers('NominalScannedPixelSpacing'), 'scanned');
  return { scale, aspectRatio: ratioOf(detector ?? scale) };
}
