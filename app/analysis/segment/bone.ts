import type { Volume } from '../../volume/volume';
import { voxel, voxelSize, type Index } from '../../volume/voxels';
import { Unsuited, type Progress } from '../task';
import { requireHounsfield } from './body';
import { Islands } from './islands';
import { withMargin } from './margins';
import { combined, isEmpty, voxelsIn, type Mask } from './mask';
import { forEachRun, RunWriter, strideOf } from './runs';
import { inRange } from './threshold';

/** In HU. What is less dense is neither bone nor contrast. */
const FLOOR = 130;
/** In HU. Denser voxels count as this, and are bone whatever the contrast. */
const CEILING = 1500;
/** In HU: how far above the contrast cortex must reach, and what it must reach with none. */
const [ABOVE_CONTRAST, LEAST_CORTEX] = [200, 450];
/** In mm³. A bright region that is this large before it meets bone is not its marrow. */
const LEAST_VESSEL = 400;
/** In millimetres. The blurred edge of bone, which would be left as a shell. */
const RIM = 1.5;
/** In HU. Even values above the first are blood only if `LEAST_ABOVE` of the bright voxels are denser still. */
const [USUAL_BLOOD, BRIGHTEST_BLOOD, LEAST_ABOVE] = [600, 900, 0.005];
/** The least radius, in millimetres, of a wide lumen. */
const WIDE = 2;
/** A lumen has at least this share of the brightest blood's value. Blur dims a narrow one. */
const [FAINTEST, FAINTEST_NARROW] = [0.55, 0.47];
/** The share of a lumen that must have been told from bone, for the rest to be. */
const LEAST_KEPT = 0.3;
/** The share of the ways out of a lumen that must end in soft tissue. */
const LEAST_OPEN = 0.6;
/** Such a way rises by less than `WALL` in HU, and within `WIDEST` millimetres has `CLEAR` of soft tissue. */
const [WALL, WIDEST, CLEAR] = [70, 30, 3];

/** The bright voxels, numbered through their runs. */
class Voxels {
  readonly count: number;
  /** In HU, by voxel. */
  readonly levels: Int16Array;
  private readonly runOf: Int32Array;
  /** By run: its first voxel, that one's column, and its line, which counts rows through all slices. */
  private readonly firsts: Int32Array;
  private readonly columns: Int32Array;
  private readonly lines: Int32Array;
  /** The first run of each line. A blank line lies before and after every slice, and a blank slice at each end. */
  private readonly starts: Int32Array;
  private readonly linesInSlice: number;

  constructor(
    private readonly volume: Volume,
    private readonly mask: Mask,
  ) {
    const runs = mask.reduce((sum, { length }) => sum + length / 2, 0);
    this.count = voxelsIn(mask);
    this.linesInSlice = volume.layout.rows + 1;
    [this.levels, this.runOf] = [new Int16Array(this.count), new Int32Array(this.count)];
    [this.firsts, this.columns, this.lines] = [
      new Int32Array(runs + 1),
      new Int32Array(runs),
      new Int32Array(runs),
    ];
    this.starts = new Int32Array((mask.length + 2) * this.linesInSlice + 1);
    let [run, at] = [0, 0];
    for (const [slice, own] of mask.entries())
      forEachRun(own, strideOf(volume.layout), (row, first, end) => {
        const line = (slice + 1) * this.linesInSlice + row;
        [this.firsts[run], this.columns[run], this.lines[run]] = [at, first, line];
        this.starts[line + 1]!++;
        for (let column = first; column < end; column++, at++) {
          this.levels[at] = Math.min(CEILING, voxel(volume, slice, column, row));
          this.runOf[at] = run;
        }
        run++;
      });
    this.firsts[runs] = at;
    for (let line = 1; line < this.starts.length; line++) this.starts[line]! += this.starts[line - 1]!;
  }

  /** Writes those that share a face with it, and returns how many they are. */
  neighbours(at: number, out: Int32Array): number {
    const { firsts, columns, starts, linesInSlice } = this;
    const run = this.runOf[at]!;
    const column = columns[run]! + at - firsts[run]!;
    let count = 0;
    if (at > firsts[run]!) out[count++] = at - 1;
    if (at + 1 < firsts[run + 1]!) out[count++] = at + 1;
    for (let side = 0; side < 4; side++) {
      const line = this.lines[run]! + (side & 1 ? 1 : -1) * (side & 2 ? linesInSlice : 1);
      let other = starts[line + 1]! - 1;
      while (other >= starts[line]! && columns[other]! > column) other--;
      if (other < starts[line]!) continue;
      const beside = firsts[other]! + column - columns[other]!;
      if (beside < firsts[other + 1]!) out[count++] = beside;
    }
    return count;
  }

