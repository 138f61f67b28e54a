// RECIST 1.1: Eisenhauer and others, European Journal of Cancer 45 (2009) 228–247.
import { dateText, type Course, type TimePoint } from './course';
import { diameterOf, isNode, tenths, type Finding, type Lesion, type Role } from './lesion';

export type Response = 'CR' | 'PR' | 'SD' | 'Non-CR/non-PD' | 'PD' | 'NE';

export interface Change {
  millimetres: number;
  /** Cut towards zero, so that it never shows a threshold that was not reached. Absent from a sum of zero. */
  percent: number | undefined;
}

export interface Assessment {
  /** Of the targets' diameters. Absent unless every target has one. */
  sum?: number | undefined;
  fromBaseline?: Change | undefined;
  /** The least sum before this time point. */
  nadir?: number | undefined;
  fromNadir?: Change | undefined;
  target?: Response | undefined;
  nonTarget?: Response | undefined;
  hasNewLesions?: boolean;
  /** Absent at baseline, and where there are `refusals`. */
  overall?: Response | undefined;
  /** Why RECIST cannot be applied. */
  refusals: string[];
  /** What led to the category, and what to bear in mind. */
  notes: string[];
}

const [MOST_TARGETS, MOST_IN_ORGAN] = [5, 2];
/** In millimetres. */
const [LEAST_LESION, LEAST_NODE, NORMAL_NODE, TOO_SMALL, LEAST_GROWTH] = [10, 15, 10, 5, 5];
const [PROGRESSION_PERCENT, RESPONSE_PERCENT] = [20, 30];

/** Thresholds are tested in whole tenths of a millimetre, where no rounding can tip them. */
const whole = (millimetres: number): number => Math.round(millimetres * 10);

function changeOf(now: number, from: number): Change {
  const by = whole(now) - whole(from);
  return {
    millimetres: by / 10,
    percent: from > 0 ? Math.trunc((1000 * by) / whole(from)) / 10 + 0 : undefined,
  };
}

/** Why a finding's size cannot be used, if it has been measured. */
function flawOf(
  { unusable, size, modality, plane }: Finding,
  first: Finding | undefined,
): string | undefined {
  if (unusable || !size) return unusable;
  if (modality !== 'CT' && modality !== 'MR')
    return `It was measured on ${modality || 'an unknown modality'}, and RECIST is applied here only to CT and MR.`;
  return plane && first?.plane && plane !== first.plane
    ? `It was measured in the ${plane.toLowerCase()} plane, and at baseline in the ${first.plane.toLowerCase()}.`
    : undefined;
}

/** What a target adds to the sum, or why it cannot be said. Section 4.3.2. */
export function contributionOf(
  lesion: Lesion,
  finding: Finding | undefined,
  first?: Finding,
): number | string {
  if (finding?.state === 'absent') return 0;
  if (finding?.state === 'too small') return TOO_SMALL;
  if (finding?.state === 'not evaluable') return 'It is not evaluable.';
  const flaw = finding && flawOf(finding, first);
  return flaw ?? (finding?.size ? diameterOf(lesion, finding.size) : 'It has not been measured.');
}

/** Why a lesion cannot be a target, by its finding at baseline. Section 3.1.1 and appendix II. */
export function whyNotMeasurable(lesion: Pick<Lesion, 'organ'>, finding: Finding): string | undefined {
  const flaw = flawOf(finding, undefined);
  if (flaw || !finding.size) return flaw ?? 'It has not been measured.';
  const [diameter, usual] = [diameterOf(lesion, finding.size), isNode(lesion) ? LEAST_NODE : LEAST_LESION];
  const least = Math.max(usual, tenths(2 * (finding.thickness ?? 0)));
  if (diameter >= least) return undefined;
  const slices = least > usual ? ` on slices of ${finding.thickness} mm` : '';
  return `Its ${isNode(lesion) ? 'short' : 'long'} axis is ${diameter.toFixed(1)} mm, and a target needs ${least} mm${slices}.`;
}

/** Section 4.2. */
export function whyTooMany(targets: readonly Pick<Lesion, 'organ'>[]): string[] {
  const crowded = [...Map.groupBy(targets, ({ organ }) => organ)].filter(
    ([, all]) => all.length > MOST_IN_ORGAN,
  );
  return [
    ...(targets.length > MOST_TARGETS ? [`RECIST allows five targets, not ${targets.length}.`] : []),
    ...crowded.map(
      ([organ, all]) => `RECIST allows two targets in an organ, not ${all.length} (${organ.toLowerCase()}).`,
    ),
  ];
}

