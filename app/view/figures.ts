import type { Point, Shape, Text } from '../imaging/drawing';
import type { Frame } from '../imaging/frame';
import { movedShape } from '../imaging/sections';
import { leaderOf, readsPixels } from '../objects/markup/drawn';
import type { ImageShape } from '../objects/markup/kind';
import { kinds, type Markup } from '../objects/markup/markup';
import type { Pet } from '../objects/markup/measure-pet';
import { calibrationOf } from '../objects/markup/ruler';
import { outlineOf, shapesOf } from '../objects/markup/shapes';
import type { Sighting } from './sightings';
import type { Slice } from './slices';
import type { Place, ViewerImage } from './stack';
import type { Transform } from './transform';

/** An outline with more points than this was drawn freehand, and moves only as a whole. */
const MOST_HANDLES = 40;

/** A markup as it is drawn on an image, in that image's pixels. */
export interface Figure {
  markup: Markup;
  outline: Shape[];
  leader: Shape[];
  label: Text | undefined;
  handles: readonly Point[];
  /** The image that it was drawn on, and the way back to it. Absent where it cannot be dragged. */
  own?: { image: ImageShape; toOwn(point: Point): Point };
}

type Shown = Place & { frame: Frame; transform: Transform };

/** A label that starts at whichever point is furthest right on the screen. */
export function labelBeside(text: string, edge: readonly Point[], { toCanvas }: Transform): Text {
  const rightwards = ([x, y]: Point): number => toCanvas([x, y])[0];
  const at = edge.reduce((a, b) => (rightwards(b) > rightwards(a) ? b : a));
  return { kind: 'text', text, anchor: { space: 'image', at, visible: false, clearOf: edge } };
}

/** The other image that a sighting's label is measured on. A markup has one value everywhere. */
export function imageToMeasure(one: Sighting): ViewerImage | undefined {
  const isNeeded = one.how === 'carried' || (one.how === 'cut' && one.edge && one.text === undefined);
  return isNeeded ? one.home.stack.images[one.home.index] : undefined;
}

const shapeOf = ({ plane: { columns, rows, across, down } }: Slice): ImageShape => ({
  columns,
  rows,
  aspectRatio: Math.hypot(...down) / Math.hypot(...across),
});

const same = (point: Point): Point => point;

/** `measured` is the markup's label on its own image. */
export function figureOf(sighting: Sighting, shown: Shown, measured: Text | undefined): Figure {
  const { markup } = sighting;
  if (sighting.how === 'cut') {
    const { outline, edge, text = measured?.text } = sighting;
    const label = edge && text ? labelBeside(text, edge, shown.transform) : undefined;
    return { markup, outline, leader: [], handles: [], label };
  }

  const isCarried = sighting.how === 'carried';
  const { toShown, toOwn } = isCarried ? sighting : { toShown: same, toOwn: same };
  const image = isCarried ? shapeOf(sighting.home) : shown.frame;
  const recipe = shown.stack.derived?.recipe;
  const isOnSlab = isCarried && recipe?.kind !== 'rendering' && recipe?.slab !== undefined;
  const remark = isOnSlab && readsPixels(markup) ? '\nNot measured on this slab' : '';
  const label = measured && (movedShape({ ...measured, text: measured.text + remark }, toShown) as Text);
  const edge = kinds[markup.kind].labelAt === undefined ? label?.anchor?.clearOf : undefined;
  return {
    markup,
    outline: outlineOf(markup, image).map((shape) => movedShape(shape, toShown)),
    leader: leaderOf(markup).map((shape) => movedShape(shape, toShown)),
    label: label && edge ? labelBeside(label.text, edge, shown.transform) : label,
    handles: markup.kind === 'text' || markup.points.length > MOST_HANDLES ? [] : markup.points.map(toShown),
    own: { image, toOwn },
  };
}

export const shapesIn = ({ leader, outline, label }: Figure): Shape[] => [
  ...leader,
  ...outline,
  ...(label ? [label] : []),
];

/** A markup of another image, with its label there. */
export interface Visiting {
  sighting: Sighting;
  measured: Text | undefined;
}

/** Measures those of some sightings that were drawn on other images. */
export async function measureVisiting(
  sightings: readonly Sighting[],
  all: readonly Markup[],
  load: { frame(image: ViewerImage): Promise<Frame>; pet(markup: Markup): Promise<Pet | undefined> },
): Promise<Visiting[]> {
  const visiting: Visiting[] = [];
  for (const sighting of sightings.filter(({ how }) => how !== 'own')) {
    const [{ markup }, image] = [sighting, imageToMeasure(sighting)];
    const shapes = image
      ? shapesOf(
          markup,
          await load.frame(image),
          calibrationOf(all, markup.image),
          undefined,
          await load.pet(markup),
        )
      : [];
    visiting.push({ sighting, measured: shapes.find((shape) => shape.kind === 'text') });
  }
  return visiting;
}

export const visitingShapes = (visiting: readonly Visiting[], shown: Shown): Shape[] =>
  visiting.flatMap(({ sighting, measured }) => shapesIn(figureOf(sighting, shown, measured)));
