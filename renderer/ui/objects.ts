import { useEffect, useState } from 'react';
import { messageOf } from '#app/base/errors';
import { LIBRARY } from '#app/contract/studies';
import type { ReportBasis } from '#app/contract/study-requests';
import type { DataSet } from '#app/dicom/data-set';
import { parseFile, type DicomFile } from '#app/dicom/parse-file';
import type { Attributes } from '#app/dicom/write-data-set';
import { encodeFile } from '#app/dicom/write-file';
import type { DocumentContext } from '#app/objects/sr/write';
import type { StudyRef } from '#app/view/study-row';
import { transport } from '../platform/transport';
import { confirm } from './components/confirm';
import { reportImport } from './import-report';

/** An instance of a source. */
export interface ObjectRef {
  source: string;
  uid: string;
}

export async function readFile({ source, uid }: ObjectRef, pixels = false): Promise<DicomFile> {
  return parseFile(await transport.request('objects.read', { source, uid, pixels }));
}

/** An object's attributes, with its pixel data left empty. */
export async function readObject(object: ObjectRef): Promise<DataSet> {
  return (await readFile(object)).dataSet;
}

export function useObject(object: (ObjectRef & { revision?: string }) | undefined): {
  dataSet?: DataSet;
  error?: string;
} {
  const { source, uid, revision } = object ?? {};
  const key = `${source} ${uid} ${revision}`;
  const [result, setResult] = useState<{ key: string; dataSet?: DataSet; error?: string }>();
  useEffect(() => {
    if (!source || !uid) return;
    let live = true;
    readObject({ source, uid }).then(
      (dataSet) => live && setResult({ key, dataSet }),
      (error: unknown) => live && setResult({ key, error: messageOf(error) }),
    );
    return () => void (live = false);
  }, [source, uid, key]);
  return result?.key === key ? result : {};
}

/** New objects are kept with their study, so one that is only open must first be imported. */
async function ensureImported({ source, uid }: StudyRef): Promise<boolean> {
  if (source === LIBRARY) return true;
  const [opened, stored] = await Promise.all(
    [source, LIBRARY].map((one) => transport.request('studies.get', { source: one, uid })),
  );
  const uidsOf = (detail: typeof stored): string[] =>
    detail?.series.flatMap(({ instances }) => instances.map((instance) => instance.uid)) ?? [];
  const known = new Set(uidsOf(stored));
  if (uidsOf(opened).every((one) => known.has(one))) return true;
  const message = 'What you save is kept in the library with its study, and this study is not there yet.';
  if (!(await confirm({ title: 'Import the study?', message, action: 'Import and save' }))) return false;
  const report = await transport.request('sources.import', { source, uids: [uid] });
  if (report.held.length + report.skipped.length > 0) reportImport(report);
  if (report.stored + report.duplicates === 0) throw new Error('The study could not be imported.');
  return true;
}

/** Makes sure that the study is in the library. Undefined if the user backs out. */
export async function prepareToSave(study: StudyRef): Promise<DocumentContext | undefined> {
  if (!(await ensureImported(study))) return undefined;
  const [author, detail] = await Promise.all([
    transport.request('objects.authorship', {}),
    transport.request('studies.get', { source: LIBRARY, uid: study.uid }),
  ]);
  const highest = Math.max(
    0,
    ...(detail?.series ?? []).map(({ number }) => number ?? 0).filter((number) => number < 2 ** 31 - 1000),
  );
  return { authorship: { ...author, at: new Date() }, seriesNumber: Math.floor(highest) + 1 };
}

/** Builds objects and stores them durably in the library. Returns their UIDs, or undefined if the user backs out. */
export async function saveObjects(
  study: StudyRef,
  build: (destination: DocumentContext) => Attributes[] | Promise<Attributes[]>,
  report?: ReportBasis,
): Promise<string[] | undefined> {
  const destination = await prepareToSave(study);
  if (!destination) return undefined;
  const objects = await build(destination);
  return transport.request('objects.store', {
    files: objects.map((attributes) => encodeFile(attributes)),
    report,
  });
}
