import { copyValue } from '../../dicom/copy-value';
import type { DataSet } from '../../dicom/data-set';
import type { Keyword } from '../../dicom/dictionary';
import { localDateTime } from '../../dicom/format';
import type { Attributes, Value } from '../../dicom/write-data-set';
import type { Frame } from '../../imaging/frame';
import { normalOf } from '../../imaging/geometry';
import { SECONDARY_CAPTURE } from '../snapshot/snapshot';

/** A class that a batch can be written in. */
export interface BatchClass {
  name: string;
  sopClassUid: string;
  /** ImageType's third value. */
  flavour(kind: string): string;
  /** For the whole series. `find` also looks in the functional groups of an enhanced source. */
  series(find: (key: Keyword) => Value | undefined, at: Date): Attributes;
  image?(frame: Frame): Attributes;
}

/** The value at the top level, or else in any functional group of a frame, counted from 1. */
export function finder(source: DataSet, frame: number): (key: Keyword) => Value | undefined {
  const groups = [
    source.items('PerFrameFunctionalGroupsSequence')[frame - 1],
    source.item('SharedFunctionalGroupsSequence'),
  ];
  const macros = groups.flatMap(
    (group) =>
      group?.elements.flatMap(({ tag, items }) => (tag & 0x10000 ? [] : (items?.slice(0, 1) ?? []))) ?? [],
  );
  return (key) => {
    const holder = [source, ...macros].find((one) => (one.element(key)?.length ?? 0) > 0);
    return holder && copyValue(holder, key);
  };
}

/** Those in `needed` are written empty where the source lacks them. */
const copied = (
  find: (key: Keyword) => Value | undefined,
  optional: Keyword[],
  needed: Keyword[] = [],
): Attributes =>
  Object.fromEntries([
    ...optional.map((key) => [key, find(key)]),
    ...needed.map((key) => [key, find(key) ?? '']),
  ]) as Attributes;

const CT: BatchClass = {
  name: 'CT',
  sopClassUid: '1.2.840.10008.5.1.4.1.1.2',
  // PS3.3 C.8.2.1.1.1: any cross-section, whatever its plane.
  flavour: () => 'AXIAL',
  series: (find) =>
    // prettier-ignore
    copied(find, [
      'ContrastBolusAgent', 'ReconstructionDiameter', 'DataCollectionDiameter', 'GantryDetectorTilt', 'TableHeight',
      'RotationDirection', 'ExposureTime', 'XRayTubeCurrent', 'Exposure', 'FilterType', 'GeneratorPower', 'ConvolutionKernel',
    ], ['PatientPosition', 'KVP', 'AcquisitionNumber']),
};

/** A copied FD value, which is bytes in little endian or else numbers, as a decimal string's. */
function asDecimal(copy: Value | undefined): number | undefined {
  const { value } = (copy ?? {}) as { value?: Uint8Array | number[] };
  const number =
    value instanceof Uint8Array
      ? new DataView(value.buffer, value.byteOffset).getFloat64(0, true)
      : value?.[0];
  return number === undefined ? undefined : Number(number.toPrecision(9));
}

const MR: BatchClass = {
  name: 'MR',
  sopClassUid: '1.2.840.10008.5.1.4.1.1.4',
  flavour: (kind) => (kind === 'MPR' ? 'MPR' : 'PROJECTION IMAGE'),
  series: (find) => ({
    // prettier-ignore
    ...copied(find, [
      'ContrastBolusAgent', 'ReconstructionDiameter', 'SequenceName', 'AngioFlag', 'NumberOfAverages', 'ImagingFrequency',
      'ImagedNucleus', 'EchoNumbers', 'MagneticFieldStrength', 'NumberOfPhaseEncodingSteps', 'ReceiveCoilName', 'TransmitCoilName',
    ], ['PatientPosition', 'ScanOptions', 'MRAcquisitionType', 'RepetitionTime', 'EchoTrainLength']),
    EchoTime: find('EchoTime') ?? asDecimal(find('EffectiveEchoTime')) ?? '',
    // An enhanced source describes its sequence in other terms, and has COLUMN for COL.
    ...(find('ScanningSequence')
      ? copied(find, ['ScanningSequence', 'InversionTime', 'TriggerTime', 'InPlanePhaseEncodingDirection'])
      : { ScanningSequence: 'RM' }),
    SequenceVariant: find('SequenceVariant') ?? 'NONE',
  }),
};

const degrees = (radians: number): number => Number(((radians * 180) / Math.PI).toFixed(2)) || 0;

const XA: BatchClass = {
  name: 'XA',
  sopClassUid: '1.2.840.10008.5.1.4.1.1.12.1',
  flavour: () => 'SINGLE PLANE',
  series: (find) => ({
    ...copied(find, ['Exposure'], ['KVP', 'ExposureTime', 'XRayTubeCurrent']),
    PixelIntensityRelationship: find('PixelIntensityRelationship') ?? 'DISP',
    RadiationSetting: find('RadiationSetting') ?? 'GR',
  }),
  /** PS3.3 C.8.7.5.1.2: where the detector would stand, which is where the eye is. LAO and cranial are positive. */
  image({ orientation }) {
    const [x, y, z] = normalOf(orientation!);
    return {
      PositionerPrimaryAngle: degrees(Math.atan2(-x, y)),
      PositionerSecondaryAngle: degrees(Math.asin(Math.max(-1, Math.min(1, -z)))),
    };
  },
};

export const CAPTURE: BatchClass = {
  name: 'secondary capture',
  sopClassUid: SECONDARY_CAPTURE,
  flavour: (kind) => kind,
  series(_find, at) {
    const { date, time } = localDateTime(at);
    return { ConversionType: 'WSD', DateOfSecondaryCapture: date, TimeOfSecondaryCapture: time };
  },
};

/** The class that keeps a grey image's values. CT and MR images must be true planes, and XA needs a direction. */
export function classForValues({
  modality,
  position,
  orientation,
  inverted,
}: Omit<Frame, 'pixels'>): BatchClass {
  if (modality === 'XA' && orientation && !inverted) return XA;
  if (!position) return CAPTURE;
  return modality === 'CT' ? CT : modality === 'MR' ? MR : CAPTURE;
}
