import type { Point } from '#app/view/transform';
import type { Displayed } from './displayed';
import type { ViewportId } from './store';

/** A press that one of the viewer's own tools has. Points are in canvas pixels. */
export interface Press {
  id: ViewportId;
  element: HTMLElement;
  from: Point;
  /** What is on the screen now. Nothing, if the image cannot be shown. */
  displayed(): Displayed | undefined;
}

export interface Drag {
  /** `moved` is the whole movement so far, in CSS pixels. */
  move(moved: Point, to: Point): void;
  end?(): void;
}
