import { basisOf, courseUpTo, pointIndexOf } from '#app/analysis/track/course';
import type { Entry, Tracking, TrackingDraft } from '#app/analysis/track/history';
import { excludesSize, type Lesion, type State } from '#app/analysis/track/lesion';
import { writeTracking } from '#app/objects/measurement-report/write-tracking';
import { dateTimeOf } from '#app/objects/sr/write';
import { draftKeyOf } from '../../platform/draft-key';
import { toast } from '../../ui/components/toast';
import { readObject, saveObjects } from '../../ui/objects';
import { lockOf, markupsOf, putMarkup } from '../markup';
import { BLANK, findingIn, readPatient, trackingDrafts, type Patient, type PatientStudy } from './patient';

const changeDraft = (
  { row }: PatientStudy,
  change: (draft: TrackingDraft) => Partial<TrackingDraft>,
): Promise<void> =>
  trackingDrafts.change(draftKeyOf(row), (draft) => ({ ...(draft ?? BLANK), ...change(draft ?? BLANK) }));

const withLesion = (lesions: readonly Lesion[], lesion: Lesion): Lesion[] => [
  ...lesions.filter(({ uid }) => uid !== lesion.uid),
  lesion,
];

/** The study and the others of its course learn of each other, so that each is missed if it goes. */
async function setEntry(
  patient: Patient,
  study: PatientStudy,
  lesion: Lesion,
  entry: Omit<Entry, 'lesion'>,
): Promise<void> {
  if (!study.date)
    throw new Error('This study has no date, so it has no place among the others. Correct that first.');
  const visits = patient.course.points
    .flatMap((point) => point.visits)
    .filter(({ studyUid }) => studyUid !== study.uid);
  await changeDraft(study, ({ lesions, entries, others }) => ({
    lesions: withLesion(lesions, lesion),
    entries: [
      ...entries.filter(
        (one) => one.lesion !== lesion.uid && !(one.measurement && one.measurement === entry.measurement),
      ),
      { ...entry, lesion: lesion.uid },
    ],
    others: { ...others, ...Object.fromEntries(visits.map(({ studyUid, date }) => [studyUid, date])) },
  }));
  for (const other of patient.studies)
    if (
      other.draft &&
      !other.draft.others[study.uid] &&
      visits.some(({ studyUid }) => studyUid === other.uid)
    )
      await changeDraft(other, ({ others }) => ({ others: { ...others, [study.uid]: study.date } }));
}

/** A markup shows its lesion's name, unless it has words of its own or is locked. */
function nameMarkup(
  tabId: string,
  { row }: PatientStudy,
  id: string | undefined,
  name: string,
  was = '',
): void {
  const markup = markupsOf(draftKeyOf(row)).find((one) => one.id === id);
  if (markup && [was, ''].includes(markup.text ?? '') && !lockOf(tabId, row, markup))
    putMarkup(draftKeyOf(row), { ...markup, text: name });
}

export async function pair(
  tabId: string,
  patient: Patient,
  study: PatientStudy,
  lesion: Lesion,
  measurement: string,
): Promise<void> {
  const state = findingIn(patient, study.uid, lesion.uid)?.state;
  await setEntry(patient, study, lesion, { measurement, state: excludesSize(state) ? undefined : state });
  nameMarkup(tabId, study, measurement, lesion.name);
}

const entryOf = ({ draft }: PatientStudy, { uid }: Lesion): Entry | undefined =>
  draft?.entries.find(({ lesion }) => lesion === uid);

/** With no state, the study no longer says anything of the lesion. */
export function setState(
  patient: Patient,
  study: PatientStudy,
  lesion: Lesion,
  state: State | undefined,
): Promise<void> {
  const keeps = state && !excludesSize(state) && findingIn(patient, study.uid, lesion.uid)?.size;
  return setEntry(patient, study, lesion, {
    state,
    measurement: keeps ? (entryOf(study, lesion)?.measurement ?? '') : undefined,
  });
}

/** It is written in every study of the course that has it, so that none can bring the old one back. */
export async function describe(
  tabId: string,
  patient: Patient,
  was: Lesion,
  change: Partial<Lesion>,
): Promise<void> {
  const lesion = { ...was, ...change, changedAt: Math.max(Date.now(), was.changedAt + 1) };
  const holders = patient.studies.filter(({ uid }) => findingIn(patient, uid, was.uid));
  for (const study of holders.length > 0 ? holders : [patient.own]) {
    await changeDraft(study, ({ lesions }) => ({ lesions: withLesion(lesions, lesion) }));
    if (lesion.name !== was.name)
      nameMarkup(tabId, study, entryOf(study, was)?.measurement, lesion.name, was.name);
  }
}

export const setBaseline = ({ own }: Patient, isBaseline: boolean): Promise<void> =>
  changeDraft(own, () => ({ isBaseline }));

export const forgo = ({ own }: Patient, studyUids: readonly string[]): Promise<void> =>
  changeDraft(own, ({ forgone = [] }) => ({ forgone: [...forgone, ...studyUids] }));

export async function takeBackIn({ studies }: Patient, studyUid: string): Promise<void> {
  for (const study of studies.filter(({ draft }) => draft?.forgone?.includes(studyUid)))
    await changeDraft(study, ({ forgone }) => ({ forgone: forgone?.filter((uid) => uid !== studyUid) }));
}

/** Tells apart any two accounts that a report would give differently. */
function accountOf({ course }: Tracking, studyUid: string): string {
  const index = pointIndexOf(course, studyUid);
  return JSON.stringify([basisOf(course, index), courseUpTo(course, index).lesions.map(({ name }) => name)]);
}

export const isSaved = (patient: Patient): boolean =>
  accountOf(patient, patient.own.uid) === accountOf(patient.saved, patient.own.uid);

const saving = new Set<string>();

/** Stores the table up to the tab's own study in that study. What is confirmed is what the reader saw, in `shown`. */
export async function save(tabId: string, shown: Patient, confirms: boolean): Promise<void> {
  if (saving.has(tabId)) return;
  saving.add(tabId);
  try {
    const stored = await saveObjects(shown.own.row, async (context) => {
      const patient = await readPatient(tabId);
      const { own, course, assessments, lacking } = patient;
      if (accountOf(patient, own.uid) !== accountOf(shown, own.uid))
        throw new Error('The figures have just changed. Look at them again.');
      if (lacking.length > 0)
        throw new Error('A study of the table is no longer here. Restore it, or go on without it.');
      const index = pointIndexOf(course, own.uid);
      const { user: by, at } = context.authorship;
      const response = assessments[index]!.overall;
      const confirmations =
        confirms && response
          ? patient.confirmations.with(index, {
              response,
              by,
              at: dateTimeOf(at),
              basis: basisOf(course, index),
            })
          : patient.confirmations;
      const { stacks, others } = own.study!;
      const source = await readObject({
        source: own.row.source,
        uid: stacks[0]?.images[0]?.uid ?? others[0]!.instances[0]!.uid,
      });
      return [
        writeTracking(
          source,
          { ...patient, confirmations },
          index,
          own.reports.map(({ evidence }) => evidence),
          context,
        ),
      ];
    });
    if (stored)
      toast(`${confirms ? 'Confirmed the category, and saved' : 'Saved'} the lesions in the study.`);
  } finally {
    saving.delete(tabId);
  }
}
