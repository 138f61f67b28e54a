import type { Point } from '../../imaging/drawing';
import type { Channel, WaveformGroup } from './read';

export const SPEEDS = [25, 50] as const;
export const GAINS = [5, 10, 20] as const;
/** How much of a long recording one sheet holds. */
export const SHEET_SECONDS = 10;
/** Where time zero lies, after the calibration pulse. */
export const MARGIN_MM = 10;

export interface Scale {
  /** mm/s */
  speed: number;
  /** mm/mV */
  gain: number;
}

/** One channel's trace. Points are in millimetres from the sheet's top left. */
export interface Strip {
  label: string;
  /** Its index in the group. */
  channel: number;
  /** Whether it is the long strip under the twelve short ones. */
  isRhythm: boolean;
  isVoltage: boolean;
  /** Where it starts and ends across the sheet. */
  left: number;
  right: number;
  baseline: number;
  /** 1 mV high and, at 25 mm/s, 200 ms wide. Only a voltage at the start of a row has one. */
  pulse: Point[];
  /** Broken where nothing was recorded. */
  runs: Point[][];
}

export interface Sheet extends Scale {
  /** Seconds from the start of the recording to that of the sheet. */
  start: number;
  width: number;
  height: number;
  strips: Strip[];
}

const MAX_POINTS = 10_000;
/** Room above or below a baseline. A trace that needs more runs into its neighbour, as on paper. */
const MAX_ROOM_MV = 5;
const FITTED_MM = 20;

const wholeSquares = (millimetres: number): number => Math.ceil(millimetres / 5) * 5;

/** The indices to draw: all, or each bucket's extremes, so that a pacing spike is never thinned away. */
function indicesToDraw(values: Float64Array): number[] {
  const size = Math.ceil(values.length / MAX_POINTS);
  const kept: number[] = [];
  for (let start = 0; start < values.length; start += size) {
    let [low, high] = [start, start];
    for (let i = start; i < Math.min(start + size, values.length); i++) {
      if (values[i]! < values[low]! || Number.isNaN(values[low])) low = i;
      if (values[i]! > values[high]! || Number.isNaN(values[high])) high = i;
    }
    kept.push(...(low === high ? [low] : [Math.min(low, high), Math.max(low, high)]));
  }
  return kept;
}

function labelOf({ name, unit }: Channel, low: number, high: number): string {
  const [from, to] = [low, high].map((value) => Number(value.toPrecision(3)));
  return unit === 'mV'
    ? name
    : `${name} (${from} to ${to}${unit ? ` ${unit}` : ', no stated unit'}; scaled to fit)`;
}

/** The leads of the usual printout, row by row. Each column goes on in time from the one before. */
const TWELVE_LEADS = [
  ['I', 'aVR', 'V1', 'V4'],
  ['II', 'aVL', 'V2', 'V5'],
  ['III', 'aVF', 'V3', 'V6'],
];
/** With less, the last column would hold too little to read. */
const LEAST_SECONDS = 9;

/** The channels of the 3×4 layout, row by row. Undefined for a recording that cannot fill it. */
export function twelveLeadsOf({ channels, sampleCount, frequency }: WaveformGroup): number[][] | undefined {
  const names = channels.map(
    ({ name, unit }) => unit === 'mV' && name.replace(/^lead[ _]*/i, '').toUpperCase(),
  );
  const rows = TWELVE_LEADS.map((row) => row.map((lead) => names.indexOf(lead.toUpperCase())));
  return rows.flat().includes(-1) || sampleCount / frequency < LEAST_SECONDS ? undefined : rows;
}

/** One row for each channel, or with a `rhythm` channel the 3×4 layout above that one's strip. */
export function layOutSheet(
  group: WaveformGroup,
  { speed, gain }: Scale,
  sheet: number,
  rhythm?: number,
): Sheet {
  const { frequency, channels } = group;
  const start = sheet * SHEET_SECONDS;
  const twelve = rhythm === undefined ? undefined : twelveLeadsOf(group);
  const rows = twelve ? [...twelve, [rhythm!]] : channels.map((_, index) => [index]);
  let top = 0;
  const strips = rows.flatMap((row) => {
    const seconds = SHEET_SECONDS / row.length;
    const parts = row.map((index, column) => {
      const first = Math.ceil((start + column * seconds) * frequency);
      const count = Math.ceil((start + (column + 1) * seconds) * frequency) - first;
      return { index, first, values: channels[index]!.values(first, count) };
    });
    const low = Math.min(
      ...parts.map(({ values }) => values.reduce((least, value) => (value < least ? value : least), 0)),
    );
    const high = Math.max(
      ...parts.map(({ values }) => values.reduce((most, value) => (value > most ? value : most), 0)),
    );
    const isVoltage = channels[row[0]!]!.unit === 'mV';
    const scale = isVoltage ? gain : FITTED_MM / (high - low || 1);
    const room = (value: number): number => (isVoltage ? Math.min(value, MAX_ROOM_MV) : value) * scale;
    const baseline = top + wholeSquares(Math.max(room(high), isVoltage ? gain : 0) + 4);
    top = baseline + wholeSquares(Math.max(room(-low), twelve ? gain : 0));
    const raised = baseline - gain;
    // prettier-ignore
    const pulse: Point[] = [[1, baseline], [3, baseline], [3, raised], [8, raised], [8, baseline], [9, baseline]];

    return parts.map(({ index, first, values }, column): Strip => {
      const channel = channels[index]!;
      const runs: Point[][] = [[]];
      for (const i of indicesToDraw(values)) {
        const at = (first + i) / frequency - start + channel.delay;
        if (!Number.isNaN(values[i]))
          runs.at(-1)!.push([MARGIN_MM + at * speed, baseline - values[i]! * scale]);
        else if (runs.at(-1)!.length > 0) runs.push([]);
      }
      return {
        label: labelOf(channel, low, high),
        channel: index,
        isRhythm: twelve !== undefined && row.length === 1,
        isVoltage,
        left: MARGIN_MM + column * seconds * speed,
        right: MARGIN_MM + (column + 1) * seconds * speed,
        baseline,
        pulse: isVoltage && column === 0 ? pulse : [],
        runs,
      };
    });
  });
  const seconds = Math.min(SHEET_SECONDS, group.sampleCount / frequency);
  return { speed, gain, start, width: MARGIN_MM + wholeSquares(seconds * speed), height: top + 5, strips };
}
