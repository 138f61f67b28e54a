import { added, scaled } from '../../imaging/geometry';
import { moved, turnedBy, type Rigid } from '../../imaging/rigid';
import { SUV_UNIT } from '../../imaging/values';
import { uptakeScale } from '../../volume/fusion/fusion';
import { sampleLine } from '../../volume/sample';
import type { Volume } from '../../volume/volume';
import { voxel } from '../../volume/voxels';
import { requireEveryVoxel, Unsuited, type Progress } from '../task';

/** One volume less another, on the first one's voxels. */
export interface Difference {
  /** In the volume's order, with NaN where either has no value. */
  slices: Float32Array[];
  unit: string;
  /** The size of a difference that only one voxel in a hundred exceeds. */
  spread: number;
  /** What the second was multiplied by, where its values have no scale of their own. */
  gain?: number;
}

const MOST_SAMPLES = 200_000;

type Pair = [own: number, other: number];

/** Calls `take` for one row in `every`, with the other volume's values along it. */
function eachRow(
  { layout }: Volume,
  other: Volume,
  rigid: Rigid,
  every: number,
  take: (slice: number, row: number, values: Float32Array) => void,
): void {
  const [values, step] = [new Float32Array(layout.columns), turnedBy(rigid, layout.across)];
  for (let i = 0; i < layout.positions.length * layout.rows; i += every) {
    const [slice, row] = [Math.floor(i / layout.rows), i % layout.rows];
    sampleLine(other, moved(rigid, added(layout.positions[slice]!, scaled(layout.down, row))), step, values);
    take(slice, row, values);
  }
}

function samplePairs(own: Volume, other: Volume, rigid: Rigid): Pair[] {
  const { columns, rows, positions } = own.layout;
  const pairs: Pair[] = [];
  const every = Math.ceil((columns * rows * positions.length) / MOST_SAMPLES) | 1;
  eachRow(own, other, rigid, every, (slice, row, values) =>
    values.forEach((value, column) => {
      const mine = voxel(own, slice, column, row);
      if (!Number.isNaN(mine + value)) pairs.push([mine, value]);
    }),
  );
  return pairs;
}

const quantile = (values: readonly number[], share: number): number =>
  Float64Array.from(values).sort()[Math.floor(share * values.length)]!;

/** The median ratio where both show tissue, which a lesion that has changed hardly moves. */
function gainOf(pairs: readonly Pair[]): number {
  const [a, b] = [0, 1].map((i) => pairs.reduce((sum, pair) => sum + pair[i]!, 0) / pairs.length / 2);
  const ratios = pairs.filter(([own, other]) => own > a! && other > b!).map(([own, other]) => own / other);
  const gain = quantile(ratios, 0.5);
  if (!(gain > 0 && gain < Infinity)) throw new Unsuited('The series show no tissue in common.');
  return gain;
}

/** `rigid` takes a point of `own` to `other`. */
export function differenceOf(own: Volume, other: Volume, rigid: Rigid, progress?: Progress): Difference {
  [own, other].forEach(requireEveryVoxel);
  const [{ modality }, mine, theirs] = [own.like, uptakeScale(own), uptakeScale(other)];
  if (modality !== other.like.modality)
    throw new Unsuited(`${other.like.modality} cannot be subtracted from ${modality}.`);
  if (mine.unit !== theirs.unit) throw new Unsuited('The series are not in one unit.');
  if (modality !== 'MR' && mine.unit !== 'HU' && mine.unit !== SUV_UNIT)
    throw new Unsuited('Only HU, SUV and MR can be compared between two studies.');
  const pairs = samplePairs(own, other, rigid);
  if (pairs.length === 0) throw new Unsuited('The series cover no anatomy in common.');
  const gain = mine.unit === '' ? gainOf(pairs) : undefined;
  const kept = own.integral ? Math.round : Math.fround;
  const less = (a: number, b: number): number => kept(a * mine.factor - b * theirs.factor * (gain ?? 1));
  const { columns, rows } = own.layout;
  const slices = own.slices.map(() => new Float32Array(columns * rows));
  eachRow(own, other, rigid, 1, (slice, row, values) => {
    if (row === 0) progress?.(slice / slices.length);
    for (let column = 0; column < columns; column++)
      slices[slice]![row * columns + column] = less(voxel(own, slice, column, row), values[column]!);
  });
  const spread = quantile(
    pairs.map((pair) => Math.abs(less(...pair))),
    0.99,
  );
  return { slices, unit: mine.unit, spread, gain };
}
