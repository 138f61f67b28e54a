import { panned, zoomed, type Point } from '#app/view/transform';
import { shapeOf, type Displayed } from './displayed';
import { changeView } from './store';

const middleOf = ([a, b]: Point[]): Point => [(a![0] + b![0]) / 2, (a![1] + b![1]) / 2];
const spanOf = ([a, b]: Point[]): number => Math.max(1, Math.hypot(a![0] - b![0], a![1] - b![1]));

/** Keeps the image under two fingers, which were at `from` on the canvas when it was shown as `start`. */
export function pinch(start: Displayed, from: Point[], to: Point[]): void {
  const { frame, view, size } = start;
  const [shape, before, now] = [shapeOf(frame, view), middleOf(from), middleOf(to)];
  const camera = zoomed(shape, view.camera, size, spanOf(to) / spanOf(from), before);
  changeView(start, { camera: panned(shape, camera, size, [now[0] - before[0], now[1] - before[1]]) });
}
