import { useEffect } from 'react';
import { create } from 'zustand';
import pMap from 'p-map';
import { messageOf } from '#app/base/errors';
import type { DataSet } from '#app/dicom/data-set';
import type { InstanceRow } from '#app/imaging/references';
import type { ViewerStudy } from '#app/view/study';
import { readObject } from './objects';

const AT_ONCE = 16;

/** `uid` is the instance's name in its source. */
export type Loaded<T> = { uid: string; revision: string } & (
  { value: T; error?: undefined } | { value?: undefined; error: string }
);

/** Maps a long list a few items at a time. */
export const inBatches = <T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> =>
  pMap(items, work, { concurrency: AT_ONCE });

export interface StudyObjects<T> {
  instancesIn(study: ViewerStudy): InstanceRow[];
  load(study: ViewerStudy): Promise<Loaded<T>[]>;
  /** Undefined until they have first been read. */
  use(study: ViewerStudy | undefined): Loaded<T>[] | undefined;
}

/** Reads a study's objects of some classes into plain data, once. They are freed with the study. */
export function studyObjects<T>(
  wanted: (sopClassUid: string) => boolean,
  read: (dataSet: DataSet) => T,
): StudyObjects<T> {
  const loads = new WeakMap<ViewerStudy, Promise<Loaded<T>[]>>();
  const results = new WeakMap<ViewerStudy, Loaded<T>[]>();
  /** A study is laid out anew whenever it grows. What was read before stays on show meanwhile. */
  const latest = new Map<string, WeakRef<Loaded<T>[]>>();
  const useVersion = create(() => 0);
  const nameOf = ({ row }: ViewerStudy): string => `${row.source} ${row.uid}`;
  const known = (study: ViewerStudy): Loaded<T>[] | undefined =>
    results.get(study) ?? latest.get(nameOf(study))?.deref();
  const instancesIn = ({ others }: ViewerStudy): InstanceRow[] =>
    others.flatMap(({ instances }) => instances.filter(({ sopClassUid }) => wanted(sopClassUid)));

  async function readAll(study: ViewerStudy): Promise<Loaded<T>[]> {
    const earlier = new Map(known(study)?.map((loaded) => [loaded.uid, loaded]));
    const all = await inBatches(instancesIn(study), async ({ uid, revision }): Promise<Loaded<T>> => {
      const kept = earlier.get(uid);
      if (kept?.revision === revision && kept.error === undefined) return kept;
      try {
        return { uid, revision, value: read(await readObject({ source: study.row.source, uid })) };
      } catch (error) {
        return { uid, revision, error: messageOf(error) };
      }
    });
    results.set(study, all);
    latest.set(nameOf(study), new WeakRef(all));
    useVersion.setState((version) => version + 1, true);
    return all;
  }

  function load(study: ViewerStudy): Promise<Loaded<T>[]> {
    if (!loads.has(study)) loads.set(study, readAll(study));
    return loads.get(study)!;
  }

  function useLoaded(study: ViewerStudy | undefined): Loaded<T>[] | undefined {
    useEffect(() => void (study && load(study)), [study]);
    return useVersion(() => study && known(study));
  }

  return { instancesIn, load, use: useLoaded };
}
