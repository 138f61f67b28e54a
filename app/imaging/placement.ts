import type { DataSet } from '../dicom/data-set';
import { readBiplane, type Biplane } from './biplane';
import { compact, FrameAttributes } from './frame-attributes';
import type { Orientation, Vector } from './geometry';
import { countFrames, isImage } from './layout';
import { readMosaic, readTile } from './mosaic';
import { nmRunName } from './nm-frames';
import { readLabels } from './read-labels';
import { readPlane } from './read-plane';
import { readScale } from './read-scale';

/** What hanging needs to know of a radiograph or a mammogram. */
export interface Projection {
  laterality: string;
  view: string;
  patientOrientation?: [string, string];
  forProcessing?: true;
  /** Its width and height in millimetres. */
  extent?: [number, number];
  breast?: true;
}

/** Where a frame lies in space and time: what ordering and splitting a series needs. Stored as JSON. */
export interface FramePlacement {
  /** 0 where the object does not say. */
  columns: number;
  rows: number;
  position?: Vector;
  orientation?: Orientation;
  frameOfReference?: string;
  /** PixelSpacing: between rows, then between columns. */
  spacing?: [number, number];
  thickness?: number;
  localizer?: true;
  /** Its values are a change between phases or between studies, and are not those of the tissue. */
  change?: 'phases' | 'studies';
  /** Of the first frame of an MPEG stream, which is played and not shown frame by frame. */
  video?: true;
  /** Of the stored picture of a mosaic. The frames after it are its slices. */
  mosaic?: true;
  /** Of such a slice: where its first pixel is in that picture. */
  tile?: [left: number, top: number];
  biplane?: Biplane;
  /** What sets it apart from other frames of its NM object, such as its energy window and detector. */
  run?: string;
  stack?: string;
  /** Of an MR image that is not a magnitude, such as `Phase` or `Water`. */
  component?: string;
  echo?: number;
  echoTime?: number;
  bValue?: number;
  temporal?: number;
  /** Milliseconds into the heart cycle. */
  trigger?: number;
  acquisition?: number;
  /** When it was acquired, in seconds. Only differences mean anything. */
  time?: number;
  projection?: Projection;
}

const components = new Map(
  Object.entries({
    P: 'Phase map',
    PHASE: 'Phase map',
    R: 'Real',
    REAL: 'Real',
    I: 'Imaginary',
    IMAGINARY: 'Imaginary',
    W: 'Water',
    WATER: 'Water',
    F: 'Fat',
    FAT: 'Fat',
    IP: 'In phase',
    IN_PHASE: 'In phase',
    OP: 'Opposed phase',
    OPP_PHASE: 'Opposed phase',
    OUT_OF_PHASE: 'Opposed phase',
    ADC: 'ADC',
  }),
);

/** The last value of ImageType in a difference between two studies. */
export const BETWEEN_STUDIES = 'INTERVAL';

const CHANGES = ['SUBTRACTION', 'SUB', 'ENHANCEMENT', 'WASHOUT'];

function changeIn(type: readonly string[]): FramePlacement['change'] {
  if (type[0] !== 'DERIVED' || !type.some((value) => CHANGES.includes(value))) return undefined;
  return type.includes(BETWEEN_STUDIES) ? 'studies' : 'phases';
}

function acquisitionTime(frame: FrameAttributes): number | undefined {
  const { dataSet } = frame;
  const time = dataSet.string('AcquisitionTime').replaceAll(':', '');
  const text =
    frame.string('FrameContentSequence', 'FrameAcquisitionDateTime') ||
    dataSet.string('AcquisitionDateTime') ||
    (time && (dataSet.string('AcquisitionDate').replaceAll('.', '') || '19700101') + time);
  const match = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)?(\d\d(?:\.\d+)?)?/.exec(text);
  if (!match) return undefined;
  const part = (at: number): number => Number(match[at] ?? 0);
  return Date.UTC(part(1), part(2) - 1, part(3), part(4), part(5)) / 1000 + part(6);
}

function readProjection(frame: FrameAttributes): Projection | undefined {
  const { dataSet } = frame;
  if (!['CR', 'DX', 'MG'].includes(dataSet.string('Modality'))) return undefined;
  const { laterality, view, patientOrientation, forProcessing, modality } = readLabels(frame);
  const { scale } = readScale(frame);
  const [columns, rows] = [dataSet.number('Columns'), dataSet.number('Rows')];
  return compact({
    laterality,
    view: view.slice(0, 64),
    patientOrientation: patientOrientation?.every((letters) => letters.length <= 16)
      ? patientOrientation
      : undefined,
    forProcessing: forProcessing || undefined,
    extent:
      scale && columns && rows
        ? ([columns * scale.columnSpacing, rows * scale.rowSpacing] as [number, number])
        : undefined,
    breast: modality === 'MG' || undefined,
  });
}

