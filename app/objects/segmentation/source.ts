import type { DataSet } from '../../dicom/data-set';
import type { Attributes } from '../../dicom/write-data-set';
import type { SeriesRow, StoredImage } from '../../imaging/references';
import type { Layout } from '../../volume/layout';
import type { Volume } from '../../volume/volume';
import { copied, sopReference, type Evidence } from '../sr/references';
import { cleanLine } from '../sr/write';

/** What parts were drawn on. */
export interface SegmentedSeries {
  volume: Volume;
  /** One of its objects. */
  source: DataSet;
  /** For each of the volume's slices, in its order. */
  slices: readonly Evidence[];
}

export const imageReference = (slice: Evidence): Attributes => ({
  ...sopReference(slice),
  ReferencedFrameNumber: slice.frame,
});

export const seriesReference = ({ slices }: SegmentedSeries): Attributes => ({
  SeriesInstanceUID: copied(slices[0]!.seriesUid),
  ReferencedInstanceSequence: [...new Map(slices.map((slice) => [slice.uid, slice])).values()].map(
    sopReference,
  ),
});

export const labelOf = (text: string, most = 64): string => [...cleanLine(text)].slice(0, most).join('');

export function frameOfReferenceOf({ volume }: SegmentedSeries): string {
  const uid = volume.layout.frameOfReference;
  if (!uid)
    throw new Error(
      'The series states no frame of reference, so no other program could place the parts on it.',
    );
  return uid;
}

export const inMillimetres = (values: readonly number[]): number[] =>
  values.map((value) => Number(value.toFixed(5)));

/** In the volume's order. `images` are its stack's. */
export function slicesAsEvidence(
  studyUid: string,
  series: SeriesRow,
  images: readonly StoredImage[],
  { order }: Pick<Layout, 'order'>,
): Evidence[] {
  const instances = new Map(series.instances.map((instance) => [instance.uid, instance]));
  return order.map((index) => {
    const { uid, frame } = images[index]!;
    const { sopClassUid, frames } = instances.get(uid)!;
    const isPart = frames.length > 1 && !frames[0]!.mosaic;
    return {
      studyUid,
      seriesUid: series.uid,
      sopClassUid,
      uid: uid.split('#')[0]!,
      frame: isPart ? frame : undefined,
    };
  });
}
