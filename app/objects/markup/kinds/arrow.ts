import type { Point, Shape } from '../../../imaging/drawing';
import { defineKind, type ImageShape } from '../kind';
import { line } from '../outlines';

const ARROW_HEAD = 0.025;
const ARROW_ANGLE = 0.45;

function arrowHead([x, y]: Point, tail: Point, { columns, rows, aspectRatio }: ImageShape): Shape {
  const [dx, dy] = [tail[0] - x, (tail[1] - y) * aspectRatio];
  const size = Math.min(Math.hypot(dx, dy) / 3, ARROW_HEAD * Math.max(columns, rows * aspectRatio));
  const barb = (turn: number): Point => [
    x + size * Math.cos(Math.atan2(dy, dx) + turn),
    y + (size * Math.sin(Math.atan2(dy, dx) + turn)) / aspectRatio,
  ];
  return line(barb(ARROW_ANGLE), [x, y], barb(-ARROW_ANGLE));
}

/** Head, then tail. */
export const arrow = defineKind({
  name: 'arrow',
  label: 'Arrow',
  tool: { id: 'arrowTool', order: 110, key: 'N' },
  pointCount: 2,
  outline: ({ points: [head, tail] }, image) => [line(tail!, head!), arrowHead(head!, tail!, image)],
  labelAt: 1,
});
