import { useEffect, useState } from 'react';
import { messageOf } from '#app/base/errors';
import { LIBRARY } from '#app/contract/studies';
import type { DataSet } from '#app/dicom/data-set';
import { isReadersReport, PROSE_CLASSES } from '#app/objects/report/study-report';
import type { StudyRow } from '#app/view/study-row';
import { transport } from '../../../platform/transport';
import { readObject } from '../../../ui/objects';

/** The reports that a study has at this moment. Those of opened files may be in the library's copy of it. */
export async function readReports(row: StudyRow): Promise<DataSet[]> {
  const sources = new Map<string, string>();
  for (const source of new Set([row.source, LIBRARY])) {
    const detail = await transport.request('studies.get', { source, uid: row.uid });
    const isSame = detail?.study.patientId === row.patientId && detail.study.patientName === row.patientName;
    if (!detail || (source !== row.source && !isSame)) continue;
    for (const { uid, sopClassUid } of detail.series.flatMap(({ instances }) => instances))
      if (PROSE_CLASSES.includes(sopClassUid)) sources.set(uid, source);
  }
  const documents = await Promise.all([...sources].map(([uid, source]) => readObject({ source, uid })));
  return documents.filter(isReadersReport);
}

/** `readReports`, kept up to date. It never gives another study's. */
export function useReports(row: StudyRow): { reports?: DataSet[]; error?: string } {
  const [result, setResult] = useState<{ key: string; reports?: DataSet[]; error?: string }>();
  const key = `${row.source} ${row.uid}`;
  useEffect(() => {
    let latest = 0;
    const read = (): void => {
      const turn = ++latest;
      readReports(row).then(
        (reports) => turn === latest && setResult({ key, reports }),
        (error: unknown) => turn === latest && setResult({ key, error: messageOf(error) }),
      );
    };
    read();
    // A study of the library gets a new row whenever it changes.
    const stop = row.source === LIBRARY ? undefined : transport.on('studies.changed', read);
    return () => {
      latest++;
      stop?.();
    };
  }, [row, key]);
  return result?.key === key ? result : {};
}
