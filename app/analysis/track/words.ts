import { dateText, type Course } from './course';
import { doublingOf, type Doubling } from './growth';
import type { Tracking } from './history';
import { isOfUptake, type Finding, type Lesion, type Role, type Size, type State } from './lesion';
import type { Assessment, Change, Response } from './recist';

export const roleLabels: Record<Role, string> = { target: 'Target', 'non-target': 'Non-target', new: 'New' };

export const stateLabels: Record<State, string> = {
  present: 'Present',
  absent: 'Gone',
  'too small': 'Too small to measure',
  'not evaluable': 'Not evaluable',
  progressed: 'Unequivocal progression',
  equivocal: 'Equivocal',
};

export const responseLabels: Record<Response, string> = {
  CR: 'Complete response',
  PR: 'Partial response',
  SD: 'Stable disease',
  'Non-CR/non-PD': 'Non-CR/non-PD',
  PD: 'Progressive disease',
  NE: 'Not evaluable',
};

/** For the middle of a sentence. */
export const lowered = (label: string): string => label.charAt(0).toLowerCase() + label.slice(1);

export const volumeText = (millilitres: number): string =>
  `${Number(millilitres.toPrecision(millilitres < 1000 ? 3 : 4))} mL`;

export const sizeText = ({ long, short, millilitres }: Size): string =>
  `${long.toFixed(1)}${short ? ` × ${short.toFixed(1)}` : ''} mm${millilitres ? `, ${volumeText(millilitres)}` : ''}`;

export function findingText({ size, state, modality }: Pick<Finding, 'size' | 'state' | 'modality'>): string {
  if (!size) return state ? stateLabels[state] : 'No measurement';
  const kind = isOfUptake({ modality }) ? ' of uptake' : '';
  return sizeText(size) + kind + (state && state !== 'present' ? `, ${lowered(stateLabels[state])}` : '');
}

const signed = (value: number): string =>
  `${value > 0 ? '+' : value < 0 ? '−' : ''}${Math.abs(value).toFixed(1)}`;

export const changeText = ({ millimetres, percent }: Change): string =>
  percent === undefined ? `${signed(millimetres)} mm` : `${signed(percent)}% (${signed(millimetres)} mm)`;

export const doublingText = ({ days, estimated }: Doubling): string =>
  `${days > 0 ? 'doubles' : 'halves'} in ${estimated ? 'about ' : ''}${Math.max(1, Math.round(Math.abs(days)))} days`;

export const lesionText = ({ role, organ }: Lesion): string =>
  `${roleLabels[role]}${organ === 'Other' ? '' : `, ${organ.toLowerCase()}`}`;

export function categoryText({ overall, refusals }: Assessment, index: number): string {
  if (overall) return responseLabels[overall];
  return index === 0 && refusals.length === 0 ? 'Baseline' : 'No category';
}

export interface Row {
  heading: string;
  /** Of a lesion's row. */
  lesion?: Lesion;
  /** One for each time point: a figure, and what is said under it. */
  cells: [string, string?][];
}

function lesionRow(course: Course, lesion: Lesion): Row {
  const cells = course.points.map(({ findings }, i): [string, string?] => {
    const [finding, doubling] = [findings.get(lesion.uid), doublingOf(course, lesion.uid, i)];
    return [finding ? findingText(finding) : '', doubling && `Volume ${doublingText(doubling)}`];
  });
  return { heading: lesion.name, lesion, cells };
}

/** The table, as the window and the command show it. A row that would be empty is left out. */
export function rowsOf({ course, assessments, confirmations }: Tracking): Row[] {
  const row = (heading: string, text: (one: Assessment) => string | undefined): Row => ({
    heading,
    cells: assessments.map((one) => [text(one) ?? '']),
  });
  const overall: Row = {
    heading: 'RECIST 1.1',
    cells: assessments.map((one, i) => [
      categoryText(one, i),
      one.overall && (confirmations[i] ? 'Confirmed' : 'Not confirmed'),
    ]),
  };
  return [
    ...course.lesions.map((lesion) => lesionRow(course, lesion)),
    row('Sum of diameters', ({ sum }) => (sum === undefined ? undefined : `${sum.toFixed(1)} mm`)),
    row('From baseline', ({ fromBaseline }) => fromBaseline && changeText(fromBaseline)),
    row('From nadir', ({ fromNadir }) => fromNadir && changeText(fromNadir)),
    row('Targets', ({ target }) => target && responseLabels[target]),
    row('Non-targets', ({ nonTarget }) => nonTarget && responseLabels[nonTarget]),
    row('New lesions', ({ overall, hasNewLesions }) => overall && (hasNewLesions ? 'Yes' : 'No')),
    overall,
  ].filter(({ cells }) => cells.some(([text]) => text));
}

export const headingsOf = ({ points }: Course): string[] => points.map(({ date }) => dateText(date));
