import type { InstanceRow, SeriesRow } from '../contract/studies';
import type { DataSet } from '../dicom/data-set';
import type { Frame } from '../imaging/frame';
import { LABEL_MAP, readSegmentation, SEGMENTATION } from '../objects/segmentation/read-segmentation';
import { readStructures, STRUCTURE_SET } from '../objects/structures/read-structures';
import { joined, NO_ADDITIONS, notice, partAdditions, type Additions } from '../volume/additions';
import type { Cut } from '../volume/cut';
import { drawParts, type Overlays } from '../volume/overlays/overlays';
import type { PartSet } from '../volume/overlays/solid';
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

/** `loaded` holds each of `setsShown` that has been read, by its UID. */
export function overlayAdditions(
  cut: Cut | undefined,
  overlays: Overlays,
  loaded: ReadonlyMap<string, LoadedSet>,
): Additions {
  if (!cut) return NO_ADDITIONS;
  const failures: Additions[] = [];
  const parts = overlays.flatMap(({ uid, parts: numbers }) => {
    const { set, failure = 'Its object is not here.' } = loaded.get(uid) ?? {};
    if (!set) failures.push(notice(`An overlay is missing. ${failure}`));
    const on = set?.parts.filter(({ number }) => numbers.includes(number)) ?? [];
    return on.map((part) => ({ ...part, kind: set!.kind }));
  });
  return joined(partAdditions(drawParts(cut, parts)), ...failures);
}
