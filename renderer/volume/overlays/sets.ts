import { create } from 'zustand';
import type { InstanceRow, SeriesRow } from '#app/contract/studies';
import { messageOf } from '#app/contract/transport';
import { readSegmentation, SEGMENTATION } from '#app/objects/segmentation/read-segmentation';
import { readStructures, STRUCTURE_SET } from '#app/objects/structures/read-structures';
import type { PartSet } from '#app/volume/overlays/solid';
import { useNavigation } from '../../navigation';
import { readObject } from '../../objects';
import { transport } from '../../transport';
import { tabState } from '../../viewer/store';
import type { ViewerStudy } from '../../viewer/study';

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
  sopClassUid === SEGMENTATION || sopClassUid === STRUCTURE_SET;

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

/** Those that have been read, by key. */
export const useSets = create<Record<string, LoadedSet>>(() => ({}));
const loads = new Map<string, { studyUid: string; done: Promise<LoadedSet> }>();

async function read({ source, instance: { uid, sopClassUid } }: SetRef): Promise<PartSet> {
  const dataSet = await readObject({ source, uid });
  if (sopClassUid === STRUCTURE_SET) return readStructures(dataSet);
  return readSegmentation(dataSet, (frame) => transport.request('frames.get', { source, uid, frame }));
}

/** Reads it once. With `retry`, one that failed is read again. */
export function loadSet(ref: SetRef, retry = false): Promise<LoadedSet> {
  const { key, studyUid } = ref;
  if (!loads.has(key) || (retry && useSets.getState()[key]?.failure !== undefined)) {
    const done = read(ref).then(
      (set): LoadedSet => ({ set }),
      (error: unknown): LoadedSet => ({ failure: messageOf(error) }),
    );
    loads.set(key, { studyUid, done });
    void done.then((loaded) => loads.has(key) && useSets.setState({ [key]: loaded }));
  }
  return loads.get(key)!.done;
}

useNavigation.subscribe(({ tabs }) => {
  for (const [key, { studyUid }] of loads)
    if (!tabs.some(({ id }) => tabState(id).studies[studyUid])) loads.delete(key);
  useSets.setState(
    (sets) => Object.fromEntries(Object.entries(sets).filter(([key]) => loads.has(key))),
    true,
  );
});
