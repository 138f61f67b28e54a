import { z } from 'zod';
import { mapped, type Work } from '../../base/work';
import type { Frame } from '../../imaging/frame';
import {
  added,
  columnDirection,
  normalOf,
  rowDirection,
  scaled,
  type Orientation,
  type Vector,
} from '../../imaging/geometry';
import type { FramePlacement } from '../../imaging/placement';
import { Millimetres, PointInPatient, tidied, tidy, VolumeName, type Derivation } from '../derivation';
import { blankFrame, derivedFrame, describeDerived } from '../derived-frame';
import { extentAlong, finestOf, voxelAlong, type Layout } from '../layout';
import { Directions, rotatedOrientation } from '../planes';
import { MOST_REMOVALS, Removal } from '../removal';
import type { Volume } from '../volume';
import { blocksOf } from './blocks';
import { openBlocks, Rays, type Box } from './rays';
import { tableOf, Transfer } from './transfer';

/** Scrolling turns the patient about the screen's upright axis, so many steps to the whole turn. */
export const SPINS = 36;
const [LEAST_SIZE, MOST_SIZE] = [256, 896];
/** About how many points a draft's ray reads. */
const POINTS_A_RAY = 40;

/** The whole volume in parallel projection, on a square that holds it from every side. */
export const Rendering = z.object({
  kind: z.literal('rendering'),
  volume: VolumeName,
  /** The point in the middle of the image. */
  centre: PointInPatient,
  /** Of the first image. The eye looks along its normal. */
  orientation: Directions,
  spacing: Millimetres,
  size: z.int().min(2).max(2048),
  /** Without one, it is a maximum intensity projection in the volume's own values. */
  transfer: Transfer.optional(),
  crop: z.tuple([PointInPatient, PointInPatient]).optional(),
  removed: z.array(Removal).max(MOST_REMOVALS).optional(),
});
export type Rendering = z.infer<typeof Rendering>;

/** By where the eye is. */
export const standardViews = {
  Front: [1, 0, 0, 0, 0, -1],
  Back: [-1, 0, 0, 0, 0, -1],
  Left: [0, 1, 0, 0, 0, -1],
  Right: [0, -1, 0, 0, 0, -1],
  Head: [-1, 0, 0, 0, 1, 0],
  Feet: [1, 0, 0, 0, 1, 0],
} satisfies Record<string, Orientation>;

