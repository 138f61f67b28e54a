import { millimetres, added, dot, scaled, type Vector } from '../imaging/geometry';
import type { FramePlacement } from '../imaging/placement';
import { planeOf } from '../imaging/planes';
import { sortOutStrays, type Stray } from './strays';

/** A stack breaks a rule for volumes. The message is a sentence that names the rule. */
export class VolumeError extends Error {}

export interface VolumeRules {
  leastSlices: number;
  /** How far, in per cent, a step between slices may differ from the usual one. */
  spacingTolerance: number;
  unevenSpacing: 'interpolate' | 'refuse';
  modalities: readonly string[];
}

/** Where a stack's slices lie, known without their pixels. */
export interface Layout {
  columns: number;
  rows: number;
  /** One pixel rightwards and one downwards, in every slice. */
  across: Vector;
  down: Vector;
  normal: Vector;
  /** The centre of each slice's first pixel, rising along the normal. With a tilted gantry they also move sideways. */
  positions: Vector[];
  /** For each of `positions`, the slice's index in the stack. Strays are not among them. */
  order: number[];
  /** Millimetres along the normal from slice to slice: the mean, or where they are uneven the least. */
  gap: number;
  frameOfReference: string | undefined;
  warnings: string[];
}

/** The modality of images that were read from a NIfTI file, which is a volume and does not say of what. */
export const NIFTI = 'NIFTI';

export const MAX_SLICES = 20_000;
/** More strays than one, and than this part of a stack, are a second acquisition. */
const MOST_STRAYS = 0.05;
const MOST_NAMED = 3;

function refuse(rule: string, detail: string): never {
  throw new VolumeError(`The series breaks the ${rule} rule for volumes: ${detail}.`);
}

function describeStrays(strays: readonly Stray[]): string[] {
  const lines = strays.slice(0, MOST_NAMED).map(({ image: { index, instanceNumber }, fault }) => {
    const number = (instanceNumber ?? index + 1) === index + 1 ? '' : ` (instance ${instanceNumber})`;
    return `Left out: image ${index + 1}${number}, which ${fault}`;
  });
  return strays.length > MOST_NAMED ? [...lines, `Left out: ${strays.length - MOST_NAMED} more`] : lines;
}

/** Throws a `VolumeError` for a stack that is no volume. Its order does not matter. */
export function layOutVolume(
  modality: string,
  placements: readonly FramePlacement[],
  rules: VolumeRules,
  instanceNumbers: readonly (number | null)[] = [],
): Layout {
  if (modality !== NIFTI && !rules.modalities.includes(modality))
    refuse(
      'modality',
      `it is ${modality || 'of no modality'}, and not one of ${rules.modalities.join(', ')}`,
    );
  if (placements.some(({ localizer }) => localizer)) refuse('grouping', 'localizers are left out');
  const count = placements.length;
  if (count < Math.max(2, rules.leastSlices))
    refuse('size', `it has ${count} ${count === 1 ? 'slice' : 'slices'}, and needs ${rules.leastSlices}`);
  if (count > MAX_SLICES) refuse('size', `it has ${count} slices, and may have ${MAX_SLICES}`);
  const planes = placements.map(
    (placement, i) =>
      (placement.columns > 1 && placement.rows > 1 && planeOf(placement)) ||
      refuse('grouping', `image ${i + 1} does not state its position, orientation, pixel spacing and matrix`),
  );
  const {
    usual: model,
    slices,
    strays,
  } = sortOutStrays(
    planes.map((plane, index) => ({
      index,
      plane,
      placement: placements[index]!,
      instanceNumber: instanceNumbers[index],
    })),
  );
  const [stray] = strays;
  if (
    stray &&
    (strays.length > Math.max(1, count * MOST_STRAYS) || slices.length < Math.max(2, rules.leastSlices))
  )
    refuse(stray.rule, `image ${stray.image.index + 1} ${stray.fault}`);

  const { columns, rows, across, down, normal } = model.plane;
  const positions = slices.map(({ placement }) => placement.position!);
  const steps = positions.slice(1).map((position, i) => dot(position, normal) - dot(positions[i]!, normal));
  const sorted = steps.toSorted((a, b) => a - b);
  const [least, usual, most] = [sorted[0]!, sorted[sorted.length >> 1]!, sorted.at(-1)!];
  const even = Math.max(usual - least, most - usual) <= (usual * rules.spacingTolerance) / 100 + 1e-6;
  const spread = `slices lie ${millimetres(least)} to ${millimetres(most)} apart`;
  if (!even && rules.unevenSpacing === 'refuse') refuse('spacing', spread);
  return {
    columns,
    rows,
    across,
    down,
    normal,
    positions,
    order: slices.map(({ index }) => index),
    gap: even ? steps.reduce((sum, step) => sum + step) / steps.length : least,
    frameOfReference: model.placement.frameOfReference,
    warnings: [...describeStrays(strays), ...(even ? [] : [`Interpolated: ${spread}`])],
  };
}

/** Those of a stack's images that its volume is made of, in the stack's order. */
export const slicesOf = <T>(images: readonly T[], { order }: Layout): T[] =>
  order.toSorted((a, b) => a - b).map((index) => images[index]!);

/** What a point is multiplied with to give its column and its row, up to each slice's own offset. */
export function dualsOf({ across, down }: Pick<Layout, 'across' | 'down'>): [Vector, Vector] {
  const [aa, ad, dd] = [dot(across, across), dot(across, down), dot(down, down)];
  const by = 1 / (aa * dd - ad * ad);
  return [
    added(scaled(across, dd * by), scaled(down, -ad * by)),
    added(scaled(down, aa * by), scaled(across, -ad * by)),
  ];
}

/** A voxel's shortest side, in millimetres. */
export const finestOf = ({ across, down, gap }: Layout): number =>
  Math.min(Math.hypot(...across), Math.hypot(...down), gap);

/** The millimetres that one voxel measures along a unit direction. */
export function voxelAlong(layout: Layout, direction: Vector): number {
  const [toColumn, toRow] = dualsOf(layout);
  const perMm = [toColumn, toRow, scaled(layout.normal, 1 / layout.gap)].map((axis) => dot(axis, direction));
  return 1 / Math.hypot(...perMm);
}

/** The least and greatest that the voxels' centres reach along a unit direction. */
export function extentAlong(
  { columns, rows, across, down, positions }: Layout,
  direction: Vector,
): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const position of positions) {
    const along = dot(position, direction);
    if (along < low) low = along;
    if (along > high) high = along;
  }
  for (const side of [dot(across, direction) * (columns - 1), dot(down, direction) * (rows - 1)]) {
    if (side < 0) low += side;
    else high += side;
  }
  return [low, high];
}

export function centreOf({ columns, rows, across, down, positions }: Layout): Vector {
  const middle = scaled(added(positions[0]!, positions.at(-1)!), 0.5);
  return added(middle, added(scaled(across, (columns - 1) / 2), scaled(down, (rows - 1) / 2)));
}
