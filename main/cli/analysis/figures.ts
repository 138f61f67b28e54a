import { measurePart } from '#app/analysis/segment/measure';
import type { Segment } from '#app/analysis/segment/segment';
import { leanScaleOf } from '#app/imaging/suv';
import { SUV_UNIT } from '#app/imaging/values';
import type { SegmentedSeries } from '#app/objects/segmentation/source';
import type { Invocation } from '../invocation';
import { printJson, printTable, tell } from '../output';

/** Any series of two slices or more can be measured, though it may be too thin to reformat. */
export const MEASURABLE = { leastSlices: 2 };

export interface Figured extends Pick<Segment, 'name' | 'mask' | 'steps'> {
  notes?: string[];
}

const shown = (value: number | null): string => (value === null ? '' : String(Number(value.toPrecision(4))));

export function printFigures(
  { json }: Invocation,
  { volume, source }: SegmentedSeries,
  parts: readonly Figured[],
): void {
  const lean = leanScaleOf(source);
  const rows = parts.map(({ name, mask, steps, notes: own = [] }) => {
    const { millilitres, voxels, values, unit, axes, notes } = measurePart(volume, mask);
    return {
      label: name,
      millilitres,
      ...{ mean: values?.mean ?? null, min: values?.min ?? null, max: values?.max ?? null, unit },
      ...{ deviation: values?.deviation ?? null, peak: values?.peak, voxels },
      glycolysis: values && unit === SUV_UNIT ? values.mean * millilitres : undefined,
      leanFactor: unit === SUV_UNIT && 'factor' in lean ? lean.factor : undefined,
      ...{ longAxis: axes?.long.millimetres ?? null, shortAxis: axes?.short.millimetres ?? null },
      method: steps.join('; '),
      notes: [...own, ...notes],
    };
  });
  for (const { label, notes } of rows)
    for (const note of notes) if (!volume.notices.includes(note)) tell(`${label}: ${note}.`);
  if (json) return printJson(rows);
  printTable(
    ['Part', 'mL', 'Long mm', 'Short mm', 'Mean', 'Min', 'Max', 'Unit'],
    rows.map((row) => [
      row.label,
      ...[row.millilitres, row.longAxis, row.shortAxis, row.mean, row.min, row.max].map(shown),
      row.unit,
    ]),
  );
}
