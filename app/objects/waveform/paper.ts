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

/** One channel's row. Points are in millimetres from the sheet's top left. */
export interface Strip {
  label: string;
  baseline: number;
  /** 1 mV high and, at 25 mm/s, 200 ms wide. Empty for a channel that is not a voltage. */
  pulse: Point[];
  /** Broken where nothing was recorded. */
  runs: Point[][];
}

export interface Sheet {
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

export function layOutSheet(group: WaveformGroup, { speed, gain }: Scale, sheet: number): Sheet {
  const { frequency } = group;
  const start = sheet * SHEET_SECONDS;
  const first = Math.ceil(start * frequency);
  let top = 0;
  const strips = group.channels.map((channel): Strip => {
    const values = channel.values(first, Math.ceil((start + SHEET_SECONDS) * frequency) - first);
    const low = values.reduce((least, value) => (value < least ? value : least), 0);
    const high = values.reduce((most, value) => (value > most ? value : most), 0);
    const voltage = channel.unit === 'mV';
    const scale = voltage ? gain : FITTED_MM / (high - low || 1);
    const room = (value: number): number => (voltage ? Math.min(value, MAX_ROOM_MV) : value) * scale;
    const baseline = top + wholeSquares(Math.max(room(high), voltage ? gain : 0) + 4);
    top = baseline + wholeSquares(room(-low));

    const runs: Point[][] = [[]];
    for (const i of indicesToDraw(values)) {
      const seconds = (first + i) / frequency - start + channel.delay;
      if (!Number.isNaN(values[i]))
        runs.at(-1)!.push([MARGIN_MM + seconds * speed, baseline - values[i]! * scale]);
      else if (runs.at(-1)!.length > 0) runs.push([]);
    }
    const raised = baseline - gain;
    // prettier-ignore
    const pulse: Point[] = [[1, baseline], [3, baseline], [3, raised], [8, raised], [8, baseline], [9, baseline]];
    return { label: labelOf(channel, low, high), baseline, pulse: voltage ? pulse : [], runs };
  });
  const seconds = Math.min(SHEET_SECONDS, group.sampleCount / frequency);
  return { width: MARGIN_MM + wholeSquares(seconds * speed), height: top + 5, strips };
}