function baselineRefusals({ lesions, points, undated }: Course): string[] {
  const { findings, date } = points[0]!;
  const problemOf = (lesion: Lesion, finding: Finding | undefined): string | undefined => {
    if (lesion.role === 'new')
      return finding && finding.state !== 'absent' ? 'A lesion that is there cannot be new.' : undefined;
    if (lesion.role === 'target')
      return finding ? whyNotMeasurable(lesion, finding) : 'It has not been measured.';
    if (!finding || finding.state === 'absent')
      return 'It is not recorded. If it came later, it is a new lesion.';
    return isNormalNode(lesion, finding) ? 'A node under 10 mm is normal, and is not followed.' : undefined;
  };
  return [
    ...(undated.length > 0 ? ['A study with lesions has no date. Correct that first.'] : []),
    ...(lesions.every(({ role }) => role === 'new')
      ? ['The baseline has no target or non-target lesion.']
      : []),
    ...whyTooMany(lesions.filter(({ role }) => role === 'target')),
    ...lesions.flatMap((lesion) => {
      const problem = problemOf(lesion, findings.get(lesion.uid));
      return problem ? `${lesion.name}, at the baseline of ${dateText(date)}: ${problem}` : [];
    }),
  ];
}

const isNormalNode = (lesion: Lesion, { size, state, unusable }: Finding): boolean =>
  isNode(lesion) &&
  (state === 'too small' || (!!size && !unusable && diameterOf(lesion, size) < NORMAL_NODE));

/** Whether a lesion that is not summed is there. Undefined if that is not known. */
function isThere(lesion: Lesion, finding: Finding | undefined): boolean | undefined {
  if (!finding || finding.state === 'not evaluable' || (!finding.state && !finding.size)) return undefined;
  return finding.state !== 'absent' && !isNormalNode(lesion, finding);
}

/** A time point, with all that went before it. */
interface Step {
  point: TimePoint;
  before: TimePoint[];
  earlier: Assessment[];
  /** The overall response has been complete, so any lesion that comes back is progression. */
  wasComplete: boolean;
  notes: string[];
}

/** Section 4.3.1. */
function assessTargets(
  targets: Lesion[],
  { point, before, earlier, wasComplete, notes }: Step,
): Partial<Assessment> {
  if (targets.length === 0) return {};
  const known: [Lesion, number][] = [];
  for (const lesion of targets) {
    const [finding, first] = [point, before[0]!].map(({ findings }) => findings.get(lesion.uid));
    const value = contributionOf(lesion, finding, first);
    if (typeof value === 'string') notes.push(`${lesion.name}: ${value}`);
    else known.push([lesion, value]);
    if (typeof value === 'string' || !finding?.size) continue;
    if (finding.modality !== first!.modality)
      notes.push(
        `${lesion.name}: It was measured on ${finding.modality}, and at baseline on ${first!.modality}.`,
      );
    if (!finding.size.millilitres !== !first!.size!.millilitres)
      notes.push(`${lesion.name}: A part’s axes are set against a calliper’s, and can be a pixel longer.`);
  }
  const total = tenths(known.reduce((sum, [, value]) => sum + value, 0));
  const [baseline, nadir] = [earlier[0]!.sum!, Math.min(...earlier.flatMap(({ sum }) => sum ?? []))];
  const isWhole = known.length === targets.length;
  const figures = isWhole
    ? { sum: total, fromBaseline: changeOf(total, baseline), fromNadir: changeOf(total, nadir) }
    : {};
  const as = (target: Response, note?: string): Partial<Assessment> => {
    if (note) notes.push(note);
    return { ...figures, nadir, target };
  };

  const remaining = known.filter(([lesion, value]) => (isNode(lesion) ? value >= NORMAL_NODE : value > 0));
  // Normal nodes still add to the sum, but they are never progression.
  if (remaining.length === 0) return as(isWhole ? 'CR' : 'NE');
  if (wasComplete) return as('PD', `${remaining[0]![0].name} has come back after a complete response.`);
  const growth = whole(total) - whole(nadir);
  if (growth >= whole(LEAST_GROWTH) && 100 * growth >= PROGRESSION_PERCENT * whole(nadir))
    return as(
      'PD',
      `The sum${isWhole ? '' : ' of those that were measured'} is at least 20% and 5 mm over the nadir.`,
    );
  if (!isWhole) return as('NE');
  return as(100 * (whole(baseline) - whole(total)) >= RESPONSE_PERCENT * whole(baseline) ? 'PR' : 'SD');
}

