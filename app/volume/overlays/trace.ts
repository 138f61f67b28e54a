import type { Point } from '../../imaging/drawing';

const [RIGHT, DOWN, LEFT, UP] = [0, 1, 2, 3];

/**
 * The closed outlines, holes included, of the cells that are at least half covered. They run along the cells'
 * edges, with 0,0 at the outer corner of the first.
 */
export function traceOutlines(cover: Uint8Array, columns: number, rows: number): Point[][] {
  const inside = (x: number, y: number): boolean =>
    x >= 0 && y >= 0 && x < columns && y < rows && cover[y * columns + x]! >= 128;
  /** The cell on the right hand of the edge that leaves a corner in a direction. */
  const onRight = (x: number, y: number, way: number): boolean =>
    inside(way === DOWN || way === LEFT ? x - 1 : x, way === LEFT || way === UP ? y - 1 : y);
  const topDone = new Uint8Array(cover.length);
  const outlines: Point[][] = [];
  for (let i = 0; i < cover.length; i++) {
    if (cover[i]! < 128 || topDone[i] || (i >= columns && cover[i - columns]! >= 128)) continue;
    const first: Point = [i % columns, Math.floor(i / columns)];
    const points = [first];
    let [x, y, way] = [...first, RIGHT];
    do {
      if (way === RIGHT) topDone[y * columns + x] = 1;
      x += way === RIGHT ? 1 : way === LEFT ? -1 : 0;
      y += way === DOWN ? 1 : way === UP ? -1 : 0;
      const next = (way + (!onRight(x, y, way) ? 1 : onRight(x, y, (way + 3) % 4) ? 3 : 0)) % 4;
      if (next !== way) points.push([x, y]);
      way = next;
    } while (x !== first[0] || y !== first[1] || way !== RIGHT);
    outlines.push(points);
  }
  return outlines;
}