  densestFirst(): Int32Array {
    const [places, order] = [new Int32Array(CEILING + 2), new Int32Array(this.count)];
    for (let at = 0; at < this.count; at++) places[CEILING - this.levels[at]! + 1]!++;
    for (let i = 1; i < places.length; i++) places[i]! += places[i - 1]!;
    for (let at = 0; at < this.count; at++) order[places[CEILING - this.levels[at]!]!++] = at;
    return order;
  }

  only(keeps: (at: number) => boolean): Mask {
    let at = 0;
    return this.mask.map((runs) => {
      const out = new RunWriter();
      for (let i = 0; i < runs.length; i += 2)
        for (let index = runs[i]!; index < runs[i + 1]!; index++) if (keeps(at++)) out.add(index);
      return out.done();
    });
  }
}

/** In HU: the least difference within cortex or marrow, across a voxel and its neighbours. Blood is more even. */
const EVEN = 50;

/** The density of the brightest blood: where the values that are even end. */
function contrastIn(voxels: Voxels, least: number, most: number): number {
  const [{ levels }, around, counts] = [voxels, new Int32Array(6), new Int32Array(CEILING)];
  let total = 0;
  for (let at = 0; at < voxels.count; at++) {
    if (levels[at]! > most || voxels.neighbours(at, around) < 6) continue;
    let [low, high] = [levels[at]!, levels[at]!];
    for (let i = 0; i < 6; i++) {
      low = Math.min(low, levels[around[i]!]!);
      high = Math.max(high, levels[around[i]!]!);
    }
    if (high - low > EVEN) continue;
    counts[levels[at]!]!++;
    total++;
  }
  let level = CEILING - 1;
  for (let above = 0; level > FLOOR && above < Math.max(least, 0.03 * total); level--)
    above += counts[level]!;
  return level;
}

/**
 * A watershed. Regions grow downwards from the densest voxels, and each voxel goes to its densest neighbour's. One that
 * starts as dense as cortex is bone, and takes in the small ones that it meets, which are marrow. A large one stays
 * apart, so that a vessel ends where the values dip between it and the bone.
 */
function flooded(voxels: Voxels, cortex: number, large: number, progress: Progress): (at: number) => boolean {
  const { levels, count } = voxels;
  const BONE = count;
  // A region's root holds its size as a negative number. A voxel that is not reached yet holds itself.
  const parents = new Int32Array(count + 1).map((_, at) => (at === BONE ? -1 : at));
  const rootOf = (at: number): number => {
    let root = at;
    while (parents[root]! >= 0) root = parents[root]!;
    for (let next = at; next !== root; next = at) [at, parents[next]] = [parents[next]!, root];
    return root;
  };
  const [around, order] = [new Int32Array(6), voxels.densestFirst()];
  for (let n = 0; n < count; n++) {
    if (n % 65_536 === 0) progress(n / count);
    const at = order[n]!;
    if (levels[at]! >= cortex) {
      parents[at] = BONE;
      continue;
    }
    const beside = voxels.neighbours(at, around);
    let densest = -1;
    for (let i = 0; i < beside; i++) {
      const other = around[i]!;
      if (parents[other] !== other && (densest < 0 || levels[other]! > levels[densest]!)) densest = other;
    }
    if (densest < 0) {
      parents[at] = -1;
      continue;
    }
    let own = (parents[at] = rootOf(densest));
    if (own !== BONE) parents[own]!--;
    for (let i = 0; i < beside; i++) {
      const other = parents[around[i]!] === around[i] ? own : rootOf(around[i]!);
      if (other === own) continue;
      const keepsOwn = own === BONE || (other !== BONE && parents[own]! <= parents[other]!);
      const [greater, lesser] = [keepsOwn ? own : other, keepsOwn ? other : own];
      if (greater !== BONE) parents[greater]! += parents[lesser]!;
      else if (-parents[lesser]! >= large) continue;
      own = parents[lesser] = greater;
    }
  }
  return (at) => rootOf(at) === BONE;
}

/** Whether the values fall to those of soft tissue from a voxel outwards, and stay there. Around marrow they rise. */
function isOpen(volume: Volume, [slice, column, row]: Index, [dx, dy]: readonly [number, number]): boolean {
  const pixel = Math.hypot(...(dx ? volume.layout.across : volume.layout.down));
  const wall = voxel(volume, slice, column, row) + WALL;
  for (let n = 1, soft = 0; n * pixel < WIDEST; n++) {
    const value = voxel(volume, slice, column + n * dx, row + n * dy);
    if (!(value < wall)) return false;
    soft = value < FLOOR ? soft + pixel : 0;
    if (soft >= CLEAR) return true;
  }
  return false;
}

