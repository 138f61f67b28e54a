import { z } from 'zod';
import type { Point } from '../../imaging/drawing';
import { MARGIN_MM, type Sheet, type Strip } from './paper';

/** Seconds from the start of the recording, and millivolts. */
const End = z.tuple([z.number(), z.number()]);
type End = z.infer<typeof End>;

/** It belongs to the recording and not to the paper, so it follows a change of speed, gain or layout. */
export const Calliper = z.object({
  id: z.string(),
  channel: z.int(),
  onRhythm: z.boolean(),
  ends: z.tuple([End, End]),
});
export type Calliper = z.infer<typeof Calliper>;

/** A shorter interval is a part of a beat, and no rate. */
const LEAST_BEAT_MS = 200;

/** The strip whose trace passes nearest to a point of the sheet. A tall wave may reach past another's baseline. */
export function stripAt({ strips }: Sheet, [x, y]: Point): Strip {
  const distances = strips.map(({ runs }) =>
    runs.flat().reduce((least, point) => Math.min(least, Math.hypot(point[0] - x, point[1] - y)), Infinity),
  );
  return strips[distances.indexOf(Math.min(...distances))]!;
}

/** No end leaves its strip sideways, since the next one is of another lead. */
export function endAt({ start, speed, gain, width }: Sheet, strip: Strip, [x, y]: Point): End {
  const within = Math.max(strip.left, Math.min(strip.right, width, x));
  return [start + (within - MARGIN_MM) / speed, (strip.baseline - y) / gain];
}

/** Where a calliper lies on a sheet, if one of its strips holds it. */
export function placeCalliper(
  { strips, start, speed, gain }: Sheet,
  { channel, onRhythm, ends }: Calliper,
): { strip: Strip; points: Point[] } | undefined {
  const xs = ends.map(([seconds]) => MARGIN_MM + (seconds - start) * speed);
  const holding = strips.filter(
    (strip) => strip.channel === channel && xs.every((x) => x > strip.left - 1e-6 && x < strip.right + 1e-6),
  );
  const strip = holding.find(({ isRhythm }) => isRhythm === onRhythm) ?? holding[0];
  return strip && { strip, points: ends.map(([, value], i) => [xs[i]!, strip.baseline - value * gain]) };
}

/** Such as `800 ms · 75/min · 0.12 mV`. */
export function describeCalliper({ ends: [from, to] }: Calliper, isVoltage: boolean): string {
  const milliseconds = Math.abs(to[0] - from[0]) * 1000;
  const millivolts = Math.abs(to[1] - from[1]).toFixed(2);
  const hasHeight = isVoltage && Number(millivolts) > 0;
  return [
    (milliseconds >= 0.5 || !hasHeight) && `${Math.round(milliseconds)} ms`,
    milliseconds >= LEAST_BEAT_MS && `${Math.round(60_000 / milliseconds)}/min`,
    hasHeight && `${millivolts} mV`,
  ]
    .filter(Boolean)
    .join(' · ');
}
