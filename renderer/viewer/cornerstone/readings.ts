import { added, columnDirection, normalOf, rowDirection, scaled, type Vector } from '#app/imaging/geometry';
import type { Grid } from '#app/imaging/part';
import { minus } from '#app/imaging/planes';
import { orientationAt, stepOf, type Rendering } from '#app/volume/rendering/rendering';
import { TABLE_SIZE, tableOf } from '#app/volume/rendering/transfer';
import { costOf, pitchOf, type Sheet, type Slab } from '#app/volume/sheet';
import type { Uniforms } from './program';
import type { KeptTexture } from './texture';
import { SLAB_MODES } from './volume-shaders';
import type { VolumeTextures } from './volume-textures';

/** How a shader reads one value for each cell of a grid from a volume. */
export interface Reading {
  program: 'slab' | 'rays';
  /** With the grid, all that the values depend on. */
  madeFrom: unknown[];
  /** About how many points it reads for a cell. */
  points: number;
  /** A draft takes steps that are `stretch` times as long. */
  uniforms(grid: Grid, stretch: number): Uniforms;
}

/** The middle of a grid's first cell and the ways to the next, from those of the image's pixels. */
function onGrid(grid: Grid, first: Vector, across: Vector, down: Vector): [Vector, Vector, Vector] {
  const [x, y] = [grid.left + grid.across / 2 - 0.5, grid.top + grid.down / 2 - 0.5];
  return [
    added(first, added(scaled(across, x), scaled(down, y))),
    scaled(across, grid.across),
    scaled(down, grid.down),
  ];
}

const through = (held: VolumeTextures, [start, across, down]: Vector[], pace: Vector): Uniforms => ({
  ...held.uniforms,
  start: held.at(start!),
  across: held.along(across!),
  down: held.along(down!),
  pace: held.along(pace),
});

/** `sheet` is flat. */
export function slabReading(held: VolumeTextures, sheet: Sheet, slab: Slab | undefined): Reading {
  const { layout } = held.volume;
  const { start, step, normal } = sheet.lineAt(0);
  const down = minus(sheet.lineAt(1).start, start);
  return {
    program: 'slab',
    madeFrom: [held, ...start, ...step, ...down, slab?.mode, slab?.thickness],
    points: costOf(layout, sheet, slab) / (sheet.columns * sheet.rows),
    uniforms(grid, stretch) {
      const pitch = pitchOf(layout, normal) * stretch;
      return {
        ...through(held, onGrid(grid, start, step, down), scaled(normal, pitch)),
        mode: slab && SLAB_MODES[slab.mode],
        reach: slab && slab.thickness / 2 / pitch,
      };
    },
  };
}

/** Rays miss the volume, pass over blocks or end early, and so read about this part of the picture's cube. */
const PART_READ = 1 / 6;

export function rayReading(
  held: VolumeTextures,
  recipe: Rendering,
  index: number,
  tables: Record<'transfer' | 'shown', KeptTexture>,
): Reading {
  const { centre, size, spacing, transfer, crop } = recipe;
  const orientation = orientationAt(recipe, index);
  const direction = normalOf(orientation);
  const [across, down] = [
    scaled(rowDirection(orientation), spacing),
    scaled(columnDirection(orientation), spacing),
  ];
  const first = added(centre, scaled(added(across, down), (1 - size) / 2));
  const fine = stepOf(recipe, held.volume.layout, direction);
  return {
    program: 'rays',
    madeFrom: [held, recipe, index],
    points: (PART_READ * size * spacing) / fine,
    uniforms(grid, stretch) {
      const rays = onGrid(grid, first, across, down);
      const pace = scaled(direction, fine * stretch);
      const table = transfer && tableOf(transfer, held.volume, fine * stretch);
      return {
        ...through(held, rays, pace),
        ...(crop && {
          ...{ cropped: true, cropLow: crop[0], cropHigh: crop[1] },
          ...{ cropStart: rays[0], cropAcross: rays[1], cropDown: rays[2], cropPace: pace },
        }),
        ...(table && {
          lit: true,
          direction,
          toEntry: [table.min, (TABLE_SIZE - 1) / (table.max - table.min)],
          transfer: tables.transfer.update([table], () => [['floats', 4], TABLE_SIZE, 1, table.entries]),
          shown: tables.shown.update([table], () => [['words', 1], TABLE_SIZE + 1, 1, table.shown]),
        }),
      };
    },
  };
}
