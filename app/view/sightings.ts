import type { Point, Shape } from '../imaging/drawing';
import type { Vector } from '../imaging/geometry';
import { minus, toPlane } from '../imaging/planes';
import { ellipsoidIn, holds } from '../imaging/sections';
import { kinds, type Markup } from '../objects/markup/markup';
import { isShutter } from '../objects/markup/shapes';
import type { VolumeName } from '../volume/derivation';
import { sameImage, type ImageName } from '../volume/image-name';
import { baseOf } from './derived-stacks';
import { isPet } from './pet';
import { areParallel, carrier, isOfOneStack, liesIn, pointIn, sliceAt, type Slice } from './slices';
import type { Place } from './stack';
import { levelsOn, type Vertebra } from './spine-labels';
import { placeOf, storedPlaceOf, type ViewerStudy } from './study';

type Carrier = (point: Point) => Point;

/** A markup as an image shows it. */
export type Sighting = { markup: Markup } & (
  | { how: 'own' }
  /** Whole, on another view of the slice that it was drawn on. */
  | { how: 'carried'; home: Slice; toShown: Carrier; toOwn: Carrier }
  /** Where the image cuts it. Without a `text` its label is its own, and without `edge` points it has none. */
  | { how: 'cut'; home: Slice; outline: Shape[]; edge?: readonly Point[] | undefined; text?: string }
);

const homes = new WeakMap<ViewerStudy, WeakMap<ImageName, Slice | undefined>>();

/** The slice that a markup was drawn on, if its image is one. */
export function homeOf(study: ViewerStudy, { image }: Pick<Markup, 'image'>): Slice | undefined {
  if (!homes.has(study)) homes.set(study, new WeakMap());
  const known = homes.get(study)!;
  if (!known.has(image)) {
    const place = placeOf(study, image);
    known.set(image, place && sliceAt(place));
  }
  return known.get(image);
}

/** The study's spine labels that have a place in one space. */
export const vertebraeIn = (study: ViewerStudy, markups: readonly Markup[], space: string): Vertebra[] =>
  markups.flatMap((markup) => {
    const home = markup.kind === 'spine' ? homeOf(study, markup) : undefined;
    return home?.space === space ? [{ markup, point: pointIn(home, markup.points[0]!) }] : [];
  });

/** The ID of the PET stack that is named, or else that an image is of. */
function petOf(study: ViewerStudy, { stack }: Place, name: VolumeName | undefined): string | undefined {
  if (name) return storedPlaceOf(study, name)?.stack.id ?? name.uid;
  return isPet(stack) ? baseOf(stack).id : undefined;
}

/** The uptake of one would be taken for that of the phase or reconstruction on show. */
const areOtherPets = (read: string | undefined, shown: string | undefined): boolean =>
  read !== undefined && shown !== undefined && read !== shown;

function sphereOn(markup: Markup, home: Slice, slice: Slice): Sighting | undefined {
  const [centre, edge] = markup.points.map((point) => pointIn(home, point)) as [Vector, Vector];
  const radius = Math.hypot(...minus(edge, centre));
  // prettier-ignore
  const circle = ellipsoidIn(slice, centre, [[radius, 0, 0], [0, radius, 0], [0, 0, radius]]);
  return (
    circle && {
      markup,
      how: 'cut',
      home,
      outline: [circle],
      edge: holds(slice, centre) ? circle.points : undefined,
    }
  );
}

function sightingOf(
  study: ViewerStudy,
  markup: Markup,
  slice: Slice,
  shownPet: string | undefined,
): Sighting | undefined {
  // These are about one image, and not about the patient.
  if (isShutter(markup) || markup.kind === 'calibration') return undefined;
  const home = homeOf(study, markup);
  if (home?.space !== slice.space) return undefined;
  if (areOtherPets(petOf(study, home, markup.pet), shownPet)) return undefined;
  const isSolid = kinds[markup.kind].isSolid === true;
  const isOnShow = isOfOneStack(home, slice) || baseOf(home.stack).id === shownPet;
  if (!isSolid && !isOnShow) return undefined;
  if (liesIn(markup.points, isSolid ? { ...home, slab: undefined } : home, slice))
    return { markup, how: 'carried', home, toShown: carrier(home, slice), toOwn: carrier(slice, home) };
  return isSolid ? sphereOn(markup, home, slice) : undefined;
}

function spineOn(study: ViewerStudy, markups: readonly Markup[], slice: Slice): Sighting[] {
  const vertebrae = vertebraeIn(study, markups, slice.space);
  return levelsOn(slice, vertebrae).map(({ markup, at, text }) => {
    const home = homeOf(study, markup)!;
    const point = pointIn(home, markup.points[0]!);
    if (holds(slice, point) && areParallel(home, slice) && text === markup.text)
      return { markup, how: 'carried', home, toShown: carrier(home, slice), toOwn: carrier(slice, home) };
    const dot: Shape = { kind: 'point', space: 'image', at: toPlane(slice.plane, point) };
    return { markup, how: 'cut', home, outline: holds(slice, point) ? [dot] : [], edge: [at], text };
  });
}

/** The markups of a study that one of its images shows, with any PET that is `fused` with it. */
export function sightingsOn(
  study: ViewerStudy,
  markups: readonly Markup[],
  place: Place,
  fused?: VolumeName,
): Sighting[] {
  if (markups.length === 0) return [];
  const image = place.stack.images[place.index]!;
  const slice = sliceAt(place);
  const shownPet = petOf(study, place, fused);
  const levels = slice ? spineOn(study, markups, slice) : [];
  return markups.flatMap((markup): Sighting | [] => {
    if (sameImage(markup.image, image))
      return areOtherPets(petOf(study, place, markup.pet), shownPet) ? [] : { markup, how: 'own' };
    if (markup.kind === 'spine') return levels.find((one) => one.markup === markup) ?? [];
    return (slice && sightingOf(study, markup, slice, shownPet)) ?? [];
  });
}
