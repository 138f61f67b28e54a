import { z } from 'zod';
import type { Colour, Point, Shape } from '../../imaging/drawing';
import { added, dot, scaled } from '../../imaging/geometry';
import { middleOf, toPlane } from '../../imaging/planes';
import { Key } from '../../imaging/references';
import type { Tint } from '../../imaging/tint';
import type { Cut } from '../cut';
import { flatSheet, type Sheet } from '../sheet';
import { coverLine, layerAt, spanInBox, type Part, type PartSet, type Solid } from './solid';
import { strokeShapes } from './strokes';
import { traceOutlines } from './trace';

/** The segmentations and structure sets on show, each with the numbers of its parts that are on. A stored format. */
export const Overlays = z.array(z.object({ uid: Key, parts: z.array(z.number()) }));
export type Overlays = z.infer<typeof Overlays>;

const FILL: Record<PartSet['kind'], number> = { segments: 0.35, structures: 0.12 };
/** A coarse plane is read at up to so many points a side, so that an outline is finer than its pixels. */
const FINE_SIDE = 800;

/** The part of a sheet that a solid's box reaches. */
interface Patch {
  left: number;
  top: number;
  columns: number;
  rows: number;
  cover: Uint8Array;
}

function patchOf(solid: Solid, sheet: Sheet): Patch | undefined {
  const [count, length] = sheet.byColumn ? [sheet.columns, sheet.rows] : [sheet.rows, sheet.columns];
  let [firstLine, endLine, from, to] = [count, 0, length, 0];
  for (let index = 0; index < count; index++) {
    const { start, step } = sheet.lineAt(index);
    const [first, end] = spanInBox(solid, start, step, length);
    if (first === end) continue;
    [firstLine, endLine] = [Math.min(firstLine, index), index + 1];
    [from, to] = [Math.min(from, first), Math.max(to, end)];
  }
  if (from >= to) return undefined;
  const [lines, line] = [endLine - firstLine, new Uint8Array(to - from)];
  const cover = new Uint8Array(lines * line.length);
  for (let i = 0; i < lines; i++) {
    const { start, step } = sheet.lineAt(firstLine + i);
    coverLine(solid, added(start, scaled(step, from)), step, line.fill(0));
    if (sheet.byColumn) line.forEach((value, j) => (cover[j * lines + i] = value));
    else cover.set(line, i * line.length);
  }
  return sheet.byColumn
    ? { left: firstLine, top: from, columns: lines, rows: line.length, cover }
    : { left: from, top: firstLine, columns: line.length, rows: lines, cover };
}

/** Lays a patch of `fineness` cells a pixel over what the tint has. */
function fill(tint: Tint, width: number, patch: Patch, fineness: number, colour: Colour, most: number): void {
  const { left, top, columns, rows, cover } = patch;
  for (let y = Math.floor(top / fineness); y * fineness < top + rows; y++)
    for (let x = Math.floor(left / fineness); x * fineness < left + columns; x++) {
      let sum = 0;
      for (let j = Math.max(0, y * fineness - top); j < Math.min(rows, (y + 1) * fineness - top); j++)
        for (let i = Math.max(0, x * fineness - left); i < Math.min(columns, (x + 1) * fineness - left); i++)
          sum += cover[j * columns + i]!;
      if (sum === 0) continue;
      const at = 4 * (y * width + x);
      const own = (most * sum) / fineness ** 2;
      const total = own + tint[at + 3]! * (1 - own / 255);
      for (let c = 0; c < 3; c++) tint[at + c]! += ((colour[c]! - tint[at + c]!) * own) / total;
      tint[at + 3] = total;
    }
}

/** On a plane parallel to them, contours are drawn point for point. */
function ownContours(solid: Solid, { plane }: Cut): Point[][] | undefined {
  if (!plane || Math.abs(dot(plane.normal, solid.normal)) < 0.999999) return undefined;
  return layerAt(solid, dot(middleOf(plane), solid.normal))?.contours?.map((contour) =>
    contour.map((point) => toPlane(plane, point)),
  );
}

export interface DrawnParts {
  tint: Tint | undefined;
  shapes: Shape[];
  /** The parts that the image passes through. */
  names: string[];
}

/** Where an image, or the middle of its slab, passes through parts. Those of another frame of reference are left out. */
export function drawParts(cut: Cut, parts: readonly (Part & Pick<PartSet, 'kind'>)[]): DrawnParts {
  const { plane, sheet } = cut;
  const fineness = plane ? Math.max(1, Math.floor(FINE_SIDE / Math.max(plane.columns, plane.rows))) : 1;
  const fine = plane
    ? flatSheet({
        ...plane,
        columns: plane.columns * fineness,
        rows: plane.rows * fineness,
        across: scaled(plane.across, 1 / fineness),
        down: scaled(plane.down, 1 / fineness),
      })
    : sheet;
  const lines: ReturnType<Sheet['lineAt']>[] = [];
  const known: Sheet = { ...fine, lineAt: (index) => (lines[index] ??= fine.lineAt(index)) };
  const drawn: DrawnParts = { tint: undefined, shapes: [], names: [] };
  for (const { solid, strokes, colour, kind, name, frameOfReference } of parts) {
    if (!frameOfReference || frameOfReference !== cut.frameOfReference) continue;
    const stroked = strokes && plane ? strokeShapes(strokes, plane, colour) : [];
    for (const shape of stroked) drawn.shapes.push(shape);
    if (stroked.length > 0) drawn.names.push(name);
    const patch = solid && patchOf(solid, known);
    if (!patch) continue;
    const outlines =
      ownContours(solid, cut) ??
      traceOutlines(patch.cover, patch.columns, patch.rows).map((points) =>
        points.map(([x, y]): Point => [(patch.left + x) / fineness, (patch.top + y) / fineness]),
      );
    if (outlines.length === 0 && !patch.cover.some(Boolean)) continue;
    drawn.tint ??= new Uint8ClampedArray(4 * sheet.columns * sheet.rows);
    fill(drawn.tint, sheet.columns, patch, fineness, colour, FILL[kind]);
    for (const points of outlines)
      drawn.shapes.push({ kind: 'polyline', space: 'image', colour, points: [...points, points[0]!] });
    if (stroked.length === 0) drawn.names.push(name);
  }
  return drawn;
}
