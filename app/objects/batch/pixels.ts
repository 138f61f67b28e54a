import type { Attributes } from '../../dicom/write-data-set';
import type { Frame, Voi } from '../../imaging/frame';
import type { Picture } from '../../imaging/picture';
import { applyModality, windowOver } from '../../imaging/tones';
import type { Volume } from '../../volume/volume';

const TOP = 0xffff;

/** One for a whole series, so that any viewer can stack it. */
export interface Coding {
  slope: number;
  intercept: number;
  /** What modality values are first multiplied by. */
  factor: number;
  /** Stored values are the values themselves, and 0 also stands where there are none. */
  plain: boolean;
}

/** Rounded to the digits that a decimal string holds. */
const decimal = (value: number): number => Number(value.toPrecision(9));

/** MR has no rescale in its IOD, so it goes without where it can. PET is written as SUV where that is known. */
export function codingOf({ range, integral, like: { modality, suv } }: Volume): Coding {
  if (modality === 'MR' && integral && range.min >= 0 && range.max <= TOP)
    return { slope: 1, intercept: 0, factor: 1, plain: true };
  const factor = suv && 'factor' in suv ? suv.factor : 1;
  const span = (range.max - range.min) * factor;
  const slope = integral && span < TOP ? 1 : decimal(span / (TOP - 2)) || 1;
  return { slope, intercept: decimal(range.min * factor - slope), factor, plain: false };
}

const shape = (columns: number, rows: number, bits: number): Attributes => ({
  Rows: rows,
  Columns: columns,
  BitsAllocated: bits,
  BitsStored: bits,
  HighBit: bits - 1,
  PixelRepresentation: 0,
});

/** A grey frame's own values in 16 bits. */
export function valuePixels(frame: Frame, coding: Coding, voi: Voi): Attributes {
  const { slope, intercept, factor, plain } = coding;
  const { columns, rows, pixels, modalityTransform, inverted } = frame;
  const stored = new Uint16Array(pixels.length);
  const zero = (applyModality(modalityTransform, 0) * factor - intercept) / slope;
  const rise = (applyModality(modalityTransform, 1) * factor - intercept) / slope - zero;
  for (let i = 0; i < stored.length; i++)
    if (pixels[i] !== 0)
      stored[i] = Math.min(TOP, Math.max(plain ? 0 : 1, Math.round(zero + rise * pixels[i]!)));
  const window =
    voi.kind === 'window'
      ? voi
      : windowOver({ min: voi.lut.first, max: voi.lut.first + voi.lut.entries.length });
  const width = window.width * factor;
  return {
    ...shape(columns, rows, 16),
    SamplesPerPixel: 1,
    PhotometricInterpretation: inverted ? 'MONOCHROME1' : 'MONOCHROME2',
    ...(!plain && {
      RescaleSlope: slope,
      RescaleIntercept: intercept,
      RescaleType: frame.unit === 'HU' ? 'HU' : 'US',
      PixelPaddingValue: { vr: 'US', value: 0 },
    }),
    WindowCenter: decimal(window.center * factor),
    WindowWidth: decimal(width),
    VOILUTFunction: window.function !== 'LINEAR' ? window.function : width < 1 ? 'LINEAR_EXACT' : undefined,
    PixelData: { vr: 'OW', value: new Uint8Array(stored.buffer) },
  };
}

/** A picture as it is displayed. */
export function picturePixels({ columns, rows, channels, data }: Picture): Attributes {
  return {
    ...shape(columns, rows, 8),
    SamplesPerPixel: channels,
    ...(channels === 1
      ? { PhotometricInterpretation: 'MONOCHROME2', WindowCenter: 128, WindowWidth: 256 }
      : { PhotometricInterpretation: 'RGB', PlanarConfiguration: 0 }),
    PixelData: { vr: 'OB', value: data },
  };
}
