import { z } from 'zod';
import { basisOf, courseOf, dateText, pointIndexOf, type Course } from './course';
import { Lesion, State, type Finding, type Visit } from './lesion';
import { assess, type Assessment, type Response } from './recist';

/** With neither a state nor a measurement, it takes back what a saved report says. */
const Entry = z.object({
  lesion: z.string(),
  state: State.optional(),
  /** The ID of a markup or part. Its size is never kept: it is measured. Empty keeps that of the saved report. */
  measurement: z.string().optional(),
});
export type Entry = z.infer<typeof Entry>;

/** A stored format: the reader's work on one study at this station. */
export const TrackingDraft = z.object({
  lesions: z.array(Lesion),
  entries: z.array(Entry),
  isBaseline: z.boolean().optional(),
  /** By UID, the dates of the other studies of its course, so that one that has gone is missed. */
  others: z.record(z.string(), z.string()),
  /** The UIDs of studies that are not here, and that the reader has chosen to do without. */
  forgone: z.array(z.string()).optional(),
});
export type TrackingDraft = z.infer<typeof TrackingDraft>;

export interface Confirmation {
  response: Response;
  by: string;
  /** A DT. */
  at: string;
  /** See `basisOf`. */
  basis: string;
}

/** What a saved report holds. */
export interface SavedTracking {
  uid: string;
  /** The study that it is in. */
  studyUid: string;
  /** Later reports have higher numbers. */
  order: [at: number, seriesNumber: number];
  replaces: string[];
  visits: Visit[];
  confirmations: Confirmation[];
  /** Its patient ID was changed after it was written, so the other studies in it may be someone else's. */
  isReassigned: boolean;
}

/** One of the patient's studies that are here. */
export interface KnownStudy {
  uid: string;
  date: string;
  time: string;
  draft?: TrackingDraft | null;
  /** The measurements of its draft's entries as they now are, by ID. */
  measured?: ReadonlyMap<string, Omit<Finding, 'lesion'>>;
}

export interface Sources {
  studies: readonly KnownStudy[];
  saved: readonly SavedTracking[];
  /** The UIDs of studies and series that are here, and are not this patient's. */
  foreign: ReadonlySet<string>;
}

export interface Tracking {
  course: Course;
  /** These two have one for each time point. */
  assessments: Assessment[];
  confirmations: (Confirmation | undefined)[];
  /** The UIDs of studies that the course has lost. */
  lacking: string[];
  /** Studies that only a saved report speaks for. */
  absent: { uid: string; date: string; isForgone: boolean }[];
  /** What was left out, and why. */
  notices: string[];
}

/** What the library knows. Each gives UIDs of studies. */
export interface Lookups {
  present(studyUids: string[]): Promise<string[]>;
  holding(seriesUid: string): Promise<string[]>;
}

/** Those of the studies and series that the work refers to which the library now has as another patient's. */
export async function foreignTo(
  { studies, saved }: Omit<Sources, 'foreign'>,
  library: Lookups,
): Promise<Set<string>> {
  const isOther = (uid: string): boolean => !studies.some((study) => study.uid === uid);
  const visits = saved.flatMap((report) => report.visits);
  const named = [
    ...studies.flatMap(({ draft }) => Object.keys(draft?.others ?? {})),
    ...visits.map(({ studyUid }) => studyUid),
    ...[...studies.flatMap(({ draft }) => draft ?? []), ...visits].flatMap(({ lesions }) =>
      lesions.map(({ origin }) => origin),
    ),
  ].filter(isOther);
  const foreign = new Set(named.length > 0 ? await library.present([...new Set(named)]) : []);
  for (const uid of new Set(
    visits.flatMap(({ findings }) => findings.flatMap(({ image }) => image?.seriesUid ?? [])),
  ))
    if ((await library.holding(uid)).some(isOther)) foreign.add(uid);
  return foreign;
}

const withoutForeign = (visit: Visit, foreign: ReadonlySet<string>): Visit => ({
  ...visit,
  findings: visit.findings.map((finding) =>
    finding.image && foreign.has(finding.image.seriesUid)
      ? { lesion: finding.lesion, unusable: 'Its series is now another patient’s.' }
      : finding,
  ),
});

