import type { Point } from '../../../imaging/drawing';
import { defineKind } from '../kind';
import { lengthOf } from '../measuring';
import { twoLineGraphics, twoLines } from '../outlines';

/** Places as a share of the way along a line, and a distance to its side. Right angles are those in the patient. */
function besideLine(
  [[x, y], [endX, endY]]: [Point, Point],
  aspectRatio: number,
): {
  of(point: Point): Point;
  at(share: number, aside: number): Point;
} {
  const [dx, dy] = [endX - x, (endY - y) * aspectRatio];
  const length = Math.hypot(dx, dy);
  return {
    of([px, py]) {
      const [across, down] = [px - x, (py - y) * aspectRatio];
      return [(across * dx + down * dy) / length ** 2, (down * dx - across * dy) / length];
    },
    at: (share, aside) => [
      x + share * dx - (aside * dy) / length,
      y + (share * dy + (aside * dx) / length) / aspectRatio,
    ],
  };
}

/** The second line turns with the first, and slides along it with whichever of its own ends is held. */
function constrain(
  points: readonly Point[],
  before: readonly Point[],
  held: number,
  aspectRatio: number,
): Point[] {
  const lineOf = (all: readonly Point[]): ReturnType<typeof besideLine> =>
    besideLine([all[0]!, all[1]!], aspectRatio);
  const old = held < 2 ? before : points;
  const ends = old.slice(2).map((point) => lineOf(old).of(point));
  const share = Math.max(0, Math.min(1, ends[held === 3 ? 1 : 0]![0]));
  return [points[0]!, points[1]!, ...ends.map(([, aside]) => lineOf(points).at(share, aside))];
}

/** Two lines at right angles. The longer is the long axis, whichever was drawn first. */
export const axes = defineKind({
  name: 'axes',
  label: 'Long and short axis',
  tool: { id: 'axesTool', order: 25, key: 'Alt+L' },
  pointCount: 4,
  form: 'two lines',
  outline: twoLines,
  constrain,
  measure({ points, ruler }) {
    const [long, short] = [0, 1]
      .map((line) => ({ ...lengthOf('long axis', points.slice(2 * line, 2 * line + 2), ruler), line }))
      .sort((a, b) => b.value - a.value);
    return { quantities: [long!, { ...short!, name: 'short axis' }], calibration: ruler.calibration };
  },
  graphics: twoLineGraphics,
});
