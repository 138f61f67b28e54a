import { useEffect, useState } from 'react';
import type { Point, Shape, Text } from '#app/imaging/drawing';
import type { Frame } from '#app/imaging/frame';
import { movedShape } from '#app/imaging/sections';
import { UNTURNED } from '#app/imaging/spatial';
import { drawnShapes, leaderOf, readsPixels } from '#app/objects/markup/drawn';
import type { ImageShape } from '#app/objects/markup/kind';
import { kinds, type Markup } from '#app/objects/markup/markup';
import { calibrationOf } from '#app/objects/markup/ruler';
import { outlineOf } from '#app/objects/markup/shapes';
import type { Sighting } from '#app/view/sightings';
import type { Slice } from '#app/view/slices';
import { frames } from '../../pixels/frames';
import { peekPet, petKey } from '../../pixels/pet';
import { studiesOf, type Displayed, type ViewerImage } from '../../viewer/api';

/** An outline with more points than this was drawn freehand, and moves only as a whole. */
const MOST_HANDLES = 40;

/** A markup as it is drawn on the image on show, in that image's pixels. */
export interface Figure {
  markup: Markup;
  outline: Shape[];
  leader: Shape[];
  label: Text | undefined;
  handles: readonly Point[];
  /** The image that it was drawn on, and the way back to it. Absent where it cannot be dragged. */
  own?: { image: ImageShape; toOwn(point: Point): Point };
}

const measured = new WeakMap<
  Markup,
  { frame: WeakRef<Frame>; key: string; calibration: Markup | undefined; label: Text | undefined }
>();

/** Statistics take a pass over the pixels, which panning and windowing should not repeat. */
function labelOf(markup: Markup, frame: Frame, shown: Displayed, all: readonly Markup[]): Text | undefined {
  const calibration = calibrationOf(all, markup.image);
  const study = studiesOf(shown.tabId)[shown.row.uid];
  const pet = study && peekPet(study, markup);
  const key = petKey(pet);
  const earlier = measured.get(markup);
  if (earlier?.frame.deref() === frame && earlier.key === key && earlier.calibration === calibration)
    return earlier.label;
  const subtracted = frame === shown.frame && shown.view.subtraction !== undefined;
  const label = drawnShapes(markup, frame, calibration, UNTURNED, subtracted, pet).find(
    (shape) => shape.kind === 'text',
  );
  measured.set(markup, { frame: new WeakRef(frame), key, calibration, label });
  return label;
}

/** A label that starts at whichever point is furthest right on the screen. */
export function labelBeside(text: string, edge: readonly Point[], { transform }: Displayed): Text {
  const rightwards = ([x, y]: Point): number => transform.toCanvas([x, y])[0];
  const at = edge.reduce((a, b) => (rightwards(b) > rightwards(a) ? b : a));
  return { kind: 'text', text, anchor: { space: 'image', at, visible: false, clearOf: edge } };
}

const imageAt = ({ stack, index }: Slice): ViewerImage => stack.images[index]!;

const shapeOf = ({ plane: { columns, rows, across, down } }: Slice): ImageShape => ({
  columns,
  rows,
  aspectRatio: Math.hypot(...down) / Math.hypot(...across),
});

const isMeasuredAtHome = (one: Sighting): one is Sighting & { home: Slice } =>
  one.how === 'carried' || (one.how === 'cut' && one.edge !== undefined && one.text === undefined);

/** A markup is always measured on the image that it was drawn on, so that it has one value everywhere. */
export function useHomeFrames(sightings: readonly Sighting[]): (home: Slice) => Frame | undefined {
  const images = new Map(
    sightings.filter(isMeasuredAtHome).map(({ home }) => [imageAt(home).key, imageAt(home)]),
  );
  const [loaded, setLoaded] = useState<ReadonlyMap<string, Frame>>(new Map());
  const keys = [...images.keys()].join('\n');
  useEffect(() => {
    let live = true;
    const stillWanted = (known: ReadonlyMap<string, Frame>): Map<string, Frame> =>
      new Map([...known].filter(([key]) => images.has(key)));
    if (loaded.size > 0) setLoaded(stillWanted);
    for (const [key, image] of images)
      if (!loaded.has(key))
        frames.load(image).then(
          (frame) => live && setLoaded((known) => stillWanted(known).set(key, frame)),
          // The list says why an image cannot be read.
          () => undefined,
        );
    return () => void (live = false);
    // eslint-disable-next-line react-hooks/exhaustive-deps -- `keys` names the images.
  }, [keys]);
  return (home) => {
    const { key } = imageAt(home);
    const cached = frames.peek(key)?.frame;
    return loaded.get(key) ?? (cached?.draft ? undefined : cached);
  };
}

const same = (point: Point): Point => point;

export function figureOf(
  sighting: Sighting,
  shown: Displayed,
  all: readonly Markup[],
  frameOf: (home: Slice) => Frame | undefined,
): Figure {
  const { markup } = sighting;
  const frame = sighting.how === 'own' ? shown.frame : frameOf(sighting.home);
  if (sighting.how === 'cut') {
    const { outline, edge } = sighting;
    const text = edge && (sighting.text ?? (frame && labelOf(markup, frame, shown, all)?.text));
    return {
      markup,
      outline,
      leader: [],
      handles: [],
      label: text ? labelBeside(text, edge, shown) : undefined,
    };
  }

  const isCarried = sighting.how === 'carried';
  const { toShown, toOwn } = isCarried ? sighting : { toShown: same, toOwn: same };
  const image = isCarried ? shapeOf(sighting.home) : shown.frame;
  const own = frame && labelOf(markup, frame, shown, all);
  const recipe = shown.stack.derived?.recipe;
  const isOnSlab = isCarried && recipe?.kind !== 'rendering' && recipe?.slab !== undefined;
  const remark = isOnSlab && readsPixels(markup) ? `\nNot measured on this slab` : '';
  const label = own && (movedShape({ ...own, text: own.text + remark }, toShown) as Text);
  const edge = kinds[markup.kind].labelAt === undefined ? label?.anchor?.clearOf : undefined;
  return {
    markup,
    outline: outlineOf(markup, image).map((shape) => movedShape(shape, toShown)),
    leader: leaderOf(markup).map((shape) => movedShape(shape, toShown)),
    label: label && edge ? labelBeside(label.text, edge, shown) : label,
    handles: markup.kind === 'text' || markup.points.length > MOST_HANDLES ? [] : markup.points.map(toShown),
    own: { image, toOwn },
  };
}
