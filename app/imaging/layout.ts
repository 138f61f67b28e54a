import type { DataSet, Element } from '../dicom/data-set';
import { findStorageClass } from '../dicom/sop-classes';
import { PictureError } from './frame';

const MAX_FRAMES = 100_000;
/** Of one decoded frame. */
export const MAX_FRAME_BYTES = 2 ** 30;
/** How many frames are listed beyond those that the pixel data can hold. */
const MAX_MISSING_FRAMES = 100;

/** The Image Pixel module, with its usual faults mended. */
export interface PixelLayout {
  columns: number;
  rows: number;
  samples: number;
  photometric: string;
  planar: boolean;
  bitsAllocated: number;
  bitsStored: number;
  highBit: number;
  signed: boolean;
  float: boolean;
}

const samplesOf = new Map(
  Object.entries({
    MONOCHROME1: 1,
    MONOCHROME2: 1,
    'PALETTE COLOR': 1,
    RGB: 3,
    YBR_FULL: 3,
    YBR_FULL_422: 3,
    YBR_PARTIAL_422: 3,
    YBR_PARTIAL_420: 3,
    YBR_RCT: 3,
    YBR_ICT: 3,
    XYB: 3,
    HSV: 3,
    ARGB: 4,
    CMYK: 4,
  }),
);

const SAMPLES_PER_EXTRA_TIMEOUT = 20e6;

/** After this long, a decoder is taken to have hung. Larger frames get longer than the `least`. */
export const decodingMilliseconds = ({ columns, rows, samples }: PixelLayout, least = 30_000): number =>
  Math.ceil(least * (1 + (columns * rows * samples) / SAMPLES_PER_EXTRA_TIMEOUT));

export function pixelElement(dataSet: DataSet): Element | undefined {
  const keys = ['PixelData', 'FloatPixelData', 'DoubleFloatPixelData'] as const;
  return keys.map((key) => dataSet.element(key)).find((element) => element && element.length > 0);
}

export function isImage(dataSet: DataSet): boolean {
  if (pixelElement(dataSet)) return true;
  // A dose object may hold only histograms, and spectroscopy has rows and columns of something else.
  const known = findStorageClass(dataSet.string('SOPClassUID'));
  if (known?.kind === 'image' && !known.name.includes('Dose')) return true;
  return dataSet.has('Rows') && (dataSet.has('BitsAllocated') || dataSet.has('PhotometricInterpretation'));
}

export function declaredFrames(dataSet: DataSet): number {
  return Math.max(1, Math.floor(dataSet.number('NumberOfFrames') ?? 1));
}

/** NumberOfFrames, bounded where it is far more than the pixel data can hold. */
export function countFrames(dataSet: DataSet): number {
  const declared = declaredFrames(dataSet);
  if (declared <= MAX_MISSING_FRAMES) return declared;
  const element = pixelElement(dataSet);
  const size = (['Rows', 'Columns', 'BitsAllocated'] as const).map((key) => dataSet.number(key) || 1);
  // A compressed frame takes at least an item header and a marker.
  const leastBytes = element?.fragments ? 10 : size.reduce((a, b) => a * b) / 8;
  const held = Math.max(0, Math.floor((element?.length ?? 0) / leastBytes));
  return Math.min(declared, held + MAX_MISSING_FRAMES, MAX_FRAMES);
}

function readPhotometric(dataSet: DataSet): { photometric: string; samples: number } {
  const label = dataSet.string('PhotometricInterpretation').toUpperCase().replace('PALETTE_', 'PALETTE ');
  const samples = dataSet.number('SamplesPerPixel') || (samplesOf.get(label) ?? 1);
  if (samplesOf.get(label) === samples) return { photometric: label, samples };
  // ACR-NEMA has no label, and converters leave a stale one.
  if ((label === '' || samplesOf.has(label)) && (samples === 1 || samples === 3))
    return { photometric: samples === 1 ? 'MONOCHROME2' : 'RGB', samples };
  throw new PictureError(
    `Its photometric interpretation, "${label.slice(0, 16)}" with ${samples} samples a pixel, is not one that DICOM defines.`,
  );
}

export function readLayout(dataSet: DataSet): PixelLayout {
  const [columns = 0, rows = 0] = [dataSet.number('Columns'), dataSet.number('Rows')];
  if (![columns, rows].every((size) => Number.isInteger(size) && size > 0))
    throw new PictureError('It is damaged: it does not state its rows and columns.');
  const { photometric, samples } = readPhotometric(dataSet);

  const float = !dataSet.has('PixelData');
  const floatBits = dataSet.has('FloatPixelData') ? 32 : 64;
  const bitsAllocated = float ? floatBits : (dataSet.number('BitsAllocated') ?? 0);
  if (!float && ![1, 8, 12, 16, 32].includes(bitsAllocated))
    throw new PictureError(`It allocates ${bitsAllocated} bits to a sample, not 1, 8, 12, 16 or 32.`);
  if (columns * rows * samples * Math.ceil(bitsAllocated / 8) > MAX_FRAME_BYTES)
    throw new PictureError(`Its frames of ${columns} × ${rows} pixels pass the limit of 1 GiB each.`);

  const within = (value: number | undefined, min: number, max: number): number | undefined =>
    !float && value !== undefined && Number.isInteger(value) && value >= min && value <= max
      ? value
      : undefined;
  const bitsStored = within(dataSet.number('BitsStored'), 1, bitsAllocated) ?? bitsAllocated;
  return {
    columns,
    rows,
    samples,
    photometric,
    planar: samples > 1 && dataSet.number('PlanarConfiguration') === 1,
    bitsAllocated,
    bitsStored,
    highBit: within(dataSet.number('HighBit'), bitsStored - 1, bitsAllocated - 1) ?? bitsStored - 1,
    signed: samples === 1 && bitsAllocated > 1 && dataSet.number('PixelRepresentation') === 1,
    float,
  };
}

/** An image that was cut off before its pixels. One that gives a URL for them has none by design. */
export function lacksPixels(dataSet: DataSet): boolean {
  if (pixelElement(dataSet) || dataSet.has('PixelDataProviderURL')) return false;
  // Some makers' own classes keep pixels in private elements.
  return findStorageClass(dataSet.string('SOPClassUID'))?.kind === 'image' && isImage(dataSet);
}
