import type { DataSet } from '../dicom/data-set';
import type { Frame } from '../imaging/frame';
import type { InstanceRow, SeriesRow } from '../imaging/references';
import { LABEL_MAP, readSegmentation, SEGMENTATION } from '../objects/segmentation/read-segmentation';
import { readStructures, STRUCTURE_SET } from '../objects/structures/read-structures';
import { joined, NO_ADDITIONS, notice, partAdditions, type Additions } from '../volume/additions';
import { drawParts, type Overlays } from '../volume/overlays/overlays';
import { pixelPlane, type Mask, type Part, type PartSet } from '../volume/overlays/solid';
import { flatSheet } from '../volume/sheet';
import { cutAt } from './pet';
import { placementOf } from './space';
import type { Place } from './stack';
import type { ViewerStudy } from './study';

/** A segmentation or structure set of a study, read or not. */
export interface SetRef {
  key: string;
  source: string;
  studyUid: string;
  series: SeriesRow;
  instance: InstanceRow;
}

export type LoadedSet = { set: PartSet; failure?: undefined } | { set?: undefined; failure: string };

export const isPartSet = ({ sopClassUid }: InstanceRow): boolean =>
  [SEGMENTATION, LABEL_MAP, STRUCTURE_SET].includes(sopClassUid);

const listed = new WeakMap<ViewerStudy, SetRef[]>();

export function setsIn(study: ViewerStudy): SetRef[] {
  if (!listed.has(study)) {
    const { source, uid: studyUid } = study.row;
    const refs = [...new Set(study.stacks.map(({ series }) => series)), ...study.others].flatMap((series) =>
      series.instances.filter(isPartSet).map((instance) => {
        const key = `${source} ${instance.uid} ${instance.revision}`;
        return [key, { key, source, studyUid, series, instance }] as const;
      }),
    );
    listed.set(study, [...new Map(refs).values()]);
  }
  return listed.get(study)!;
}

export async function readSet(
  { sopClassUid }: InstanceRow,
  dataSet: DataSet,
  fetch: (frame: number) => Promise<Frame>,
): Promise<PartSet> {
  return sopClassUid === STRUCTURE_SET ? readStructures(dataSet) : readSegmentation(dataSet, fetch);
}

export const setsShown = (study: ViewerStudy, overlays: Overlays): SetRef[] =>
  setsIn(study).filter(({ instance }) => overlays.some(({ uid }) => uid === instance.uid));

const masksByImage = new WeakMap<readonly Mask[], Map<string, Mask[]>>();

/** The pixels of a segment that names this image. One of another size is not on it. */
export function masksAt(place: Place, { masks }: Part): Mask[] {
  if (!masks) return [];
  if (!masksByImage.has(masks))
    masksByImage.set(
      masks,
      Map.groupBy(masks, ({ uid }) => uid),
    );
  const image = place.stack.images[place.index]!;
  if (image.derived) return [];
  const { uid, frame } = image;
  const { columns, rows } = placementOf(place);
  return (masksByImage.get(masks)!.get(uid) ?? []).filter(
    (mask) =>
      mask.columns === columns &&
      mask.rows === rows &&
      (mask.frames.length === 0 || mask.frames.includes(frame)),
  );
}

function maskAdditions(place: Place, parts: readonly (Part & Pick<PartSet, 'kind'>)[]): Additions {
  const frameOfReference = 'pixels';
  const onImage = parts.flatMap((part) =>
    masksAt(place, part).map(({ solid }) => ({ ...part, solid, frameOfReference })),
  );
  const plane = pixelPlane(placementOf(place));
  return partAdditions(drawParts({ plane, sheet: flatSheet(plane), frameOfReference }, onImage));
}

/** The parts that are on, of the sets that have been read. */
export const partsOnShow = (
  overlays: Overlays,
  loaded: ReadonlyMap<string, LoadedSet | undefined>,
): (Part & Pick<PartSet, 'kind'>)[] =>
  overlays.flatMap(({ uid, parts: numbers }) => {
    const set = loaded.get(uid)?.set;
    const on = set?.parts.filter(({ number }) => numbers.includes(number)) ?? [];
    return on.map((part) => ({ ...part, kind: set!.kind }));
  });

/** `loaded` holds each of `setsShown` that has been read, by its UID. */
export function overlayAdditions(
  place: Place,
  overlays: Overlays,
  loaded: ReadonlyMap<string, LoadedSet>,
): Additions {
  const cut = cutAt(place);
  const parts = partsOnShow(overlays, loaded);
  const failures = overlays.flatMap(({ uid }) => {
    const { set, failure = 'Its object is not here.' } = loaded.get(uid) ?? {};
    return set ? [] : notice(`An overlay is missing. ${failure}`);
  });
  return joined(
    cut ? partAdditions(drawParts(cut, parts)) : NO_ADDITIONS,
    maskAdditions(place, parts),
    ...failures,
  );
}