function withDraft(saved: Visit | undefined, { uid, date, time, draft, measured }: KnownStudy): Visit {
  const findings = new Map(saved?.findings.map((finding) => [finding.lesion, finding]));
  for (const { lesion, state, measurement } of draft?.entries ?? []) {
    const deleted = { unusable: 'Its measurement has been deleted, or is no longer in this study.' };
    const figures =
      measurement === undefined
        ? {}
        : ((measurement ? measured?.get(measurement) : findings.get(lesion)) ?? deleted);
    if (state || measurement !== undefined) findings.set(lesion, { ...figures, lesion, state });
    else findings.delete(lesion);
  }
  return {
    ...{ studyUid: uid, date, time, findings: [...findings.values()] },
    lesions: [...(saved?.lesions ?? []), ...(draft?.lesions ?? [])],
    isBaseline: draft?.isBaseline ?? saved?.isBaseline ?? false,
  };
}

/** For each study the latest report's account of it holds, and over that the work at this station. */
export function trackingOf({ studies, saved, foreign }: Sources, at?: KnownStudy): Tracking {
  const here = new Set(studies.map(({ uid }) => uid));
  const notices = new Set<string>();
  const reports = saved
    .filter(({ uid }) => !saved.some(({ replaces }) => replaces.includes(uid)))
    .sort((a, b) => a.order[0] - b.order[0] || a.order[1] - b.order[1]);
  const doubted = new Set<string>();
  const visits = new Map<string, Visit>();
  for (const report of reports)
    for (const visit of report.visits)
      if (report.isReassigned && !here.has(visit.studyUid)) doubted.add(visit.studyUid);
      else visits.set(visit.studyUid, withoutForeign(visit, foreign));
  for (const study of studies) visits.set(study.uid, withDraft(visits.get(study.uid), study));

  const isOthers = (uid: string): boolean => foreign.has(uid) || (doubted.has(uid) && !visits.has(uid));
  const forgone = new Set(
    studies.flatMap(({ draft }) => draft?.forgone ?? []).filter((uid) => !here.has(uid)),
  );
  const absent = [...visits.values()]
    .filter(({ studyUid }) => !here.has(studyUid) && !isOthers(studyUid))
    .map(({ studyUid: uid, date }) => ({ uid, date, isForgone: forgone.has(uid) }));
  const own = [...visits.values()].flatMap((visit) => {
    if (forgone.has(visit.studyUid)) return [];
    const lesions = visit.lesions.filter(({ origin }) => !isOthers(origin));
    if (isOthers(visit.studyUid) || lesions.length < visit.lesions.length)
      notices.add('What came from a study that is not known to be this patient’s is left out.');
    return isOthers(visit.studyUid) ? [] : { ...visit, lesions };
  });
  const course = courseOf(own, at && { ...at, studyUid: at.uid });

  const start = course.points[0]?.visits.find(({ isBaseline }) => isBaseline)?.date ?? '';
  const expected = studies.flatMap(({ uid, draft }) =>
    pointIndexOf(course, uid) >= 0 ? Object.entries(draft?.others ?? {}) : [],
  );
  const gaps = new Map(expected.filter(([uid, date]) => !visits.has(uid) && !isOthers(uid) && date >= start));
  // With the baseline gone to another patient, the next study would silently take its place.
  const firstDate = course.points[0]?.date ?? '';
  const lost = [
    ...expected,
    ...reports.flatMap((one) => one.visits.map(({ studyUid, date }) => [studyUid, date] as const)),
  ];
  for (const [uid, date] of lost) {
    const isDoubted = doubted.has(uid) && !visits.has(uid) && !foreign.has(uid);
    if (date >= start && (isDoubted || (foreign.has(uid) && date < firstDate))) gaps.set(uid, date);
  }
  for (const uid of forgone) gaps.delete(uid);

  const assessments = assess(course, [...new Set(gaps.values())]);
  const confirmed = reports.flatMap(({ confirmations }) => confirmations);
  const confirmations = assessments.map(({ overall }, i) =>
    confirmed.findLast(({ response, basis }) => response === overall && basis === basisOf(course, i)),
  );
  for (const { date, visits: all } of course.points)
    if (all.some(({ studyUid }) => !here.has(studyUid)))
      notices.add(`The figures of ${dateText(date)} are from a saved report. That study is not here.`);
  if (course.undated.length > 0) notices.add('A study with lesions has no date, and is left out.');
  return { course, assessments, confirmations, lacking: [...gaps.keys()], absent, notices: [...notices] };
}
