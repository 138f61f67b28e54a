import type { FramePlacement } from '../../imaging/placement';
import { Unsuited } from '../task';

export const MAP_KINDS = ['adc', 'trace', 'subtraction', 'enhancement', 'washout'] as const;
export type MapKind = (typeof MAP_KINDS)[number];

/** The phases or b-values of one acquisition, in order. */
export interface Acquisition {
  modality: string;
  /** What its second axis runs through. */
  axis: string | undefined;
  /** For each phase, where its slices lie. */
  phases: readonly (readonly FramePlacement[])[];
}

/** How a map is made from some of the phases. */
export interface MapPlan {
  kind: MapKind;
  title: string;
  /** As RescaleType gives it. Empty for that of the images. */
  unit: string;
  /** The phases that it reads, counted from 0. */
  uses: number[];
  /** For each of those, the index of the slice that lies where each of the first one's does. */
  slices: number[][];
  /** For diffusion, each one's b-value. */
  bValues: number[];
  /** As a sentence. */
  method: string;
}

/** In millimetres, and as a cosine. */
const [SAME_PLACE, SAME_WAY] = [0.1, 1e-3];
/** Scanners state one shell's b-values a little differently for each direction. */
const SAME_SHELL = 0.05;

const differ = (a: readonly number[] = [], b: readonly number[] = [], by: number): boolean =>
  a.length !== b.length || a.some((value, i) => Math.abs(value - b[i]!) > by);

const liesOn = (a: FramePlacement, b: FramePlacement): boolean =>
  a.columns === b.columns &&
  a.rows === b.rows &&
  a.frameOfReference === b.frameOfReference &&
  !differ(a.position, b.position, SAME_PLACE) &&
  !differ(a.orientation, b.orientation, SAME_WAY) &&
  !differ(a.spacing, b.spacing, SAME_PLACE / a.columns);

/** The slice of a phase that holds the same voxels as one of another, or -1. */
export const counterpartOf = (
  own: FramePlacement,
  index: number,
  phase: readonly FramePlacement[],
): number =>
  phase[index] && liesOn(own, phase[index]) ? index : phase.findIndex((other) => liesOn(own, other));

function matched({ phases }: Acquisition, uses: number[]): Pick<MapPlan, 'uses' | 'slices'> {
  const first = phases[uses[0]!]!;
  if (first.some(({ position }) => !position)) throw new Unsuited('The images do not state where they lie.');
  const slices = uses.map((phase) => {
    const found = first.map((own, index) => counterpartOf(own, index, phases[phase]!));
    if (found.includes(-1) || found.length !== phases[phase]!.length)
      throw new Unsuited(`Phase ${phase + 1} does not have the same slices as phase ${uses[0]! + 1}.`);
    return found;
  });
  return { uses, slices };
}

/** The positions in `bValues` of each shell's images, from the lowest shell up. */
export function shellsOf(bValues: readonly number[]): number[][] {
  const shells: number[][] = [];
  for (const i of [...bValues.keys()].sort((a, b) => bValues[a]! - bValues[b]!)) {
    const lowest = bValues[shells.at(-1)?.[0] ?? -1];
    if (lowest !== undefined && bValues[i]! - lowest <= Math.max(5, SAME_SHELL * lowest))
      shells.at(-1)!.push(i);
    else shells.push([i]);
  }
  return shells;
}

function planDiffusion(kind: 'adc' | 'trace', acquisition: Acquisition): MapPlan {
  const stated = acquisition.phases.map(([first]) => first!.bValue);
  if (stated.includes(undefined))
    throw new Unsuited('The images do not state their b-values, so this is not known to be diffusion.');
  const all = stated as number[];
  const shells = shellsOf(all);
  const named = (shell: number[]): string =>
    `b ${Math.round(all[shell[0]!]!)}${shell.length > 1 ? ` (${shell.length} images)` : ''}`;
  if (kind === 'adc') {
    if (shells.length < 2)
      throw new Unsuited(`An ADC needs two b-values, and the series has only ${named(shells[0]!)}.`);
    const method = `Least-squares slope of the log of the signal over ${shells.map(named).join(', ')}, in 10^-6 mm2/s. Each b-value counts once, by the geometric mean of its images.`;
    return {
      kind,
      title: 'ADC',
      unit: 'um2/s',
      ...matched(acquisition, [...all.keys()]),
      bValues: all,
      method,
    };
  }
  const top = shells.at(-1)!;
  if (top.length < 3 || all[top[0]!]! < 50)
    throw new Unsuited(`A trace image needs three directions, and the series has ${named(top)}.`);
  const title = `Trace b ${Math.round(all[top[0]!]!)}`;
  return {
    kind,
    title,
    unit: '',
    ...matched(acquisition, top),
    bValues: [],
    method: `Geometric mean of ${named(top)}.`,
  };
}

/** `phase` counts from 1. Throws the reason where the acquisition does not suit the map. */
export function planMap(kind: MapKind, acquisition: Acquisition, phase = 2): MapPlan {
  if (kind === 'adc' || kind === 'trace') return planDiffusion(kind, acquisition);
  const { phases, axis, modality } = acquisition;
  const count = phases.length;
  if (count < 2) throw new Unsuited('The series has only one phase.');
  if (axis === 'echoes' || phases.some(([first]) => first!.bValue))
    throw new Unsuited(
      `The series runs through ${axis === 'echoes' ? 'echoes' : 'b-values'}, and not through time.`,
    );
  if (!['CT', 'MR'].includes(modality)) throw new Unsuited('Such maps are made from CT or MR.');
  if (kind !== 'subtraction' && modality === 'CT')
    throw new Unsuited(
      'A share of the signal means nothing in HU, whose zero is water. Take the subtraction.',
    );
  const last = kind === 'washout' ? count - 1 : count;
  if (last < 2) throw new Unsuited('Wash-out needs three phases.');
  if (phase < 2 || phase > last)
    throw new Unsuited(last > 2 ? `Choose a phase from 2 to ${last}.` : 'Choose phase 2.');
  const [from, to] = kind === 'washout' ? [phase, count] : [1, phase];
  const formulas = {
    subtraction: [`Subtraction ${to}-${from}`, '', `Phase ${to} less phase ${from}`],
    enhancement: [`Enhancement ${to}`, '%', `100 x (phase ${to} - phase ${from}) / phase ${from}`],
    washout: [`Wash-out ${from}-${to}`, '%', `100 x (phase ${from} - phase ${to}) / phase ${from}`],
  } as const;
  const [title, unit, formula] = formulas[kind];
  return {
    kind,
    title,
    unit,
    ...matched(acquisition, [from - 1, to - 1]),
    bValues: [],
    method: `${formula}, with no correction for motion.`,
  };
}
