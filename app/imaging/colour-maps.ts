import type { Colour } from './drawing';

/** Evenly spaced colours, from the lowest value to the highest. */
// prettier-ignore
export const colourMaps = {
  'Hot iron': [[0, 0, 0], [128, 0, 0], [255, 0, 0], [255, 128, 0], [255, 255, 255]],
  'Hot metal': [[0, 0, 0], [255, 0, 0], [255, 255, 0], [255, 255, 255]],
  Rainbow: [[0, 0, 0], [0, 0, 255], [0, 255, 255], [0, 255, 0], [255, 255, 0], [255, 128, 0], [255, 0, 0]],
  Green: [[0, 0, 0], [0, 255, 0]],
  Grey: [[0, 0, 0], [255, 255, 255]],
  'Inverse grey': [[255, 255, 255], [0, 0, 0]],
} as const satisfies Record<string, readonly Colour[]>;

export type ColourMap = keyof typeof colourMaps;
export const colourMapNames = Object.keys(colourMaps) as [ColourMap, ...ColourMap[]];

/** `fraction` runs from 0 to 1. */
export function colourAt(map: ColourMap, fraction: number): Colour {
  const stops: readonly Colour[] = colourMaps[map];
  const at = fraction * (stops.length - 1);
  const below = Math.min(stops.length - 2, Math.floor(at));
  const [from, to] = [stops[below]!, stops[below + 1]!];
  const mixed = (c: 0 | 1 | 2): number => Math.round(from[c] + (to[c] - from[c]) * (at - below));
  return [mixed(0), mixed(1), mixed(2)];
}
