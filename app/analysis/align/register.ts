import { added, scaled, type Vector } from '../../imaging/geometry';
import { minus } from '../../imaging/planes';
import { finestOf } from '../../volume/layout';
import type { Volume } from '../../volume/volume';
import { Unsuited, type Progress } from '../task';
import { agreementOf, samplesOf, type Agreement, type Samples } from './information';
import { extentsOf, finestLevel, halved, type Level } from './pyramid';
import { degreesOf, inverted, rigidAbout, type Rigid } from '../../imaging/rigid';

const MOST_CELLS = 5e6;
const [LEAST_PITCH, LEAST_EXTENT] = [1, 30];
/** The coarsest level keeps so many cells along the smaller volume's longest side. */
const COARSEST_CELLS = 24;
const MOST_TRIES = 12_000;
const [STARTS, FINALISTS] = [8, 3];
const LEAST_OVERLAP = 0.4;
const LEAST_SHARED = 0.1;
/** A right alignment loses at least this part of its agreement when it is pushed `PUSH` millimetres along any axis. */
const [LEAST_LOSS, PUSH] = [0.1, 15];
const MOST_DEGREES = 45;

export const ALIGNMENT_METHOD = 'Rigid, by mutual information';

/** A turn about the smaller volume's middle, as millimetres at its rim, and then a shift. */
type Pose = number[];

interface Stage {
  samples: Samples;
  other: Level;
  coarseness: number;
}

export interface Alignment extends Agreement {
  /** From a point of the moving volume to the fixed one. */
  rigid: Rigid;
  /** The least part of `shared` that is lost by a push. */
  loss: number;
}

const sidesOf = (volume: Volume): number[] => extentsOf(volume).map(([low, high]) => high - low);
const spaceOf = (volume: Volume): number => sidesOf(volume).reduce((a, b) => a * b);

interface Tried {
  pose: Pose;
  merit: number;
}

/** The best poses that lie more than `apart` millimetres from each other. */
function bestApart(tries: Tried[], count: number, apart: number): Pose[] {
  const chosen: Pose[] = [];
  for (const { pose } of tries.sort((a, b) => b.merit - a.merit))
    if (
      chosen.length < count &&
      chosen.every((one) => Math.hypot(...one.map((value, i) => value - pose[i]!)) > apart)
    )
      chosen.push(pose);
  return chosen;
}

class Search {
  private readonly centre: Vector;
  private readonly radius: number;

  constructor(private readonly own: Level) {
    const sides = scaled(minus(own.size, [1, 1, 1]), own.pitch);
    this.centre = added(own.origin, scaled(sides, 0.5));
    this.radius = Math.hypot(...sides) / 4;
  }

  rigidOf(pose: Pose): Rigid {
    return rigidAbout(
      this.centre,
      scaled(pose.slice(0, 3) as Vector, 1 / this.radius),
      pose.slice(3) as Vector,
    );
  }

  agreement({ samples, other, coarseness }: Stage, pose: Pose): Agreement {
    return agreementOf(samples, other, this.rigidOf(pose), coarseness);
  }

  /** A sliver of overlap can agree well by chance. */
  score(stage: Stage, pose: Pose): number {
    const { shared, overlap } = this.agreement(stage, pose);
    return shared * Math.min(1, overlap / LEAST_OVERLAP) ** 2;
  }

  /** Chooses between places, since more anatomy that agrees is more evidence. A climb by it would be drawn inwards. */
  merit(stage: Stage, pose: Pose): number {
    const { shared, overlap } = this.agreement(stage, pose);
    return shared * overlap;
  }

  /** The best few shifts, well apart, of all that put the one volume's middle in the other. */
  starts(stage: Stage): Pose[] {
    const { size, origin, pitch } = stage.other;
    const step = Math.max(1, Math.cbrt((size[0] * size[1] * size[2]) / MOST_TRIES));
    const tries: Tried[] = [];
    for (let z = 0; z < size[2]; z += step)
      for (let y = 0; y < size[1]; y += step)
        for (let x = 0; x < size[0]; x += step) {
          const pose = [0, 0, 0, ...minus(added(origin, scaled([x, y, z], pitch)), this.centre)];
          tries.push({ pose, merit: this.merit(stage, pose) });
        }
    return bestApart(tries, STARTS, 2.5 * step * pitch);
  }

