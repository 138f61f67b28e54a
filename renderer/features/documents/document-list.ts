import { useEffect, useState } from 'react';
import { create } from 'zustand';
import { messageOf } from '#app/base/errors';
import { LIBRARY } from '#app/contract/studies';
import { formatDate, formatTime } from '#app/dicom/format';
import { findStorageClass } from '#app/dicom/sop-classes';
import type { InstanceRow, SeriesRow } from '#app/imaging/references';
import { readSelection, type Selection } from '#app/objects/key-objects/selection';
import { ENCAPSULATED_PDF, isDiagnosticReport } from '#app/objects/pdf/pdf';
import { isShowableState } from '#app/objects/presentation/read-state';
import { readCode } from '#app/objects/sr/code';
import { readStatus, verifiedAt } from '#app/objects/sr/read';
import { readEvidence, type Evidence } from '#app/objects/sr/references';
import { isAudio } from '#app/objects/voice/voice';
import { transport } from '../../platform/transport';
import { readObject } from '../../ui/objects';
import type { ViewerStudy } from '../../viewer/api';

export type DocumentKind = 'report' | 'key-objects' | 'pdf' | 'audio' | 'waveform' | 'other';

export function kindOf(sopClassUid: string): DocumentKind {
  if (sopClassUid === ENCAPSULATED_PDF) return 'pdf';
  if (isAudio(sopClassUid)) return 'audio';
  const kind = findStorageClass(sopClassUid)?.kind;
  return kind === 'report' || kind === 'key-objects' || kind === 'waveform' ? kind : 'other';
}

export const classNameOf = (sopClassUid: string): string =>
  findStorageClass(sopClassUid)?.name ?? 'Object of an unknown kind';

export const formatWhen = (date: string, time: string): string =>
  [formatDate(date, navigator.language), formatTime(time)].filter(Boolean).join(' ');

interface Summary {
  uid: string;
  kind: DocumentKind;
  title: string;
  detail: string;
  /** DA and TM. */
  at: [string, string];
  replaces: string[];
  /** Of a verified report, in milliseconds since 1970. */
  verifiedAt?: number | undefined;
  selection?: Selection;
  evidence?: Evidence[];
}

export interface DocumentEntry extends Summary {
  superseded: boolean;
}

async function summarize(
  source: string,
  series: SeriesRow,
  { uid, sopClassUid }: InstanceRow,
): Promise<Summary> {
  const kind = kindOf(sopClassUid);
  const className = classNameOf(sopClassUid);
  const listed: Summary = {
    uid,
    kind,
    title: series.description || className,
    detail: series.description && className,
    at: [series.date, series.time],
    replaces: [],
  };
  if (kind !== 'report' && kind !== 'key-objects' && kind !== 'pdf') return listed;
  try {
    const dataSet = await readObject({ source, uid });
    const title =
      dataSet.string('DocumentTitle') || readCode(dataSet.item('ConceptNameCodeSequence'))?.meaning;
    const named = { ...listed, title: title || listed.title };
    if (dataSet.has('ContentDate')) named.at = [dataSet.string('ContentDate'), dataSet.string('ContentTime')];
    if (kind === 'pdf') return { ...named, detail: isDiagnosticReport(dataSet) ? 'PDF report' : 'PDF' };
    const { summary, predecessors } = readStatus(dataSet);
    if (kind === 'report')
      return { ...named, detail: summary, replaces: predecessors, verifiedAt: verifiedAt(dataSet) };
    const selection = readSelection(dataSet);
    return { ...named, selection, evidence: readEvidence(dataSet), replaces: selection.supersedes };
  } catch (error) {
    return { ...listed, detail: `It cannot be read. ${messageOf(error)}` };
  }
}

const MOST_REMEMBERED = 2000;
const summaries = new Map<string, Summary>();

/** What `useDocuments` gives, read once outside a component. */
export async function documentsOf({ row, others }: ViewerStudy): Promise<DocumentEntry[]> {
  // What is saved from an opened file goes to the library's copy of its study.
  const stored =
    row.source === LIBRARY ? null : await transport.request('studies.get', { source: LIBRARY, uid: row.uid });
  const samePatient =
    stored?.study.patientId === row.patientId && stored.study.patientName === row.patientName;
  const found = new Map<string, Summary>();
  for (const [source, allSeries] of [
    [row.source, others],
    [LIBRARY, samePatient ? stored.series : []],
  ] as const)
    for (const series of allSeries)
      for (const instance of series.instances) {
        const isState =
          isShowableState(instance.sopClassUid) ||
          findStorageClass(instance.sopClassUid)?.kind === 'presentation-state';
        if (isState || instance.frames.length > 0 || found.has(instance.uid)) continue;
        const key = [source, instance.uid, instance.revision].join(' ');
        const summary = summaries.get(key) ?? (await summarize(source, series, instance));
        if (summaries.size >= MOST_REMEMBERED) summaries.clear();
        summaries.set(key, summary);
        found.set(instance.uid, summary);
      }
  const replaced = new Set([...found.values()].flatMap(({ replaces }) => replaces));
  return [...found.values()]
    .map((summary) => ({ ...summary, superseded: replaced.has(summary.uid) }))
    .reverse()
    .sort((a, b) => Number(a.superseded) - Number(b.superseded) || b.at.join().localeCompare(a.at.join()));
}

let lists = new WeakMap<ViewerStudy, Promise<DocumentEntry[]>>();
const useLibraryChanges = create(() => 0);
transport.on('studies.changed', ({ source }) => {
  if (source !== LIBRARY) return;
  lists = new WeakMap();
  useLibraryChanges.setState((changes) => changes + 1, true);
});

const NONE: DocumentEntry[] = [];

/** The study's objects that are neither images nor presentation states, newest first and superseded last. */
export function useDocuments(study: ViewerStudy | undefined): DocumentEntry[] {
  const changes = useLibraryChanges((count) => (study?.row.source === LIBRARY ? 0 : count));
  const [result, setResult] = useState<{ uid: string; entries: DocumentEntry[] }>();
  useEffect(() => {
    if (!study) return;
    let live = true;
    if (!lists.has(study)) lists.set(study, documentsOf(study));
    lists.get(study)!.then(
      (entries) => live && setResult({ uid: study.row.uid, entries }),
      () => lists.delete(study),
    );
    return () => void (live = false);
  }, [study, changes]);
  return result && result.uid === study?.row.uid ? result.entries : NONE;
}
