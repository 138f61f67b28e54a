import type { Point } from '../../imaging/drawing';
import type { StoredValues } from '../../imaging/frame';
import { columnDirection, normalOf, rowDirection } from '../../imaging/geometry';
import type { ImagePlane } from '../../imaging/planes';
import { copyToShared } from '../../imaging/stored-values';
import { describeRemovals, MOST_CORNERS, type Removal, type Scalpel } from '../../volume/removal';
import type { Slice, Volume } from '../../volume/volume';
import type { Progress } from '../task';
import { bodyOf } from './body';
import { boneOf } from './bone';
import { combined, fullMask, type Mask } from './mask';
import { forEachRun, strideOf, type Runs } from './runs';
import { seenInside } from './shapes';

const AIR = -1000;

/** A drawn outline with few enough corners for a recipe. Those that hold the least area go first. */
export function simplified(outline: readonly Point[]): Point[] {
  const corners = [...outline];
  while (corners.length > MOST_CORNERS) {
    const areas = corners.map(([x, y], i) => {
      const [[ax, ay], [bx, by]] = [corners.at(i - 1)!, corners[(i + 1) % corners.length]!];
      return Math.abs((ax - x) * (by - y) - (ay - y) * (bx - x));
    });
    corners.splice(areas.indexOf(Math.min(...areas)), 1);
  }
  return corners;
}

function underScalpel({ layout }: Volume, { orientation, outline, keep }: Scalpel): Mask {
  const screen: ImagePlane = {
    ...{ columns: 1, rows: 1, corner: [0, 0, 0], thickness: 1 },
    ...{
      across: rowDirection(orientation),
      down: columnDirection(orientation),
      normal: normalOf(orientation),
    },
  };
  const all = fullMask(layout);
  const inside = seenInside(all, layout, screen, outline, false);
  return keep ? combined(all, inside, 'remove') : inside;
}

function voxelsOf(volume: Volume, removal: Removal, progress: Progress): Mask {
  if (removal.kind === 'scalpel') return underScalpel(volume, removal);
  if (removal.kind === 'bone') return boneOf(volume, progress);
  return combined(fullMask(volume.layout), bodyOf(volume, progress).withRim, 'remove');
}

/** A copy with the least that there is in place of the runs. */
function blanked({ pixels, slope, intercept }: Slice, runs: Runs, volume: Volume): StoredValues {
  const { layout, range, like } = volume;
  const wanted = ((like.unit === 'HU' ? Math.max(AIR, range.min) : range.min) - intercept) / slope;
  const copy = copyToShared(pixels);
  // A slice with a rescale of its own may not reach so far.
  const bits = 8 * pixels.BYTES_PER_ELEMENT;
  const least = pixels.slice(0, 1).fill(-1)[0] === -1 ? -(2 ** (bits - 1)) : 0;
  const isWhole = !(pixels instanceof Float32Array || pixels instanceof Float64Array);
  const stored = isWhole ? Math.min(least + 2 ** bits - 1, Math.max(least, Math.round(wanted))) : wanted;
  forEachRun(runs, strideOf(layout), (row, first, end) =>
    copy.fill(stored, row * layout.columns + first, row * layout.columns + end),
  );
  return copy;
}

/** The voxels that removals take, by their text. */
export type KnownMasks = Record<string, Mask>;

export interface Cutting {
  /** Of the slices that lose something. */
  pixels: (StoredValues | undefined)[];
  masks: KnownMasks;
}

/** Each removal is found in the whole volume, so their order does not matter. The volume is never written to. */
export function cutAway(
  volume: Volume,
  removals: readonly Removal[],
  known: KnownMasks = {},
  progress?: Progress,
): Cutting {
  const masks: KnownMasks = {};
  const unknown = removals.filter((removal) => !known[JSON.stringify(removal)]);
  for (const removal of removals) {
    const key = JSON.stringify(removal);
    const own: Progress = (done) => progress?.((0.9 * (unknown.indexOf(removal) + done)) / unknown.length);
    masks[key] = known[key] ?? voxelsOf(volume, removal, own);
  }
  const gone = Object.values(masks).reduce((all, one) => combined(all, one, 'add'));
  const pixels = volume.slices.map((slice, k) => {
    progress?.(0.9 + (0.1 * k) / gone.length);
    return gone[k]!.length > 0 ? blanked(slice, gone[k]!, volume) : undefined;
  });
  return { pixels, masks };
}

/** For drawing only. Every image that is made from it says what is gone. */
export function editedVolume(
  volume: Volume,
  removals: readonly Removal[],
  { pixels } = cutAway(volume, removals),
): Volume {
  const edited = describeRemovals(removals);
  return {
    ...volume,
    slices: volume.slices.map((slice, k) => (pixels[k] ? { ...slice, pixels: pixels[k] } : slice)),
    like: { ...volume.like, edited },
    notices: [...volume.notices, edited],
    uncut: volume,
  };
}
