import { useEffect, useState } from 'react';
import { dateText } from '#app/analysis/track/course';
import type { Finding } from '#app/analysis/track/lesion';
import {
  foreignTo,
  TrackingDraft,
  trackingOf,
  type KnownStudy,
  type SavedTracking,
  type Tracking,
} from '#app/analysis/track/history';
import { messageOf } from '#app/base/errors';
import { LIBRARY } from '#app/contract/studies';
import { lookupsIn } from '#app/contract/study-lookups';
import { normalizeDate, normalizeTime } from '#app/dicom/format';
import { COMPREHENSIVE_3D_SR } from '#app/objects/measurement-report/document';
import { readTracking } from '#app/objects/measurement-report/read-tracking';
import { evidenceOf, type Evidence } from '#app/objects/sr/references';
import { layOutStudy, type ViewerStudy } from '#app/view/study';
import type { StudyRow } from '#app/view/study-row';
import { draftKeyOf } from '../../platform/draft-key';
import { transport } from '../../platform/transport';
import { createDrafts } from '../../ui/drafts';
import { studyObjects } from '../../ui/study-objects';
import { ownStudyOf, studiesOf, useStudies } from '../../viewer/api';
import { identityOf } from '../../viewer/windows';
import { measurementsIn, type Measurement } from './measurements';

export const trackingDrafts = createDrafts('tracking', TrackingDraft, 'lesion tracking');

export const BLANK: TrackingDraft = { lesions: [], entries: [], others: {} };

type Report = SavedTracking & { evidence: Evidence };

const reports = studyObjects(
  (sopClassUid) => sopClassUid === COMPREHENSIVE_3D_SR,
  (dataSet): Report | undefined => {
    const report = readTracking(dataSet);
    return report && { ...report, evidence: evidenceOf(dataSet) };
  },
);

export interface PatientStudy extends KnownStudy {
  row: StudyRow;
  /** Absent for one that has no tracking, and is not in the tab. */
  study?: ViewerStudy | undefined;
  measurements: Measurement[];
  reports: Report[];
}

/** The lesions of a tab's patient. */
export interface Patient extends Tracking {
  own: PatientStudy;
  studies: PatientStudy[];
  /** As the saved reports alone give it. */
  saved: Tracking;
}

const laidOut = new Map<string, Promise<ViewerStudy | undefined>>();
const MOST_REMEMBERED = 50;
transport.on('studies.changed', () => laidOut.clear());

function fetchStudy({ source, uid }: StudyRow): Promise<ViewerStudy | undefined> {
  const key = `${source} ${uid}`;
  if (laidOut.size >= MOST_REMEMBERED) laidOut.clear();
  if (!laidOut.has(key)) {
    const loading = transport
      .request('studies.get', { source, uid })
      .then((detail) => (detail ? layOutStudy(detail) : undefined));
    laidOut.set(key, loading);
    loading.catch(() => laidOut.delete(key));
  }
  return laidOut.get(key)!;
}

/** A table without one of them could give a wrong nadir, so one that cannot be read stops it. */
async function reportsIn(row: StudyRow): Promise<Report[]> {
  const study = row.modalities.includes('SR') ? await fetchStudy(row) : undefined;
  return (study ? await reports.load(study) : []).flatMap(({ value, error }) => {
    if (error !== undefined)
      throw new Error(`A measurement report of ${dateText(row.date)} cannot be read. ${error}`);
    return value ?? [];
  });
}

async function readStudy(tabId: string, row: StudyRow): Promise<PatientStudy> {
  const draft = await trackingDrafts.get(draftKeyOf(row));
  // What is saved from opened files goes to the library's copy of their study.
  const copies = row.source === LIBRARY ? [] : await transport.request('studies.local', { uids: [row.uid] });
  const holders = [row, ...copies.filter((copy) => identityOf(copy) === identityOf(row))];
  const study = draft || studiesOf(tabId)[row.uid] ? await fetchStudy(row) : undefined;
  const measurements = study ? await measurementsIn(study) : [];
  const used = measurements.filter(({ id }) => draft?.entries.some(({ measurement }) => measurement === id));
  return {
    ...{
      uid: row.uid,
      date: normalizeDate(row.date),
      time: normalizeTime(row.time),
      row,
      study,
      draft,
      measurements,
    },
    measured: new Map(used.map(({ id, figures }) => [id, figures])),
    reports: (await Promise.all(holders.map(reportsIn))).flat(),
  };
}

export const NOT_THE_PATIENT =
  'This study is not surely the same patient’s, so its lesions cannot be tracked here.';

/** Only studies that are surely the same patient's take part. */
export async function readPatient(tabId: string): Promise<Patient> {
  const opened = ownStudyOf(tabId)?.row;
  const row = opened && (await fetchStudy(opened))?.row;
  if (!row) throw new Error('The study is not open.');
  const related = await transport.request('studies.related', { source: row.source, uid: row.uid });
  const rows = [row, ...related.flatMap(({ study, match }) => (match === 'same' ? study : []))];
  const studies = await Promise.all(rows.map((one) => readStudy(tabId, one)));
  const saved = studies.flatMap((one) => one.reports);
  const [own, foreign] = [studies[0]!, await foreignTo({ studies, saved }, lookupsIn(transport))];
  const unchanged = studies.map((one) => ({ ...one, draft: { ...BLANK, forgone: one.draft?.forgone } }));
  return {
    ...trackingOf({ studies, saved, foreign }, own),
    ...{ own, studies, saved: trackingOf({ studies: unchanged, saved, foreign }, own) },
  };
}

const mattersHere = (key: string): boolean => /^(tracking$|parts$|markup:)/.test(key);

/** Read again whenever a study, a measurement or the tracking changes. A string says why it cannot be. */
export function usePatient(tabId: string): Patient | string | undefined {
  const loaded = Object.keys(useStudies(tabId)).join();
  const [result, setResult] = useState<{ tabId: string; value: Patient | string }>();
  useEffect(() => {
    let [live, isReading, isStale] = [true, false, false];
    const read = async (): Promise<void> => {
      isStale = true;
      if (isReading) return;
      isReading = true;
      while (live && isStale) {
        isStale = false;
        const value = await readPatient(tabId).catch(messageOf);
        if (live) setResult({ tabId, value });
      }
      isReading = false;
    };
    // Later than the stores that take in the same event.
    const soon = (): void => queueMicrotask(() => void read());
    const stops = [
      transport.on('studies.changed', soon),
      transport.on('drafts.changed', ({ values }) => Object.keys(values).some(mattersHere) && soon()),
    ];
    soon();
    return () => {
      live = false;
      stops.forEach((stop) => stop());
    };
  }, [tabId, loaded]);
  return result?.tabId === tabId ? result.value : undefined;
}

export const findingIn = ({ course }: Patient, studyUid: string, lesionUid: string): Finding | undefined =>
  course.points
    .flatMap(({ visits }) => visits)
    .find((visit) => visit.studyUid === studyUid)
    ?.findings.find(({ lesion }) => lesion === lesionUid);

/** The study's measurements that no lesion has. */
export const untrackedIn = ({ course }: Patient, { measurements, draft }: PatientStudy): Measurement[] =>
  measurements.filter(
    ({ id }) =>
      !draft?.entries.some(
        ({ lesion, measurement }) => measurement === id && course.lesions.some(({ uid }) => uid === lesion),
      ),
  );
