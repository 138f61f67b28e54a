import { viewOf } from '../dicom/byte-source';
import type { DataSet } from '../dicom/data-set';
import { readCsaNumbers } from './csa-header';
import type { Tile } from './frame';
import {
  added,
  columnDirection,
  dot,
  normalOf,
  rowDirection,
  scaled,
  toOrientation,
  toVector,
  type Vector,
} from './geometry';
import { declaredFrames } from './layout';
import { privateTag } from './private-tags';

const CSA = { group: 0x0029, creator: /^SIEMENS CSA HEADER$/, maker: /siemens/i };
const MR_HEADER = { group: 0x0019, creator: /^SIEMENS MR HEADER$/, maker: /siemens/i };
const MAX_CSA_BYTES = 2 ** 22;
const MAX_SLICES = 1024;
const LEAST_SIDE = 2;

/**
 * The slices that Siemens lays side by side in one MR image. Frame 1 stays the picture as it is stored, since that
 * is what other objects refer to, and its slices are the frames from 2.
 */
export interface Mosaic {
  count: number;
  /** Tiles in a row. */
  across: number;
  /** Of one tile. */
  columns: number;
  rows: number;
  /** The position of the first slice, and the way to the next. */
  first: Vector;
  step: Vector;
  /** The file does not say which way the slices run. */
  assumed: boolean;
}

function statedCount(dataSet: DataSet): number | undefined {
  const tag = privateTag(dataSet, MR_HEADER, 0x0a);
  const element = tag === undefined ? undefined : dataSet.element(tag)!;
  // In implicit VR nothing says that it is a US.
  return element?.vr === 'UN' && element.length === 2
    ? viewOf(dataSet.bytes(element.tag)!).getUint16(0, true)
    : element && dataSet.number(element.tag);
}

function csaFields(dataSet: DataSet): Map<string, number[]> {
  const tag = privateTag(dataSet, CSA, 0x10);
  const readable = tag !== undefined && dataSet.element(tag)!.length <= MAX_CSA_BYTES;
  return readCsaNumbers(readable ? dataSet.bytes(tag)! : new Uint8Array(), [
    'NumberOfImagesInMosaic',
    'SliceNormalVector',
  ]);
}

function parse(dataSet: DataSet): Mosaic | undefined {
  if (!dataSet.strings('ImageType').includes('MOSAIC') || declaredFrames(dataSet) > 1) return undefined;
  if ((dataSet.number('SamplesPerPixel') ?? 1) > 1) return undefined;
  const csa = csaFields(dataSet);
  const count = csa.get('NumberOfImagesInMosaic')?.[0] ?? statedCount(dataSet) ?? 0;
  if (!Number.isInteger(count) || count < 2 || count > MAX_SLICES) return undefined;
  const across = Math.ceil(Math.sqrt(count));
  const [width = 0, height = 0] = [dataSet.number('Columns'), dataSet.number('Rows')];
  const [columns, rows] = [width / across, height / across];
  const position = toVector(dataSet.numbers('ImagePositionPatient'));
  const orientation = toOrientation(dataSet.numbers('ImageOrientationPatient'));
  const [rowSpacing = 0, columnSpacing = 0] = dataSet.numbers('PixelSpacing');
  const gap = Math.abs(dataSet.number('SpacingBetweenSlices') || (dataSet.number('SliceThickness') ?? 0));
  const whole = [columns, rows].every((side) => Number.isInteger(side) && side >= LEAST_SIDE);
  if (!whole || !position || !orientation || ![rowSpacing, columnSpacing, gap].every((size) => size > 0))
    return undefined;

  // The stated position is that of a picture of the whole size with the first slice at its centre.
  const inwards = added(
    scaled(rowDirection(orientation), (columnSpacing * (width - columns)) / 2),
    scaled(columnDirection(orientation), (rowSpacing * (height - rows)) / 2),
  );
  const normal = normalOf(orientation);
  const agreement = dot(toVector(csa.get('SliceNormalVector') ?? []) ?? [0, 0, 0], normal);
  const assumed = Math.abs(agreement) < 0.9;
  // Unless told otherwise, the scanner counts towards the left, the back or the head.
  const sense = assumed ? normal.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a)) : agreement;
  const step = scaled(normal, Math.sign(sense) * gap);
  return { count, across, columns, rows, first: added(position, inwards), step, assumed };
}

const mosaics = new WeakMap<DataSet, Mosaic | undefined>();

/** Undefined for any other image, and for a mosaic that has lost the private attributes that count its slices. */
export function readMosaic(dataSet: DataSet): Mosaic | undefined {
  if (!mosaics.has(dataSet)) mosaics.set(dataSet, parse(dataSet));
  return mosaics.get(dataSet);
}

/** Where a frame, counted from 0, lies in its mosaic. Undefined for a frame that is stored as it is shown. */
export function readTile(dataSet: DataSet, index: number): Tile | undefined {
  const mosaic = index > 0 && readMosaic(dataSet);
  if (!mosaic) return undefined;
  const { across, columns, rows } = mosaic;
  return {
    left: ((index - 1) % across) * columns,
    top: Math.floor((index - 1) / across) * rows,
    columns,
    rows,
  };
}

/** The stored frames, and after them the slices of a mosaic. */
export const shownFrames = (dataSet: DataSet): number =>
  declaredFrames(dataSet) + (readMosaic(dataSet)?.count ?? 0);
