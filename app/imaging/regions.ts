import type { Point } from './drawing';

/** A closed figure, as the stretches of x that it covers at any height. */
export interface Figure {
  top: number;
  bottom: number;
  spansAt(y: number): [from: number, to: number][];
  /** In square pixels. */
  area(): number;
}

export function ellipseIn([x1, y1]: Point, [x2, y2]: Point): Figure {
  const [x, y, a, b] = [(x1 + x2) / 2, (y1 + y2) / 2, Math.abs(x2 - x1) / 2, Math.abs(y2 - y1) / 2];
  return {
    top: y - b,
    bottom: y + b,
    spansAt: (at) => {
      const half = a * Math.sqrt(1 - ((at - y) / b) ** 2);
      return half > 0 ? [[x - half, x + half]] : [];
    },
    area: () => Math.PI * a * b,
  };
}

/** Where the outline crosses itself, the even-odd rule says what is inside. */
export function polygon(points: readonly Point[]): Figure {
  const heights = [...new Set(points.map(([, y]) => y))].sort((a, b) => a - b);
  const spansAt = (y: number): [number, number][] => {
    const crossings: number[] = [];
    points.forEach(([x1, y1], i) => {
      const [x2, y2] = points[(i + 1) % points.length]!;
      if (y1 <= y !== y2 <= y) crossings.push(x1 + ((y - y1) / (y2 - y1)) * (x2 - x1));
    });
    crossings.sort((a, b) => a - b);
    return crossings.flatMap((from, i) => (i % 2 === 0 ? [[from, crossings[i + 1]!]] : []));
  };
  // Between two corners the width is linear, so its middle value is exact. Slices are for where edges cross.
  const slices = Math.ceil(512 / heights.length);
  const area = (): number =>
    heights.slice(1).reduce((sum, bottom, i) => {
      const step = (bottom - heights[i]!) / slices;
      for (let slice = 0.5; slice < slices; slice++)
        for (const [from, to] of spansAt(heights[i]! + slice * step)) sum += (to - from) * step;
      return sum;
    }, 0);
  return { top: heights[0]!, bottom: heights.at(-1)!, spansAt, area };
}

export const cornersOf = ([x1, y1]: Point, [x2, y2]: Point): Point[] => [
  [x1, y1],
  [x2, y1],
  [x2, y2],
  [x1, y2],
];

/** Calls `visit` for each pixel of an image whose centre lies in the figure. */
export function forEachPixel(
  figure: Figure,
  columns: number,
  rows: number,
  visit: (index: number) => void,
): void {
  for (let row = Math.max(0, Math.ceil(figure.top - 0.5)); row < Math.min(rows, figure.bottom - 0.5); row++) {
    for (const [from, to] of figure.spansAt(row + 0.5)) {
      for (let column = Math.max(0, Math.ceil(from - 0.5)); column < Math.min(columns, to - 0.5); column++)
        visit(row * columns + column);
    }
  }
}
