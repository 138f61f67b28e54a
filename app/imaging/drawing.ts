/** In pixels with 0,0 at the outer corner of the first, unless a shape says otherwise. */
export type Point = readonly [x: number, y: number];

/** `display` points are fractions of the displayed area, and do not turn or flip with the image. */
export type Space = 'image' | 'display';

export type Colour = readonly [red: number, green: number, blue: number];

interface Styled {
  colour?: Colour | undefined;
}

export interface Polyline extends Styled {
  kind: 'polyline';
  space: Space;
  /** A closed figure repeats its first point. */
  points: readonly Point[];
  filled?: boolean;
  /** A smooth curve through the points. */
  interpolated?: boolean;
  dashed?: boolean;
}

export interface Ellipse extends Styled {
  kind: 'ellipse';
  space: Space;
  /** The ends of the major axis, then of the minor. */
  points: readonly [Point, Point, Point, Point];
  filled?: boolean;
}

export interface Dot extends Styled {
  kind: 'point';
  space: Space;
  at: Point;
}

/** With only an anchor, the text starts just to the right of it, whichever way the image is turned. */
export interface Text extends Styled {
  kind: 'text';
  /** Lines are parted by `\n`. */
  text: string;
  box?: { space: Space; topLeft: Point; bottomRight: Point; justify: 'LEFT' | 'CENTER' | 'RIGHT' };
  /** Text with no room beside its anchor goes below or above the points of `clearOf`, not over them. */
  anchor?: { space: Space; at: Point; visible: boolean; clearOf?: readonly Point[] };
}

/** One thing to draw over an image. States, markups and CAD marks all become lists of these. */
export type Shape = Polyline | Ellipse | Dot | Text;

/** From each space of a shape to the canvas, whose size this also gives. Both must be affine. */
export interface Mapping {
  image(point: Point): Point;
  display(point: Point): Point;
  width: number;
  height: number;
}

/** Sizes are in the units of the canvas. */
export interface Style {
  /** For shapes that have none. */
  colour: Colour;
  lineWidth: number;
  fontSize: number;
  fontFamily: string;
}

/** In millimetres from the top left corner of the film. */
export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}
