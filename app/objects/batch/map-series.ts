import type { MapKind, MapPlan } from '../../analysis/maps/plan';
import type { DataSet } from '../../dicom/data-set';
import { createUid } from '../../dicom/uid';
import type { Attributes } from '../../dicom/write-data-set';
import type { Frame } from '../../imaging/frame';
import { BETWEEN_STUDIES } from '../../imaging/placement';
import { tidied } from '../../volume/derivation';
import { commonModules } from '../common-modules';
import { sopReference, type Evidence } from '../sr/references';
import { contentTime, type DocumentContext } from '../sr/write';
import { classForValues, finder } from './classes';
import { inherited } from './inherited';

const TOP = 0xffff;

const imageTypes: Record<MapKind, string> = {
  adc: 'ADC',
  trace: 'TRACE',
  subtraction: 'SUBTRACTION',
  enhancement: 'ENHANCEMENT',
  washout: 'WASHOUT',
};
/** The lowest and highest value that a map opens with, where its unit gives them. */
const usualRanges: Partial<Record<MapKind, [number, number]>> = {
  adc: [0, 3000],
  enhancement: [0, 200],
  washout: [-50, 50],
};

export interface MapSlice {
  /** NaN where there is none. */
  values: Float32Array;
  /** That slice of the first phase used. */
  like: Omit<Frame, 'pixels'>;
  sources: Evidence[];
}

function rangeOf(slices: readonly MapSlice[]): { min: number; max: number; whole: boolean } {
  let [min, max, whole] = [0, 0, true];
  for (const { values } of slices)
    for (const value of values) {
      if (value < min) min = value;
      if (value > max) max = value;
      if (whole && value % 1) whole = false;
    }
  return { min, max, whole };
}

/** A derived series on the source's own slices, with one rescale, and a stored 0 where there is no value. */
export function writeMapSeries(
  plan: Pick<MapPlan, 'kind' | 'title' | 'unit' | 'method'> & {
    shown?: [number, number];
    isBetweenStudies?: boolean;
  },
  source: DataSet,
  slices: readonly MapSlice[],
  { authorship, seriesNumber }: DocumentContext,
): Attributes[] {
  const { like, sources } = slices[0]!;
  const [chosen, find] = [classForValues(like), finder(source, sources[0]!.frame ?? 1)];
  const { min, max, whole } = rangeOf(slices);
  const slope =
    whole && max - min < TOP
      ? 1
      : Number((2 ** Math.ceil(Math.log2((max - min || 1) / (TOP - 2)))).toPrecision(9));
  const intercept = Number(((Math.floor(min / slope) - 1) * slope).toPrecision(12));
  const [low, high] = plan.shown ?? usualRanges[plan.kind] ?? [0, Math.max(1, Math.ceil(0.6 * max))];
  const seriesDescription = `${plan.title} ${source.string('SeriesDescription')}`.trim();
  const shared: Attributes = {
    ...commonModules(
      source,
      { sopClassUid: chosen.sopClassUid, modality: like.modality, seriesNumber, seriesDescription },
      authorship,
    ),
    ...contentTime(authorship),
    ...chosen.series(find, authorship.at),
    ...inherited(source, find, like.laterality),
    LossyImageCompression: slices.some((slice) => slice.like.lossy) ? '01' : undefined,
    ImageType: [
      'DERIVED',
      'SECONDARY',
      like.modality === 'CT' ? 'AXIAL' : 'OTHER',
      imageTypes[plan.kind],
      ...(plan.isBetweenStudies ? [BETWEEN_STUDIES] : []),
    ],
    DerivationDescription: plan.method,
    ImageComments: plan.method,
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    BitsAllocated: 16,
    BitsStored: 16,
    HighBit: 15,
    PixelRepresentation: 0,
    PixelPaddingValue: { vr: 'US', value: 0 },
    RescaleSlope: slope,
    RescaleIntercept: intercept,
    RescaleType: plan.unit || (like.unit === 'HU' ? 'HU' : 'US'),
    WindowCenter: (low + high) / 2,
    WindowWidth: high - low,
  };
  return slices.map(
    (
      {
        values,
        like: { columns, rows, position, orientation, scale, sliceThickness, sliceLocation },
        sources,
      },
      i,
    ) => ({
      ...shared,
      SOPInstanceUID: createUid(),
      InstanceNumber: i + 1,
      SourceImageSequence: sources.map((one) => ({ ...sopReference(one), ReferencedFrameNumber: one.frame })),
      ImagePositionPatient: position!.map((value) => Number(value.toFixed(5))),
      ImageOrientationPatient: tidied(orientation!),
      PixelSpacing: scale && [scale.rowSpacing, scale.columnSpacing],
      SliceThickness: sliceThickness ?? '',
      SliceLocation: sliceLocation,
      Rows: rows,
      Columns: columns,
      // NaN becomes 0.
      PixelData: {
        vr: 'OW',
        value: new Uint8Array(
          Uint16Array.from(values, (value) => Math.round((value - intercept) / slope)).buffer,
        ),
      },
    }),
  );
}
