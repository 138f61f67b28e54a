import type { PartMeasures } from '../../analysis/segment/measure';
import { sizeOf } from '../../analysis/track/lesion';
import { lowered, sizeText, volumeText } from '../../analysis/track/words';
import { SUV_UNIT } from '../../imaging/values';
import { formatQuantity } from '../markup/labels';
import type { Quote } from './measurement-lines';

/** What a report says of a segmented part. Values without a unit, as on MR, mean nothing to its reader. */
export function partQuote(
  name: string,
  { millilitres, axes, values, unit, notes }: PartMeasures,
  where: string,
): Quote {
  const figures = [
    axes
      ? sizeText(sizeOf(axes.long.millimetres, axes.short.millimetres, millilitres))
      : volumeText(millilitres),
  ];
  if (values && unit === SUV_UNIT)
    figures.push(
      ...Object.entries({ max: values.max, mean: values.mean, peak: values.peak }).flatMap(([kind, value]) =>
        value === undefined ? [] : `SUV${kind} ${value.toFixed(1)}`,
      ),
      `TLG ${Number((values.mean * millilitres).toPrecision(3))} g`,
    );
  else if (values && unit) figures.push(`mean ${formatQuantity({ name: 'mean', value: values.mean, unit })}`);
  const value = figures.join(', ');
  const remarks = [`segmented, ${where}`, ...notes.map((note) => lowered(note.replace(/\.$/, '')))];
  return { line: `${name}: ${value} (${remarks.join('; ')})`, value };
}