/** Section 4.3.3. */
function assessNonTargets(
  lesions: Lesion[],
  { point: { findings }, wasComplete, notes }: Step,
): Response | undefined {
  const each = lesions.map((lesion): Response => {
    const finding = findings.get(lesion.uid);
    const there = isThere(lesion, finding);
    const as = (response: Response, note: string): Response => {
      notes.push(`${lesion.name}${note}`);
      return response;
    };
    if (finding?.state === 'progressed') return as('PD', ' has progressed unequivocally.');
    if (there === undefined) return as('NE', `: ${finding?.unusable ?? 'It has not been evaluated.'}`);
    if (there && wasComplete && !isNode(lesion)) return as('PD', ' has come back after a complete response.');
    return there ? 'Non-CR/non-PD' : 'CR';
  });
  return (['PD', 'NE', 'Non-CR/non-PD', 'CR'] as const).find((response) => each.includes(response));
}

/** Section 4.3.5. A new lesion counts until it is said to have gone. */
function assessNew(lesions: Lesion[], { point, before, notes }: Step): boolean {
  const counting = lesions.filter((lesion) => {
    const seen = [...before, point].flatMap(({ date, findings }) => {
      const finding = findings.get(lesion.uid);
      const there = isThere(lesion, finding);
      return there === undefined ? [] : { date, there, isSure: finding!.state !== 'equivocal' };
    });
    const since = seen.slice(seen.findLastIndex(({ there }) => !there) + 1);
    const [counts, finding] = [since.at(-1)?.isSure === true, point.findings.get(lesion.uid)];
    if (counts) notes.push(`${lesion.name} is new, first seen on ${dateText(since[0]!.date)}.`);
    else if (since.length > 0) notes.push(`${lesion.name} is equivocal, and does not count yet.`);
    else if (finding && isNormalNode(lesion, finding))
      notes.push(`${lesion.name} is a node under 10 mm, and does not count.`);
    else if (finding && finding.state !== 'absent')
      notes.push(`${lesion.name} does not count. ${finding.unusable ?? 'It is not evaluable.'}`);
    return counts;
  });
  return counting.length > 0;
}

/** Tables 1 and 2. A kind of lesion that the patient lacks is undefined. */
export function overallResponse(
  target: Response | undefined,
  nonTarget: Response | undefined,
  hasNewLesions: boolean,
): Response {
  if (hasNewLesions || target === 'PD' || nonTarget === 'PD') return 'PD';
  if (!target) return nonTarget ?? 'NE';
  return target === 'CR' && (nonTarget ?? 'CR') !== 'CR' ? 'PR' : target;
}

/** One for each time point. `gaps` are the dates of studies that had findings, and are now lacking. */
export function assess(course: Course, gaps: readonly string[] = []): Assessment[] {
  if (course.points.length === 0) return [];
  const having = (role: Role): Lesion[] => course.lesions.filter((lesion) => lesion.role === role);
  const [targets, refused] = [having('target'), baselineRefusals(course)];
  const earlier: Assessment[] = [];
  for (const [i, point] of course.points.entries()) {
    const lacking = gaps.filter((date) => date <= point.visits.at(-1)!.date);
    const refusals = [
      ...lacking.map((date) => `The study of ${dateText(date)} had lesions, and is no longer here.`),
      ...refused,
    ];
    if (i === 0 || refusals.length > 0) {
      const values = targets.map((lesion) =>
        contributionOf(lesion, point.findings.get(lesion.uid), course.points[0]!.findings.get(lesion.uid)),
      );
      const isWhole = values.length > 0 && values.every((value) => typeof value === 'number');
      earlier.push({
        sum: isWhole ? tenths(values.reduce((a, b) => a + b)) : undefined,
        refusals,
        notes: [],
      });
      continue;
    }
    const wasComplete = earlier.some(({ overall }) => overall === 'CR');
    const step: Step = { point, before: course.points.slice(0, i), earlier, wasComplete, notes: [] };
    const ofTargets = assessTargets(targets, step);
    const [nonTarget, hasNewLesions] = [
      assessNonTargets(having('non-target'), step),
      assessNew(having('new'), step),
    ];
    const progressed = course.points[earlier.findIndex(({ overall }) => overall === 'PD')];
    if (progressed) step.notes.push(`There was progression already on ${dateText(progressed.date)}.`);
    const overall = overallResponse(ofTargets.target, nonTarget, hasNewLesions);
    earlier.push({ ...ofTargets, nonTarget, hasNewLesions, overall, refusals, notes: step.notes });
  }
  return earlier;
}
