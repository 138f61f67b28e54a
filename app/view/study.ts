import type { InstanceRow, SeriesRow, StoredImage } from '../imaging/references';
import { buildStacks } from '../imaging/stacks';
import { isDerived, type ImageName } from '../volume/image-name';
import { derivedPlaces } from './derived-stacks';
import { isLocalizer } from './sequences';
import type { Place, StoredStack, ViewerStack } from './stack';
import type { StudyDetail, StudyRow } from './study-row';

/** A study laid out for viewing. */
export interface ViewerStudy {
  row: StudyRow;
  stacks: StoredStack[];
  /** Objects that are not images, by series. */
  others: SeriesRow[];
}

const laidOut = new WeakMap<StudyDetail, ViewerStudy>();

export function layOutStudy(detail: StudyDetail): ViewerStudy {
  if (!laidOut.has(detail)) laidOut.set(detail, layOut(detail));
  return laidOut.get(detail)!;
}

function layOut({ study: row, series: allSeries }: StudyDetail): ViewerStudy {
  const { source } = row;
  const stacks = allSeries.flatMap((series) =>
    buildStacks(series.instances).map(({ key, label, images, gaps, axis }): StoredStack => ({
      id: [row.uid, series.uid, key].join(' '),
      series,
      title: [series.description, label].filter(Boolean).join(' · '),
      label,
      images: images.map(({ uid, frame, revision }) => ({
        uid,
        frame,
        revision,
        source,
        key: `${source} ${uid} ${frame} ${revision}`,
      })),
      gaps,
      axis: axis && { ...axis, key: [row.uid, series.uid, axis.key, axis.name].join(' ') },
    })),
  );
  const others = allSeries
    .map((series) => ({ ...series, instances: series.instances.filter(({ frames }) => frames.length === 0) }))
    .filter(({ instances }) => instances.length > 0);
  return { row, stacks, others };
}

type StoredPlace = { stack: StoredStack; index: number };

const placesByStudy = new WeakMap<ViewerStudy, Map<string, StoredPlace[]>>();

/** Where an image now is. A place is kept by image, because arrivals renumber stacks and even split them. */
export function placeOf(study: ViewerStudy, name: ImageName): Place | undefined {
  if (!isDerived(name)) return storedPlaceOf(study, name);
  const base = storedPlaceOf(study, name.recipe.volume)?.stack;
  return base && derivedPlaces(study, name.recipe, base)[name.frame - 1];
}

export function storedPlaceOf(study: ViewerStudy, { uid, frame }: StoredImage): StoredPlace | undefined {
  if (!placesByStudy.has(study)) {
    const places = new Map<string, StoredPlace[]>();
    for (const stack of study.stacks)
      stack.images.forEach((image, index) => {
        const ofObject = places.get(image.uid) ?? [];
        ofObject[image.frame - 1] = { stack, index };
        places.set(image.uid, ofObject);
      });
    placesByStudy.set(study, places);
  }
  return placesByStudy.get(study)!.get(uid)?.[frame - 1];
}

const instancesBySeries = new WeakMap<SeriesRow, Map<string, InstanceRow>>();

export function instanceOf({ series, images }: ViewerStack, index: number): InstanceRow {
  const image = images[index]!;
  if (image.derived) return series.instances[0]!;
  if (!instancesBySeries.has(series))
    instancesBySeries.set(series, new Map(series.instances.map((instance) => [instance.uid, instance])));
  return instancesBySeries.get(series)!.get(image.uid)!;
}

/** Where an image lies in its mosaic, if it is a slice of one. */
export function tileOf(study: ViewerStudy, image: ImageName): [left: number, top: number] | undefined {
  const place = placeOf(study, image);
  return place && instanceOf(place.stack, place.index).frames[image.frame - 1]!.tile;
}

/** What other objects can refer to: the image itself, or the mosaic that it is a slice of. */
export const storedImageOf = (study: ViewerStudy, image: StoredImage): StoredImage =>
  tileOf(study, image) ? { uid: image.uid, frame: 1 } : image;

/** The stack to show first: not a localizer, if there is anything else. */
export function firstStack({ stacks }: ViewerStudy): StoredStack | undefined {
  const locates = (stack: StoredStack): boolean =>
    isLocalizer(stack.series.description, instanceOf(stack, 0).frames[stack.images[0]!.frame - 1]!);
  return stacks.find((stack) => !locates(stack)) ?? stacks[0];
}

export function seriesName({ number, modality }: SeriesRow): string {
  if (number !== null) return `Series ${number}`;
  return modality ? `${modality} series` : 'Series';
}

/** What another study of the patient is to the one being read. */
export function relationOf(other: StudyRow, current: StudyRow): string {
  if (!other.date || !current.date) return 'Other study';
  const timed = other.time !== '' && current.time !== '';
  const [then, now] = [other.date + (timed ? other.time : ''), current.date + (timed ? current.time : '')];
  return then < now ? 'Prior' : then > now ? 'Later study' : 'Other study';
}
