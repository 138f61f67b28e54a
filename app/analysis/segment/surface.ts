// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- vtk.js has no types for its table.
/// <reference path="./marching-cubes.d.ts" />
import cases from '@kitware/vtk.js/Filters/General/ImageMarchingCubes/caseTable';
import { added, cross, dot, scaled, unit, type Vector } from '../../imaging/geometry';
import { minus } from '../../imaging/planes';
import type { Layout } from '../../volume/layout';
import { Unsuited } from '../task';
import { boxOf, isEmpty, pixelsIn, type Mask } from './mask';
import { NO_RUNS } from './runs';

const [HEADER, TRIANGLE] = [84, 50];

/** Which corner of a cube, counted by column, then row, then slice, each bit of a case stands for. */
const CORNER_OF_BIT = [0, 1, 3, 2, 4, 5, 7, 6];

/**
 * The corners of triangles that close around a mask, half way between the centres of voxels in and out of it. Only the
 * table is vtk.js's, since its filter needs the whole volume at once, and prints its time.
 */
function cornersOf(mask: Mask, layout: Layout): Float32Array {
  const { positions, across, down } = layout;
  const tight = boxOf(mask, layout);
  const box = { left: tight.left - 1, top: tight.top - 1, right: tight.right + 1, bottom: tight.bottom + 1 };
  const width = box.right - box.left;
  const corners: number[] = [];
  for (let slice = -1; slice < mask.length; slice++) {
    const runs = [mask[slice] ?? NO_RUNS, mask[slice + 1] ?? NO_RUNS];
    if (isEmpty(runs)) continue;
    const pair = runs.map((one) => pixelsIn(one, layout, box));
    const below = Math.max(0, Math.min(positions.length - 2, slice));
    const rise = minus(positions[below + 1]!, positions[below]!);
    for (let i = 0; i < pair[0]!.length - width - 1; i++) {
      let index = 0;
      for (let bit = 0; bit < 8; bit++) {
        const corner = CORNER_OF_BIT[bit]!;
        index |= pair[corner >> 2]![i + (corner & 1) + (corner & 2 ? width : 0)]! << bit;
      }
      if (index === 0 || index === 255) continue;
      for (const edge of cases.getCase(index)) {
        if (edge < 0) break;
        const [from, to] = cases.getEdge(edge);
        const [x, y, z] = [0, 1, 2].map((axis) => (((from >> axis) & 1) + ((to >> axis) & 1)) / 2) as Vector;
        const inSlice = added(
          scaled(across, box.left + (i % width) + x),
          scaled(down, box.top + Math.floor(i / width) + y),
        );
        corners.push(...added(added(positions[below]!, scaled(rise, slice - below + z)), inSlice));
      }
    }
  }
  return Float32Array.from(corners);
}

/** A binary STL file, in the patient's millimetres: to the left, the back and the head. */
export function encodeStl(mask: Mask, layout: Layout): Uint8Array {
  if (isEmpty(mask)) throw new Unsuited('An empty part has no surface.');
  const corners = cornersOf(mask, layout);
  const cornerAt = (i: number): Vector => [corners[3 * i]!, corners[3 * i + 1]!, corners[3 * i + 2]!];
  const count = corners.length / 9;
  let volume = 0;
  for (let i = 0; i < count; i++)
    volume += dot(cornerAt(3 * i), cross(cornerAt(3 * i + 1), cornerAt(3 * i + 2)));
  const order = volume > 0 ? [0, 1, 2] : [0, 2, 1];
  const bytes = new Uint8Array(HEADER + TRIANGLE * count);
  // 3D Slicer reads the axes from these words.
  bytes.set(new TextEncoder().encode('Viewbox, millimetres. SPACE=LPS'));
  const view = new DataView(bytes.buffer);
  view.setUint32(HEADER - 4, count, true);
  for (let i = 0; i < count; i++) {
    const [a, b, c] = order.map((corner) => cornerAt(3 * i + corner)) as [Vector, Vector, Vector];
    for (const [j, value] of [unit(cross(minus(b, a), minus(c, a))), a, b, c].flat().entries())
      view.setFloat32(HEADER + TRIANGLE * i + 4 * j, value, true);
  }
  return bytes;
}