const WAYS = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
] as const;

const opennessAt = (volume: Volume, at: Index): number =>
  WAYS.filter((way) => isOpen(volume, at, way)).length / WAYS.length;

/**
 * The wide parts of `blood` that run on from a vessel that is kept, or that lie mostly in soft tissue. The watershed
 * loses a lumen to a stent, to plaque, and to bone that it meets with no dip.
 */
function wideLumens(volume: Volume, blood: Mask, taken: Mask, least: number): Mask {
  const { layout } = volume;
  const cores = withMargin(blood, layout, -WIDE);
  const pieces = new Islands(cores, layout);
  const kept = pieces.sharesOf(combined(cores, taken, 'remove'));
  const looks = new Map<number, number>();
  for (const [slice, runs] of cores.entries()) {
    let run = 0;
    forEachRun(runs, strideOf(layout), (row, first, end) => {
      const piece = pieces.ofRun(slice, run++);
      const open = opennessAt(volume, [slice, (first + end) >> 1, row]);
      looks.set(piece, (looks.get(piece) ?? 0) + open - LEAST_OPEN);
    });
  }
  const vessels = pieces.only((piece) => {
    const size = pieces.sizes.get(piece)!;
    return (kept.get(piece) ?? 0) >= LEAST_KEPT * size || (size >= least && looks.get(piece)! > 0);
  });
  return combined(withMargin(vessels, layout, WIDE + 0.5), blood, 'keep');
}

/** What the watershed ran down from a place where it touches bone, though it lies free in soft tissue. */
function narrowLumens(volume: Volume, taken: Mask, contrast: number, least: number): Mask {
  const { layout } = volume;
  const stride = strideOf(layout);
  const faint = inRange(volume, { min: FLOOR, max: contrast }, taken);
  const apart = combined(faint, withMargin(combined(taken, faint, 'remove'), layout, RIM), 'remove');
  const free = apart.map((runs, slice) => {
    const out = new RunWriter();
    forEachRun(runs, stride, (row, first, end) => {
      if (opennessAt(volume, [slice, (first + end) >> 1, row]) >= LEAST_OPEN)
        out.add(row * stride + first, row * stride + end);
    });
    return out.done();
  });
  const pieces = new Islands(free, layout);
  const filled = pieces.sharesOf(inRange(volume, { min: FAINTEST_NARROW * contrast, max: contrast }, free));
  const vessels = pieces.only(
    (piece) => (filled.get(piece) ?? 0) >= Math.max(least, pieces.sizes.get(piece)! / 2),
  );
  return combined(withMargin(vessels, layout, RIM), faint, 'keep');
}

/** With whatever is as dense, such as metal and calcium, and without the vessels that can be told from it. */
export function boneOf(volume: Volume, progress?: Progress): Mask {
  requireHounsfield(volume, 'Bone');
  const { layout } = volume;
  const bright = inRange(volume, { min: FLOOR, max: Infinity }, undefined, (done) => progress?.(0.15 * done));
  const voxels = new Voxels(volume, bright);
  const large = LEAST_VESSEL / voxelSize(volume, volume.slices.length >> 1);
  let contrast = contrastIn(voxels, large, BRIGHTEST_BLOOD);
  // Bone that is itself even, as a phantom's is, leaves nothing above it to be cortex.
  const above = voxels.levels.reduce((sum, level) => sum + Number(level >= contrast + ABOVE_CONTRAST), 0);
  if (contrast > USUAL_BLOOD && above < LEAST_ABOVE * voxels.count)
    contrast = contrastIn(voxels, large, USUAL_BLOOD);
  const cortex = Math.max(LEAST_CORTEX, contrast + ABOVE_CONTRAST);
  const taken = voxels.only(flooded(voxels, cortex, large, (done) => progress?.(0.3 + 0.4 * done)));
  const blood = inRange(volume, { min: Math.max(FLOOR, FAINTEST * contrast), max: cortex }, bright);
  const lumens = wideLumens(volume, blood, taken, large / 4);
  // Their blurred edges go with them, or they would look narrower than they are.
  const edges = inRange(volume, { min: FLOOR, max: contrast }, withMargin(lumens, layout, RIM));
  const rest = combined(taken, combined(lumens, edges, 'add'), 'remove');
  progress?.(0.75);
  const bone = combined(rest, narrowLumens(volume, rest, contrast, large / 4), 'remove');
  if (isEmpty(bone)) throw new Unsuited(`No bone was found: nothing in the series reaches ${cortex} HU.`);
  const rimmed = withMargin(bone, layout, RIM, (done) => progress?.(0.8 + 0.2 * done));
  return combined(rimmed, combined(bright, bone, 'remove'), 'remove');
}