const SIEMENS_B_VALUE = 0x0019100c;
const GE_B_VALUE = 0x00431039;

function privateBValue(dataSet: DataSet): number | undefined {
  const read = (tag: number, creator: string): number | undefined =>
    dataSet.string((tag >>> 16) * 0x10000 + 0x10) === creator ? dataSet.number(tag) : undefined;
  const ge = read(GE_B_VALUE, 'GEMS_PARM_01');
  // Some GE scanners add a thousand million.
  return read(SIEMENS_B_VALUE, 'SIEMENS MR HEADER') ?? (ge === undefined ? undefined : ge % 1e9);
}

function placeFrame(frame: FrameAttributes): FramePlacement {
  const { dataSet } = frame;
  const mrType = frame.group('MRImageFrameTypeSequence');
  const frameType = (mrType ?? frame.group('CTImageFrameTypeSequence'))?.strings('FrameType');
  const type = frameType ?? dataSet.strings('ImageType');
  const mr = dataSet.string('Modality') === 'MR';
  const [rowSpacing = 0, columnSpacing = 0] = frame.numbers('PixelMeasuresSequence', 'PixelSpacing');
  const spaced = [rowSpacing, columnSpacing].every((value) => value > 0 && value < Infinity);
  const tile = readTile(dataSet, frame.index);
  const { position, orientation } = readPlane(frame);
  return compact({
    columns: tile?.columns ?? dataSet.number('Columns') ?? 0,
    rows: tile?.rows ?? dataSet.number('Rows') ?? 0,
    position,
    orientation,
    mosaic: !tile && readMosaic(dataSet) ? true : undefined,
    tile: tile && [tile.left, tile.top],
    biplane: readBiplane(dataSet),
    run: nmRunName(frame) || undefined,
    frameOfReference: dataSet.string('FrameOfReferenceUID').slice(0, 64) || undefined,
    spacing: spaced ? [rowSpacing, columnSpacing] : undefined,
    thickness: frame.number('PixelMeasuresSequence', 'SliceThickness'),
    localizer: type.includes('LOCALIZER') || undefined,
    change: ['CT', 'MR', 'OT'].includes(dataSet.string('Modality')) ? changeIn(type) : undefined,
    stack: frame.string('FrameContentSequence', 'StackID').slice(0, 16) || undefined,
    component: mr
      ? [...type.slice(2), mrType?.string('ComplexImageComponent') ?? '']
          .map((value) => components.get(value))
          .find(Boolean)
      : undefined,
    echo: dataSet.number('EchoNumbers'),
    echoTime: frame.number('MREchoSequence', 'EffectiveEchoTime') ?? dataSet.number('EchoTime'),
    bValue:
      frame.number('MRDiffusionSequence', 'DiffusionBValue') ?? (mr ? privateBValue(dataSet) : undefined),
    temporal:
      frame.number('FrameContentSequence', 'TemporalPositionIndex') ??
      dataSet.number('TemporalPositionIdentifier'),
    trigger:
      frame.number('CardiacSynchronizationSequence', 'NominalCardiacTriggerDelayTime') ??
      dataSet.number('TriggerTime'),
    acquisition:
      frame.number('FrameContentSequence', 'FrameAcquisitionNumber') ?? dataSet.number('AcquisitionNumber'),
    time: acquisitionTime(frame),
    projection: readProjection(frame),
  });
}

/** One for each frame, and none for an object that is not an image. Never throws. */
export function placeFrames(dataSet: DataSet): FramePlacement[] {
  try {
    if (!isImage(dataSet)) return [];
    return Array.from({ length: countFrames(dataSet) + (readMosaic(dataSet)?.count ?? 0) }, (_, index) =>
      placeFrame(new FrameAttributes(dataSet, index)),
    );
  } catch {
    // It stays listed, so that the viewer shows why it cannot be read.
    return [{ columns: 0, rows: 0 }];
  }
}

const SAME_START_SECONDS = 1;

/** Whether the frames are of the two planes of one run: by a reference, or without any by their time. */
export function arePlanesOfOneRun(first: FramePlacement, second: FramePlacement): boolean {
  const [a, b] = [first.biplane, second.biplane];
  if (!a || !b || a.plane === b.plane) return false;
  if (a.other ?? b.other) return a.other === b.uid || b.other === a.uid;
  return (
    Math.abs((first.time ?? NaN) - (second.time ?? NaN)) <= SAME_START_SECONDS &&
    first.acquisition === second.acquisition
  );
}
