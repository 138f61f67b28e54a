import type { ViewerImage, ViewerStack } from '#app/view/stack';
import { seriesName, type ViewerStudy } from '#app/view/study';
import { count } from '../platform/count';

export interface Shortfall {
  kind: 'arriving' | 'purged' | 'held' | 'fault' | 'undecodable' | 'gaps';
  text: string;
}

const MOST_NAMED = 3;

function describeGaps({ series, gaps }: ViewerStack): string {
  const { after, distance } = gaps[0]!;
  const first = `${Number(distance.toFixed(1))} mm after image ${after + 1}`;
  return gaps.length === 1
    ? `${seriesName(series)} has a gap of ${first}.`
    : `${seriesName(series)} has ${gaps.length} gaps, the first of ${first}.`;
}

/** Each way in which a study is known not to be whole. */
export function shortfallsOf(
  { row, stacks }: ViewerStudy,
  hasFailed: (image: ViewerImage) => boolean,
): Shortfall[] {
  const failed = stacks.flatMap(({ series, images }) =>
    images.flatMap((image, i) => (hasFailed(image) ? `${seriesName(series)}, image ${i + 1}` : [])),
  );
  const gaps = [...new Set(stacks.filter((stack) => stack.gaps.length > 0).map(describeGaps))];
  if (gaps.length > MOST_NAMED) gaps.splice(MOST_NAMED, Infinity, 'More series have gaps.');
  const texts: [Shortfall['kind'], string | false][] = [
    ['arriving', row.arriving && `Images are still arriving: ${row.instanceCount.toLocaleString()} so far.`],
    [
      'held',
      row.heldCount > 0 &&
        `${count(row.heldCount, 'object is', 'objects are')} held for a decision and not shown.`,
    ],
    [
      'purged',
      !!row.purged &&
        !row.arriving &&
        `${count(row.purged, 'object is', 'objects are')} in the archive, and not here yet.`,
    ],
    ['fault', row.fault],
    [
      'undecodable',
      failed.length > 0 &&
        `${count(failed.length, 'image')} cannot be shown. ${failed.length > 1 ? 'The first' : 'It'} is ${failed[0]}.`,
    ],
    // Slices arrive in any order, so a gap means nothing until the last is in.
    ['gaps', !row.arriving && gaps.length > 0 && `Slices may be missing. ${gaps.join(' ')}`],
  ];
  return texts.flatMap(([kind, text]) => (text ? [{ kind, text }] : []));
}