  /** Hooke and Jeeves' pattern search, with steps from `from` down to `to` millimetres. */
  climb(stage: Stage, start: Pose, from: number, to: number): { pose: Pose; score: number } {
    let [pose, score] = [start, this.score(stage, start)];
    const take = (next: Pose): boolean => {
      const tried = this.score(stage, next);
      if (tried > score) [pose, score] = [next, tried];
      return pose === next;
    };
    for (let step = from, rounds = 0; step >= to && rounds < 60; rounds++) {
      const before = pose;
      for (const axis of [5, 4, 3, 2, 1, 0])
        if (!take(pose.with(axis, pose[axis]! + step))) take(pose.with(axis, pose[axis]! - step));
      if (pose === before) step /= 2;
      else take(pose.map((value, i) => 2 * value - before[i]!));
    }
    return { pose, score };
  }
}

function pyramidsOf(small: Volume, large: Volume): [own: Level, other: Level][] {
  const finest = Math.max(
    LEAST_PITCH,
    finestOf(small.layout),
    finestOf(large.layout),
    Math.cbrt(spaceOf(large) / MOST_CELLS),
  );
  const levels: [Level, Level][] = [[finestLevel(small, finest), finestLevel(large, finest)]];
  while (Math.max(...levels[0]![0].size) >= 1.5 * COARSEST_CELLS && Math.min(...levels[0]![0].size) >= 10)
    levels.unshift(levels[0]!.map(halved) as [Level, Level]);
  return levels;
}

/** The rigid motion under which two volumes share most information, with no regard to how good that is. */
export function bestAlignment(fixed: Volume, moving: Volume, progress?: Progress): Alignment {
  if (Math.min(...sidesOf(fixed), ...sidesOf(moving)) < LEAST_EXTENT)
    throw new Unsuited(`A series must reach ${LEAST_EXTENT} mm in every direction to be aligned.`);
  const [small, large] = spaceOf(moving) <= spaceOf(fixed) ? [moving, fixed] : [fixed, moving];
  const levels = pyramidsOf(small, large);
  const search = new Search(levels.at(-1)![0]);
  const stageOf = ([own, other]: [Level, Level], count: number, coarseness: number): Stage => ({
    samples: samplesOf(own, count),
    other,
    coarseness,
  });
  progress?.(0.2);
  let poses = search.starts(stageOf(levels[0]!, 700, 4));
  for (const [i, level] of levels.entries()) {
    progress?.(0.4 + (0.5 * i) / levels.length);
    const [stage, { pitch }] = [stageOf(level, i === 0 ? 3000 : 8000, 2), level[0]];
    const climbed = poses
      .map((pose) => search.climb(stage, pose, pitch, pitch / 4).pose)
      .map((pose) => ({ pose, merit: search.merit(stage, pose) }));
    poses = bestApart(climbed, i < levels.length - 1 ? FINALISTS : 1, pitch);
  }
  const last = stageOf(levels.at(-1)!, 30_000, 1);
  const { pose } = search.climb(last, poses[0]!, last.other.pitch / 2, 0.06);
  const found = search.agreement(last, pose);
  const pushed = [3, 4, 5].map((axis) =>
    [-PUSH, PUSH].map((by) => search.agreement(last, pose.with(axis, pose[axis]! + by)).shared),
  );
  const rigid = search.rigidOf(pose);
  return {
    ...found,
    rigid: small === moving ? rigid : inverted(rigid),
    loss: 1 - Math.max(...pushed.map(([a, b]) => (a! + b!) / 2)) / found.shared,
  };
}

/** Throws the reason if the best alignment is a poor one. */
export function register(fixed: Volume, moving: Volume, progress?: Progress): Alignment {
  if (
    [fixed, moving]
      .map(({ like }) => like.laterality)
      .sort()
      .join('') === 'LR'
  )
    throw new Unsuited('The series are not aligned, since one is of the left side and one of the right.');
  const found = bestAlignment(fixed, moving, progress);
  const doubt =
    (found.overlap < LEAST_OVERLAP && 'they cover too little of the same anatomy') ||
    (!(found.shared >= LEAST_SHARED) && 'at best they agree too little') ||
    (found.loss < LEAST_LOSS && `they agree nearly as well ${PUSH} mm away`) ||
    (degreesOf(found.rigid) > MOST_DEGREES && `it would take a turn of over ${MOST_DEGREES}°`);
  if (doubt) throw new Unsuited(`The series are not aligned, since ${doubt}.`);
  return found;
}