export function boxOf(layout: Layout): Box {
  const axes: Vector[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const ends = axes.map((axis) =>
    extentAlong(layout, axis).map((end, i) => end + (i - 0.5) * voxelAlong(layout, axis)),
  );
  return [ends.map(([low]) => low!) as Vector, ends.map(([, high]) => high!) as Vector];
}

export function renderingOf(volume: VolumeName, layout: Layout, transfer: Transfer | undefined): Rendering {
  const [low, high] = boxOf(layout);
  const field = Math.hypot(...added(high, scaled(low, -1)));
  const size = Math.min(MOST_SIZE, Math.max(LEAST_SIZE, Math.ceil(field / finestOf(layout))));
  const centre = tidied(scaled(added(low, high), 0.5));
  return {
    kind: 'rendering',
    volume,
    centre,
    orientation: standardViews.Front,
    spacing: tidy(field / size),
    size,
    transfer,
  };
}

/** The patient turns to the viewer's right as `index` rises. */
export const orientationAt = ({ orientation }: Rendering, index: number): Orientation =>
  index === 0
    ? orientation
    : tidied(rotatedOrientation(orientation, columnDirection(orientation), (2 * Math.PI * index) / SPINS));

/** It has no position: a projection is not a place in the patient. */
const placementOf = ({ size, spacing }: Rendering): FramePlacement => ({
  columns: size,
  rows: size,
  spacing: [spacing, spacing],
});

/** A square of `from` pixels a side, stretched bilinearly. NaN spreads. */
function enlarged(values: Float32Array, from: number, to: number, channels: number): Float32Array {
  if (from === to) return values;
  const out = new Float32Array(to * to * channels);
  const places = Float32Array.from({ length: to }, (_, i) =>
    Math.min(from - 1.001, Math.max(0, ((i + 0.5) * from) / to - 0.5)),
  );
  const line = new Float32Array(from * channels);
  for (let y = 0, at = 0; y < to; y++) {
    const [upper, v] = [(places[y]! | 0) * line.length, places[y]! % 1];
    for (let i = 0; i < line.length; i++)
      line[i] = values[upper + i]! * (1 - v) + values[upper + line.length + i]! * v;
    for (let x = 0; x < to; x++) {
      const column = places[x]! | 0;
      const u = places[x]! - column;
      for (let i = column * channels, end = i + channels; i < end; i++)
        out[at++] = line[i]! * (1 - u) + line[i + channels]! * u;
    }
  }
  return out;
}

/** In millimetres. A maximum must not step over a peak, and a surface shows each step as a ring. */
export const stepOf = ({ spacing }: Rendering, layout: Layout, direction: Vector): number =>
  Math.max(Math.min(voxelAlong(layout, direction), 2 * finestOf(layout)) / 2, spacing / 4);

function cast(
  recipe: Rendering,
  volume: Volume,
  orientation: Orientation,
  coarseness: number,
): Work<Float32Array> {
  const { centre, size, spacing, transfer, crop } = recipe;
  const blocks = blocksOf(volume);
  const direction = normalOf(orientation);
  const fine = stepOf(recipe, volume.layout, direction);
  const step = coarseness === 1 ? fine : Math.max(4 * fine, 2 * spacing);
  const rays = new Rays(volume, blocks, direction, step, crop);
  const table = transfer && tableOf(transfer, volume, step);
  const open = table && openBlocks(blocks, table);

  const [count, channels] = [Math.max(2, Math.ceil(size / coarseness)), table ? 3 : 1];
  const pitch = (size * spacing) / count;
  const [across, down] = [
    scaled(rowDirection(orientation), pitch),
    scaled(columnDirection(orientation), pitch),
  ];
  const drawLine = (y: number, out: Float32Array): void => {
    out.fill(table ? 0 : NaN, y * count * channels, (y + 1) * count * channels);
    const start = added(centre, added(scaled(across, (1 - count) / 2), scaled(down, y + (1 - count) / 2)));
    for (let x = 0; x < count; x++) {
      if (!rays.aim(start[0] + x * across[0], start[1] + x * across[1], start[2] + x * across[2])) continue;
      if (table) {
        rays.composite(table, open!);
        for (let c = 0; c < 3; c++) out[3 * (y * count + x) + c] = rays.colour[c]!;
      } else out[y * count + x] = rays.maximum();
    }
  };
  return {
    lines: count,
    size: count * count * channels,
    drawLine,
    result: (out) => enlarged(out, count, size, channels),
  };
}

function frameOf(recipe: Rendering, volume: Volume, index: number, values?: Float32Array): Frame {
  const whole = renderingOf(recipe.volume, volume.layout, undefined);
  const outgrown = whole.size * whole.spacing > (recipe.size + 1) * recipe.spacing;
  const view = { placement: placementOf(recipe), index, count: SPINS, outgrown };
  const projected = {
    orientation: orientationAt(recipe, index),
    scale: { rowSpacing: recipe.spacing, columnSpacing: recipe.spacing, calibration: 'projected' },
    frameTime: 150,
  } as const;
  if (!recipe.transfer)
    return { ...(values ? derivedFrame(volume, view, values) : blankFrame(volume, view)), ...projected };
  return {
    ...describeDerived(volume, view),
    ...projected,
    kind: 'rgb',
    pixels: values
      ? new Uint8Array(new Uint8ClampedArray(values).buffer)
      : new Uint8Array(3 * recipe.size ** 2),
    bitsStored: 8,
    range: { min: 0, max: 255 },
    padding: undefined,
    modalityTransform: { kind: 'rescale', slope: 1, intercept: 0 },
    unit: '',
    suv: undefined,
    vois: [],
    inverted: false,
  };
}

export const rendering: Derivation<Rendering> = {
  title: ({ transfer, crop, removed }) =>
    (transfer ? '3D' : 'Rotating MIP') + (crop ? ', cropped' : '') + (removed?.length ? ', edited' : ''),
  place: (recipe) => new Array<FramePlacement>(SPINS).fill(placementOf(recipe)),
  valuesIn: ({ size, transfer }) => size * size * (transfer ? 3 : 1),
  coarsenessFor: ({ size }, _layout, points) =>
    Math.max(2, Math.ceil(size / Math.sqrt(points / POINTS_A_RAY))),
  draw: (recipe, volume, index, coarseness) =>
    mapped(cast(recipe, volume, orientationAt(recipe, index), coarseness), (values) =>
      frameOf(recipe, volume, index, values),
    ),
  blank: (recipe, volume, index) => ({ ...frameOf(recipe, volume, index), blank: 'coarse' }),
};
