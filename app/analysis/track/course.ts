import { ROLES, type Finding, type Lesion, type Visit } from './lesion';

/** One assessment, which may take several studies, such as a CT of the chest and an MR of the liver. */
export interface TimePoint {
  date: string;
  visits: Visit[];
  /** By lesion UID. */
  findings: Map<string, Finding>;
}

/** A baseline and the time points that follow it. */
export interface Course {
  lesions: Lesion[];
  points: TimePoint[];
  /** Studies with findings that have no date, and so no place among the others. */
  undated: Visit[];
}

const dayOf = (date: string): number =>
  Date.UTC(Number(date.slice(0, 4)), Number(date.slice(4, 6)) - 1, Number(date.slice(6))) / 86_400_000;

export const daysBetween = (from: string, to: string): number => dayOf(to) - dayOf(from);

export const dateText = (date: string): string => date.replace(/^(\d{4})(\d\d)/, '$1-$2-');

type Dated = Pick<Visit, 'date' | 'time' | 'studyUid'>;
export const byMoment = (a: Dated, b: Dated): number =>
  a.date.localeCompare(b.date) || a.time.localeCompare(b.time) || a.studyUid.localeCompare(b.studyUid);

/** RECIST gives the studies of a baseline four weeks. */
const MOST_DAYS_APART = 28;

function joins(point: TimePoint, visit: Visit, lesions: readonly Lesion[]): boolean {
  if (visit.findings.some(({ lesion }) => point.findings.has(lesion))) return false;
  const days = daysBetween(point.date, visit.date);
  const hasNew = lesions.some(
    ({ uid, role }) => role === 'new' && visit.findings.some(({ lesion }) => lesion === uid),
  );
  return days === 0 || (days <= MOST_DAYS_APART && !hasNew);
}

/** The course that a study falls in, or else the latest. */
export function courseOf(all: readonly Visit[], at?: Dated): Course {
  const dated = all.filter(({ date }) => date !== '').sort(byMoment);
  const starts = dated.filter(({ isBaseline }) => isBaseline).map(({ date }) => date);
  const from = starts.findLast((date) => !at || date <= at.date) ?? '';
  const until = starts.find((date) => date > from);
  const within = dated.filter(({ date }) => date >= from && (until === undefined || date < until));
  const undated = all.filter(({ date }) => date === '');

  const described = [...within, ...undated].flatMap(({ lesions }) => lesions);
  const latest = new Map(described.map((lesion) => [lesion.uid, lesion]));
  for (const lesion of described)
    if (lesion.changedAt >= latest.get(lesion.uid)!.changedAt) latest.set(lesion.uid, lesion);
  const isFound = ({ uid }: Lesion): boolean =>
    within.some(({ findings }) => findings.some(({ lesion }) => lesion === uid));
  const lesions = [...latest.values()]
    .filter((lesion) => !lesion.removed && isFound(lesion))
    .sort(
      (a, b) =>
        ROLES.indexOf(a.role) - ROLES.indexOf(b.role) ||
        a.name.localeCompare(b.name, 'en', { numeric: true }),
    );

  const points: TimePoint[] = [];
  for (const whole of within) {
    const findings = whole.findings.filter(({ lesion }) => lesions.some(({ uid }) => uid === lesion));
    if (findings.length === 0 && !(whole.isBaseline && points.length === 0)) continue;
    const visit = { ...whole, findings };
    if (points.length === 0 || !joins(points.at(-1)!, visit, lesions))
      points.push({ date: visit.date, visits: [], findings: new Map() });
    points.at(-1)!.visits.push(visit);
    for (const finding of findings) points.at(-1)!.findings.set(finding.lesion, finding);
  }
  return { lesions, points, undated: undated.filter(({ findings }) => findings.length > 0) };
}

/** The course as it stood at one of its time points. */
export function courseUpTo({ lesions, points, undated }: Course, index: number): Course {
  const kept = points.slice(0, index + 1);
  return {
    lesions: lesions.filter(({ uid }) => kept.some(({ findings }) => findings.has(uid))),
    points: kept,
    undated,
  };
}

export const pointIndexOf = ({ points }: Course, studyUid: string): number =>
  points.findIndex(({ visits }) => visits.some((visit) => visit.studyUid === studyUid));

/** All that a time point's category rests on. A confirmation holds only while this is the same. */
export function basisOf(course: Course, index: number): string {
  const { lesions, points } = courseUpTo(course, index);
  const sorted = lesions.toSorted((a, b) => a.uid.localeCompare(b.uid));
  const figures = ({ state, size, unusable, modality, plane }: Finding): unknown[] => [
    ...[state, size?.long, size?.short, size?.millilitres],
    ...[Boolean(unusable), modality, plane],
  ];
  return JSON.stringify([
    sorted.map(({ uid, role, organ }) => [uid, role, organ]),
    points.map(({ date, findings }) => [
      date,
      sorted.map(({ uid }) => findings.has(uid) && figures(findings.get(uid)!)),
    ]),
  ]);
}
