import { useEffect, useMemo, useState } from 'react';
import { messageOf } from '#app/base/errors';
import { LIBRARY } from '#app/contract/studies';
import type { DataSet } from '#app/dicom/data-set';
import type { SeriesRow } from '#app/imaging/references';
import { isReadersReport, PROSE_CLASSES } from '#app/objects/report/study-report';
import type { StudyRow } from '#app/view/study-row';
import { transport } from '../../../platform/transport';
import { readObject } from '../../../ui/objects';
import type { ViewerStudy } from '../../../viewer/api';

/**
 * The reports that a study has at this moment, or among the `known` series of its own source. Those of opened files
 * may be in the library's copy of the study.
 */
export async function readReports(row: StudyRow, known?: SeriesRow[]): Promise<DataSet[]> {
  const sources = new Map<string, string>();
  for (const source of new Set([row.source, LIBRARY])) {
    const isOwn = source === row.source;
    const detail =
      isOwn && known
        ? { study: row, series: known }
        : await transport.request('studies.get', { source, uid: row.uid });
    const isSame = detail?.study.patientId === row.patientId && detail.study.patientName === row.patientName;
    if (!detail || !(isOwn || isSame)) continue;
    for (const { uid, sopClassUid } of detail.series.flatMap(({ instances }) => instances))
      if (PROSE_CLASSES.includes(sopClassUid)) sources.set(uid, source);
  }
  // A damaged SR must not stop a report from being written, unless it may be the signed one or its addendum.
  const unread = (error: unknown): [] => {
    if (row.status === 'final') throw error;
    return [];
  };
  const documents = await Promise.all(
    [...sources].map(([uid, source]) => readObject({ source, uid }).catch(unread)),
  );
  return documents.flat().filter(isReadersReport);
}

/** By the row that a study had when its report was saved. The study itself is read again a moment later. */
const justSaved = new WeakMap<StudyRow, DataSet>();

export const noteSaved = (row: StudyRow, report: DataSet): void => void justSaved.set(row, report);

interface Read {
  reports?: DataSet[];
  error?: string;
}

/** `readReports`, kept up to date. It never gives another study's. */
export function useReports({ row, others }: ViewerStudy): Read {
  const [result, setResult] = useState<Read & { row: StudyRow }>();
  useEffect(() => {
    let latest = 0;
    const read = (): void => {
      const turn = ++latest;
      readReports(row, others).then(
        (reports) => turn === latest && setResult({ row, reports }),
        (error: unknown) => turn === latest && setResult({ row, error: messageOf(error) }),
      );
    };
    read();
    // A study of the library gets a new row whenever it changes.
    const stop = row.source === LIBRARY ? undefined : transport.on('studies.changed', read);
    return () => {
      latest++;
      stop?.();
    };
  }, [row, others]);
  const saved = result?.row.source === LIBRARY ? justSaved.get(result.row) : undefined;
  const merged = useMemo(() => {
    const uid = saved?.string('SOPInstanceUID');
    const lacksIt = saved && result?.reports?.every((one) => one.string('SOPInstanceUID') !== uid);
    return lacksIt
      ? { reports: [...result!.reports!, saved] }
      : { reports: result?.reports, error: result?.error };
  }, [result, saved]);
  return result?.row.source === row.source && result.row.uid === row.uid ? merged : {};
}
