import { areaOf, type Calibre } from './calibre';
import type { Marks, Stenosis } from './stenosis';

export const inMm = (length: number): string => `${length.toFixed(1)} mm`;

export function inMm2(diameter: number): string {
  const area = areaOf(diameter);
  return `${area.toFixed(area < 100 ? 1 : 0)} mm²`;
}

export const byArea = ({ stenosis }: Stenosis): number => 100 * (1 - (1 - stenosis / 100) ** 2);

const ORIGINS = {
  traced: 'centreline found between two points',
  corrected: 'centreline found between two points, then edited by hand',
  drawn: 'centreline drawn by hand',
};
type Origin = keyof typeof ORIGINS;

const referenceOf = ({ pitch }: Calibre, { narrowest, reference }: Stenosis): string =>
  reference === undefined
    ? 'expected from the vessel’s trend'
    : `at a chosen reference ${Math.round(Math.abs(reference - narrowest) * pitch)} mm away`;

/** How the figures were made, in sentences. */
export function methodOf({ lumen: { blood, around } }: Calibre, origin: Origin, unit: string): string {
  const valued = (value: number): string => `${Number(value.toPrecision(3))} ${unit}`.trim();
  return [
    `On a ${ORIGINS[origin]}.`,
    `The wall is at ${valued((blood + around) / 2)}, half way from the blood’s ${valued(blood)} to its surroundings.`,
    'A diameter is that of the circle with the lumen’s area.',
  ].join(' ');
}

/** What a report says of a vessel. */
export function vesselQuote(
  { name, origin, series }: { name: string; origin: Origin; series: number | null },
  calibre: Calibre,
  found: Stenosis,
  marks: Marks,
): { line: string; value: string } {
  const value = `${Math.round(found.stenosis)}% stenosis`;
  const lumen = `lumen ${inMm(calibre.sections[found.narrowest]!.diameter)}${marks.narrowest ? ' at a chosen place' : ''}`;
  const how = [
    series !== null && `series ${series}`,
    'diameters from area',
    `${Math.round(calibre.length)} mm of ${ORIGINS[origin]}`,
  ];
  return {
    value,
    line: `${name}: ${value} by diameter, ${lumen} against ${inMm(found.healthy)} ${referenceOf(calibre, found)} (${how.filter(Boolean).join('; ')})`,
  };
}
