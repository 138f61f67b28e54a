import type { Difference } from '../../analysis/align/difference';
import { normalizeDate } from '../../dicom/format';
import type { Attributes } from '../../dicom/write-data-set';
import { writeMapSeries } from '../batch/map-series';
import type { SegmentedSeries } from '../segmentation/source';
import type { DocumentContext } from '../sr/write';

/** The series `own` less `other`, as a new series in its study. `alignment` says how they were aligned. */
export function writeDifference(
  own: SegmentedSeries,
  other: SegmentedSeries,
  { slices, unit, spread, gain }: Difference,
  alignment: string,
  context: DocumentContext,
): Attributes[] {
  const date = normalizeDate(other.source.string('StudyDate')).replace(/^(\d{4})(\d\d)/, '$1-$2-');
  const name = `series ${other.source.string('SeriesNumber')} of ${date || 'no date'}`;
  const scaling = gain ? `, times ${gain.toPrecision(3)} to match the median signal` : '';
  const method = `This series less ${name}${scaling}. Alignment: ${alignment}. What moved or bent shows as change.`;
  const { like, layout } = own.volume;
  // A difference must never be taken for a PET, and fused or measured as one.
  const modality = ['CT', 'MR'].includes(like.modality) ? like.modality : 'OT';
  const reach = Number(spread.toPrecision(2)) || 1;
  return writeMapSeries(
    {
      kind: 'subtraction',
      title: `Less ${date || 'another study'}:`,
      unit,
      method,
      shown: [-reach, reach],
      isBetweenStudies: true,
    },
    own.source,
    slices.map((values, i) => ({
      values,
      like: {
        ...like,
        modality,
        lossy: like.lossy || other.volume.like.lossy,
        position: layout.positions[i],
        sliceLocation: undefined,
      },
      sources: [own.slices[i]!],
    })),
    context,
  );
}
