import type { Point, Shape } from '../../imaging/drawing';
import type { Frame, ShutterShape } from '../../imaging/frame';
import type { Figure } from '../../imaging/regions';
import type { Code } from '../sr/code';
import type { Pet } from './measure-pet';
import type { Measurement, Quantity } from './quantities';
import type { Ruler } from './ruler';

export type ImageShape = Pick<Frame, 'columns' | 'rows' | 'aspectRatio' | 'regions'>;

/** The part of a markup that gives its shape. Points are in the image's pixels. */
export interface Drawn {
  points: readonly Point[];
  closed?: boolean | undefined;
}

export interface Measuring extends Drawn {
  frame: Frame;
  ruler: Ruler;
  pet: Pet | undefined;
}

/** The coordinates of a measurement in a report, PS3.3 C.18.6. */
export interface Graphic {
  type: 'POINT' | 'POLYLINE' | 'CIRCLE' | 'ELLIPSE';
  points: readonly Point[];
}

/** All that is particular to one kind of markup. */
export interface KindDefinition<Name extends string = string, ToolId extends string = string> {
  /** As drafts and presentation states store it. */
  name: Name;
  label: string;
  /** The command that chooses it. Users' keys are stored under its ID, and lower orders come first in menus. */
  tool: { id: ToolId; order: number; key?: string; label?: string; startsGroup?: boolean };
  pointCount: number;
  /**
   * What the points are, if not a fixed path: an `outline` has `pointCount` or more, `two lines` start with a press
   * each, and the first of `centre and edge` moves the whole.
   */
  form?: 'outline' | 'two lines' | 'centre and edge';
  /** It reads the PET of a fused image. One that is `required` is offered only on a PET or a fused image. */
  pet?: 'required' | 'optional';
  /** It is a ball about its first point, and shows on every slice that cuts it. */
  isSolid?: boolean;
  /** Whether its tool is offered on an image. By default it is. */
  appliesTo?(frame: Frame): boolean;
  /** Its points once the one that is `held` has moved from where it was `before`, if they depend on each other. */
  constrain?(points: readonly Point[], before: readonly Point[], held: number, aspectRatio: number): Point[];
  /** Its lines on the image. By default, the path through its points. */
  outline?(drawn: Drawn, image: ImageShape): Shape[];
  /** The points that a label may be tied to. By default, its own. */
  edgePoints?(drawn: Drawn): readonly Point[];
  /** The index of the point at which its label starts. By default it is the edge point that is furthest right. */
  labelAt?: number;
  /** What it encloses, if anything. It is then measured by area and statistics, and `measure` is not asked. */
  figure?(drawn: Drawn): Figure | undefined;
  measure?(measuring: Measuring): Measurement;
  /** Its coordinates in a report. By default, the path through its points. */
  graphics?(drawn: Drawn): Graphic[];
  /** A report's code for a quantity, where the general one does not do. */
  concept?(quantity: Quantity): Code | undefined;
  /** Makes it a shutter, which hides what is outside it and is neither labelled nor measured. */
  shutter?(drawn: Drawn, aspectRatio: number): ShutterShape;
}

export const defineKind = <Name extends string, ToolId extends string>(
  definition: KindDefinition<Name, ToolId>,
): KindDefinition<Name, ToolId> => definition;
