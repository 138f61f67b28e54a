import { useEffect, useState } from 'react';
import type { Text } from '#app/imaging/drawing';
import type { Frame } from '#app/imaging/frame';
import { UNTURNED } from '#app/imaging/spatial';
import { drawnShapes } from '#app/objects/markup/drawn';
import type { Markup } from '#app/objects/markup/markup';
import { calibrationOf } from '#app/objects/markup/ruler';
import { figureOf, imageToMeasure, type Figure } from '#app/view/figures';
import type { Sighting } from '#app/view/sightings';
import { frames } from '../../pixels/frames';
import { peekPet, petKey } from '../../pixels/pet';
import { studiesOf, type Displayed, type ViewerImage } from '../../viewer/api';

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

/** Loads images in full quality, and holds them while they are asked for. */
function useFrames(wanted: readonly ViewerImage[]): (image: ViewerImage) => Frame | undefined {
  const images = new Map(wanted.map((image) => [image.key, image]));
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
  return ({ key }) => {
    const cached = frames.peek(key)?.frame;
    return loaded.get(key) ?? (cached?.draft ? undefined : cached);
  };
}

/** A markup of another image has no label until that image is here. */
export function useFigures(
  sightings: readonly Sighting[],
  shown: Displayed,
  all: readonly Markup[],
): Figure[] {
  const frameOf = useFrames(sightings.flatMap((one) => imageToMeasure(one) ?? []));
  return sightings.map((sighting) => {
    const other = imageToMeasure(sighting);
    const frame = sighting.how === 'own' ? shown.frame : other && frameOf(other);
    return figureOf(sighting, shown, frame && labelOf(sighting.markup, frame, shown, all));
  });
}
