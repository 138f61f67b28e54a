import type { Nifti } from '../analysis/nifti/read';
import type { Attributes } from '../dicom/write-data-set';
import { added, scaled, unit } from '../imaging/geometry';
import { NIFTI } from '../volume/layout';
import { SECONDARY_CAPTURE } from './snapshot/snapshot';

const TOP = 0xffff;
const decimal = (value: number): number => Number(value.toPrecision(9)) + 0;

/** Whole numbers stay as they are. Others are divided into 65,534 steps over the slice's own range. */
function pixelsOf(values: Float64Array): Attributes {
  let [min, max, whole] = [Infinity, -Infinity, true];
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    if (!Number.isFinite(value)) continue;
    if (value < min) min = value;
    if (value > max) max = value;
    whole &&= Number.isInteger(value);
  }
  if (min > max) min = max = 0;
  const slope = whole && max - min < TOP ? 1 : decimal((max - min) / (TOP - 2) || Math.abs(min));
  const intercept = decimal(min - slope);
  const stored = new Uint16Array(values.length);
  for (let i = 0; i < values.length; i++)
    if (Number.isFinite(values[i]))
      stored[i] = Math.max(1, Math.min(TOP, Math.round((values[i]! - intercept) / slope)));
  return {
    RescaleSlope: slope,
    RescaleIntercept: intercept,
    RescaleType: 'US',
    PixelPaddingValue: { vr: 'US', value: 0 },
    PixelData: { vr: 'OW', value: new Uint8Array(stored.buffer) },
  };
}

/** A slice as an image. `root` is a UID that depends only on the file's contents, so a file is always the same study. */
export function niftiSlice(nifti: Nifti, index: number, name: string, root: string): Attributes {
  const { columns, rows, slices, volumes, axes } = nifti;
  const label = [...name.replace(/[\\^=\p{Cc}]/gu, ' ')].slice(0, 60).join('');
  return {
    SOPClassUID: SECONDARY_CAPTURE,
    SOPInstanceUID: `${root}.4.${index + 1}`,
    StudyInstanceUID: `${root}.1`,
    SeriesInstanceUID: `${root}.2`,
    FrameOfReferenceUID: `${root}.3`,
    PatientName: label,
    PatientID: `NIFTI-${root.slice(-12)}`,
    StudyDescription: 'NIfTI file',
    SeriesDescription: label,
    ...{
      PatientBirthDate: '',
      PatientSex: '',
      StudyDate: '',
      StudyTime: '',
      StudyID: '',
      AccessionNumber: '',
    },
    ...{ ReferringPhysicianName: '', Laterality: '', PatientOrientation: '', PositionReferenceIndicator: '' },
    Modality: NIFTI,
    ConversionType: 'WSD',
    ImageType: ['DERIVED', 'SECONDARY'],
    SeriesNumber: 1,
    InstanceNumber: index + 1,
    TemporalPositionIdentifier: volumes > 1 ? Math.floor(index / slices) + 1 : undefined,
    ImagePositionPatient: added(axes.origin, scaled(axes.onwards, index % slices)).map((value) =>
      Number(value.toFixed(5)),
    ),
    ImageOrientationPatient: [...unit(axes.across), ...unit(axes.down)].map((value) =>
      Number(value.toFixed(9)),
    ),
    PixelSpacing: [axes.down, axes.across].map((side) => Number(Math.hypot(...side).toPrecision(7))),
    SliceThickness: '',
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    Rows: rows,
    Columns: columns,
    ...{ BitsAllocated: 16, BitsStored: 16, HighBit: 15, PixelRepresentation: 0 },
    ...pixelsOf(nifti.valuesOf(index)),
  };
}
