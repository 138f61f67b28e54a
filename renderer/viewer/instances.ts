import type { InstanceRow, SeriesRow, StoredImage } from '#app/imaging/references';
import type { Evidence } from '#app/objects/sr/references';
import type { ViewerStudy } from './api';

export interface Located {
  study: ViewerStudy;
  series: SeriesRow;
  instance: InstanceRow;
}

const indexes = new WeakMap<ViewerStudy, Map<string, Located>>();

function indexOf(study: ViewerStudy): Map<string, Located> {
  if (!indexes.has(study)) {
    const allSeries = new Set([...study.stacks.map(({ series }) => series), ...study.others]);
    const entries = [...allSeries].flatMap((series) =>
      series.instances.map((instance) => [instance.uid, { study, series, instance }] as const),
    );
    indexes.set(study, new Map(entries));
  }
  return indexes.get(study)!;
}

export const locate = (studies: readonly ViewerStudy[], uid: string): Located | undefined =>
  studies.map((study) => indexOf(study).get(uid)).find(Boolean);

export function evidenceIn(study: ViewerStudy, { uid, frame }: StoredImage): Evidence {
  const { series, instance } = locate([study], uid)!;
  if ([study.row.uid, series.uid, uid].some((one) => one.includes('#')))
    throw new Error('Another opened file has the same UID, so a reference could lead to the wrong image.');
  return {
    studyUid: study.row.uid,
    seriesUid: series.uid,
    sopClassUid: instance.sopClassUid,
    uid,
    frame: instance.frames.length > 1 && !instance.frames[0]!.mosaic ? frame : undefined,
  };
}
