import type { DataSet } from '../dicom/data-set';
import type { Calibration, Frame, Region, Scale } from './frame';
import { readPlane, type FrameAttributes } from './frame-attributes';
import { sameScale } from './scale';

const CENTIMETRES = 3;
const MAX_REGIONS = 256;
const MAX_MAGNIFICATION = 10;
const MAX_ASPECT_RATIO = 100;
/** Their classes define PixelSpacing as a distance in the patient. */
const MEASURED_IN_PATIENT = ['CT', 'MR', 'PT', 'NM', 'RTDOSE', 'SEG'];
const RADIOGRAPHS = ['CR', 'DX', 'MG', 'IO', 'PX', 'RG', 'RF'];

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
  const millimetres = (['Y', 'X'] as const).map((axis) =>
    item.number(`PhysicalUnits${axis}Direction`) === CENTIMETRES
      ? Math.abs(item.number(`PhysicalDelta${axis}`) ?? NaN) * 10
      : NaN,
  );
  const scale = toScale(millimetres, 'region');
  return [{ left, top, right, bottom, ...(scale && { scale }) }];
}

/** A factor below 1 would put the patient behind the detector, so it is a placeholder. */
function readMagnification(frame: FrameAttributes): number | undefined {
  const toDetector = frame.number('XRayGeometrySequence', 'DistanceSourceToDetector') ?? NaN;
  const toPatient = frame.number('XRayGeometrySequence', 'DistanceSourceToPatient') ?? NaN;
  const stated = frame.number('XRayGeometrySequence', 'EstimatedRadiographicMagnificationFactor') ?? NaN;
  return [stated, toDetector / toPatient].find((factor) => factor >= 1 && factor <= MAX_MAGNIFICATION);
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
  return Boolean(dataSet.string('PixelSpacingCalibrationType') || frame.group('PixelMeasuresSequence'));
}

const statesUnits = (region: DataSet): boolean =>
  Boolean(region.number('PhysicalUnitsXDirection') || region.number('PhysicalUnitsYDirection'));

/** Ultrasound regions, else PixelSpacing, else ImagerPixelSpacing. */
export function readScale(frame: FrameAttributes): Pick<Frame, 'scale' | 'regions' | 'aspectRatio'> {
  const { dataSet } = frame;
  const stated = toScale(frame.numbers('PixelMeasuresSequence', 'PixelSpacing'), 'calibrated');
  const detector = toScale(
    frame.numbers('FramePixelDataPropertiesSequence', 'ImagerPixelSpacing'),
    'detector',
  );
  const regions = dataSet
    .items('SequenceOfUltrasoundRegions')
    .slice(0, MAX_REGIONS)
    .filter(statesUnits)
    .flatMap(readRegion);
  const regional = regions.flatMap((region) => region.scale ?? []);

  const ratioOf = (scale: Scale | undefined): number => {
    const others = (
      ['PixelAspectRatio', 'ImagePlanePixelSpacing', 'NominalScannedPixelSpacing'] as const
    ).map((key) => toScale(dataSet.numbers(key), 'detector'));
    const ratios = [scale, ...others].map((one) => (one ? one.rowSpacing / one.columnSpacing : NaN));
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
  return { scale: detector && magnified(detector, readMagnification(frame)), aspectRatio: ratioOf(detector) };
}
