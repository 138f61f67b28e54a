import { dot, type Vector } from '../imaging/geometry';
import type { FramePlacement } from '../imaging/placement';
import { minus, type ImagePlane } from '../imaging/planes';

/** An image of a stack, as a slice of a volume. */
export interface Candidate {
  /** In its stack. */
  index: number;
  instanceNumber: number | null | undefined;
  placement: FramePlacement;
  plane: ImagePlane;
}

/** An image that does not fit among the others. */
export interface Stray {
  image: Candidate;
  rule: 'grouping' | 'order';
  /** Such as `has another orientation than image 3`. */
  fault: string;
}

/** Positions closer than this, in millimetres, are the same. */
const SAME_POSITION = 0.02;
/** Of so many images, spread through the stack, one is surely no stray. */
const SAMPLES = 5;
const OTHER_ACQUISITION = 1e9;

/** Differences count once they would move the far corner of a slice by half a pixel. */
function difference({ placement, plane }: Candidate, usual: Candidate): string | undefined {
  const { columns, rows, across, down } = usual.plane;
  const reach = Math.max(columns, rows);
  const other = `image ${usual.index + 1}`;
  const differ = (a: Vector, b: Vector): boolean => Math.hypot(...minus(a, b)) * reach > Math.hypot(...a) / 2;
  if (placement.frameOfReference !== usual.placement.frameOfReference)
    return `has another frame of reference than ${other}`;
  if (plane.columns !== columns || plane.rows !== rows)
    return `has a matrix of ${plane.columns}×${plane.rows}, and ${other} of ${columns}×${rows}`;
  if (
    placement.spacing!.some(
      (size, axis) => Math.abs(size / usual.placement.spacing![axis]! - 1) * reach > 0.5,
    )
  )
    return `has another pixel spacing than ${other}`;
  if (differ(across, plane.across) || differ(down, plane.down))
    return `has another orientation than ${other}`;
  return undefined;
}

function mostUsual(images: readonly Candidate[]): Candidate {
  const samples = Array.from(
    { length: SAMPLES },
    (_, i) => images[Math.floor((i * images.length) / SAMPLES)]!,
  );
  const likes = samples.map((sample) => samples.filter((other) => !difference(other, sample)).length);
  return samples[likes.indexOf(Math.max(...likes))]!;
}

/** Of the images at one position, the one that continues the acquisition and the numbers of the slices beside it. */
function bestOf(level: readonly Candidate[], beside: readonly Candidate[]): Candidate {
  const misfit = ({ placement, instanceNumber }: Candidate): number =>
    beside.reduce(
      (sum, other) =>
        sum +
        (placement.acquisition === other.placement.acquisition ? 0 : OTHER_ACQUISITION) +
        Math.abs((instanceNumber ?? 0) - (other.instanceNumber ?? 0)),
      0,
    );
  return level.reduce((best, image) => (misfit(image) < misfit(best) ? image : best));
}

/** Divides a stack into the slices that make one volume, rising along `usual`'s normal, and the rest. */
export function sortOutStrays(images: readonly Candidate[]): {
  usual: Candidate;
  slices: Candidate[];
  strays: Stray[];
} {
  const usual = mostUsual(images);
  const strays: Stray[] = [];
  const alike = images.filter((image) => {
    const fault = difference(image, usual);
    if (fault) strays.push({ image, rule: 'grouping', fault });
    return !fault;
  });
  const heightOf = ({ placement }: Candidate): number => dot(placement.position!, usual.plane.normal);
  alike.sort((a, b) => heightOf(a) - heightOf(b));
  let start = -Infinity;
  const levels = [
    ...Map.groupBy(alike, (image) =>
      heightOf(image) - start > SAME_POSITION ? (start = heightOf(image)) : start,
    ).values(),
  ];
  const slices = levels.map((level, i) => {
    const beside = [levels[i - 1], levels[i + 1]].flatMap((other) => other?.[0] ?? []);
    const kept = bestOf(level, beside);
    const fault = `lies at the same position as image ${kept.index + 1}`;
    for (const image of level) if (image !== kept) strays.push({ image, rule: 'order', fault });
    return kept;
  });
  return { usual, slices, strays };
}
