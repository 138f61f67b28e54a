import { dot } from '../../imaging/geometry';
import type { Layout } from '../../volume/layout';
import type { Volume } from '../../volume/volume';
import { Unsuited, type Progress } from '../task';
import { Islands, withoutHoles } from './islands';
import { withMargin } from './margins';
import { combined, isEmpty, type Mask } from './mask';
import { forEachRun, RunWriter, strideOf } from './runs';
import { inRange } from './threshold';

/** In HU. Skin begins about here, and foam and bedding stay below it. */
const SOLID = -500;
/** In millimetres. The shell of a table or head holder is thinner than twice this. */
const SHELL = 3.5;
/** In millimetres. An ear, a nose or a fold of skin is no longer than this, and a table is. */
const LONGEST_FLAP = 90;
/** In millimetres. The blurred edge of the skin, which shading needs. */
const RIM = 1.5;
/** A thick piece that is smaller than this share of the largest, and as long as the table, is a rail of it. */
const RAIL = 0.02;
/** In HU, and the share of such a piece that must lie in the thick of the patient for it to be bone. */
const [DENSE, LEAST_HELD] = [450, 0.05];

export function requireHounsfield({ like }: Volume, what: string): void {
  if (like.unit !== 'HU')
    throw new Unsuited(`${what} is found by its density, so it needs a CT in HU. This series is not one.`);
}

/** The longest side, in millimetres, of the box around each island. */
function lengthsOf(mask: Mask, islands: Islands, layout: Layout): Map<number, number> {
  const boxes = new Map<number, number[]>();
  const [width, height] = [Math.hypot(...layout.across), Math.hypot(...layout.down)];
  for (const [slice, runs] of mask.entries()) {
    const level = dot(layout.positions[slice]!, layout.normal);
    let run = 0;
    forEachRun(runs, strideOf(layout), (row, first, end) => {
      const island = islands.ofRun(slice, run++);
      const reach = [-first * width, end * width, -row * height, row * height, -level, level];
      const box = boxes.get(island) ?? boxes.set(island, reach).get(island)!;
      for (let i = 0; i < 6; i++) box[i] = Math.max(box[i]!, reach[i]!);
    });
  }
  const longest = (box: number[]): number => Math.max(...[0, 2, 4].map((i) => box[i]! + box[i + 1]!));
  return new Map([...boxes].map(([island, box]) => [island, longest(box)]));
}

/** All that has the mask both above and below it in its slice, as a lung does that the field of view cuts open. */
function spanned(mask: Mask, layout: Layout): Mask {
  const { columns, rows } = layout;
  const [stride, tops, bottoms] = [strideOf(layout), new Int32Array(columns), new Int32Array(columns)];
  return mask.map((runs) => {
    tops.fill(rows);
    bottoms.fill(-1);
    forEachRun(runs, stride, (row, first, end) => {
      for (let column = first; column < end; column++) if (tops[column] === rows) tops[column] = row;
      bottoms.fill(row, first, end);
    });
    const out = new RunWriter();
    for (let row = 0; row < rows; row++)
      for (let column = 0; column < columns; column++) {
        const first = column;
        while (column < columns && tops[column]! <= row && row <= bottoms[column]!) column++;
        out.add(row * stride + first, row * stride + column);
      }
    return out.done();
  });
}

/** Bone that reaches out of the bulk, as the vault of a dry skull does, which is as thin as a head holder. */
function bareBone(volume: Volume, solid: Mask, bulk: Mask): Mask {
  const dense = inRange(volume, { min: DENSE, max: Infinity }, solid);
  const bones = new Islands(dense, volume.layout);
  const held = bones.sharesOf(combined(dense, bulk, 'keep'));
  const own = bones.only((bone) => (held.get(bone) ?? 0) > LEAST_HELD * bones.sizes.get(bone)!);
  return combined(withMargin(combined(own, bulk, 'remove'), volume.layout, RIM), solid, 'keep');
}

export interface Body {
  /** The patient, with the air inside. */
  body: Mask;
  /** What is solid and lies outside: the table, a head holder, and loose tubes and cables. */
  table: Mask;
  /** What stays in a picture without the table. */
  withRim: Mask;
}

/** The patient is what is thick, with the thin things that hang from that and are short. */
export function bodyOf(volume: Volume, progress?: Progress): Body {
  requireHounsfield(volume, 'The table');
  const { layout } = volume;
  const solid = inRange(volume, { min: SOLID, max: Infinity }, undefined, (done) => progress?.(0.2 * done));
  const cores = withMargin(solid, layout, -SHELL, (done) => progress?.(0.3 + 0.2 * done));
  if (isEmpty(cores)) throw new Unsuited('Nothing in the series is thick enough to be the patient.');
  const pieces = new Islands(cores, layout);
  const [least, reach] = [RAIL * pieces.sizes.get(pieces.largest()!)!, lengthsOf(cores, pieces, layout)];
  const tissue = inRange(volume, { min: -200, max: 150 }, cores);
  const soft = pieces.sharesOf(tissue);
  const kept = pieces.only((piece) => {
    const size = pieces.sizes.get(piece)!;
    // Such as a fingertip, or the chin at the end of a scan of the chest.
    const isLoose = (soft.get(piece) ?? 0) > size / 2 && reach.get(piece)! < LONGEST_FLAP;
    return size >= least || (isLoose && reach.get(piece)! > 2 * SHELL);
  });
  const grown = withMargin(kept, layout, SHELL + 1, (done) => progress?.(0.5 + 0.2 * done));
  const bulk = combined(grown, solid, 'keep');
  const thick = withoutHoles(combined(bulk, bareBone(volume, solid, bulk), 'add'), layout);

  const thin = combined(solid, thick, 'remove');
  const flaps = new Islands(thin, layout);
  const lengths = lengthsOf(thin, flaps, layout);
  const attached = flaps.sharesOf(combined(withMargin(thick, layout, RIM), thin, 'keep'));
  progress?.(0.8);
  const own = flaps.only((flap) => attached.has(flap) && lengths.get(flap)! < LONGEST_FLAP);
  const within = spanned(thick, layout);
  const body = withoutHoles(
    combined(combined(thick, own, 'add'), combined(thin, within, 'keep'), 'add'),
    layout,
  );
  const table = combined(solid, body, 'remove');
  const rimmed = combined(withMargin(body, layout, RIM), within, 'add');
  return { body, table, withRim: combined(rimmed, table, 'remove') };
}
