import { SUV_UNIT } from '../../imaging/values';
import type { Markup } from './markup';
import type { Measurement, Quantity, QuantityName } from './quantities';
import { basisLabels, type LengthBasis } from './ruler';

/** The quantities that depend on the image's calibration. */
export const SIZES: readonly QuantityName[] = [
  'length',
  'second length',
  'long axis',
  'short axis',
  'velocity',
  'change',
  'time',
  'area',
];

const RATIOS: readonly QuantityName[] = ['ratio', 'resistive index', 'systolic to diastolic'];
const FLOWS: readonly QuantityName[] = ['flow', 'peak systolic', 'end diastolic'];

/** The file states that these hold in the patient. */
export const BEYOND_DOUBT: readonly LengthBasis[] = ['calibrated', 'region'];

/** With a decimal point in every locale, because the text is saved and read elsewhere. */
function formatNumber({ name, value, unit }: Quantity): string {
  const size = Math.abs(value);
  const fixed = (digits: number): string => value.toFixed(digits).replace(/^-(?=[0.]*$)/, '');
  if (RATIOS.includes(name) || unit === SUV_UNIT) return fixed(2);
  if ([...SIZES, ...FLOWS, 'slope', 'angle', 'volume', 'diameter'].includes(name))
    return fixed(size < 1 && size > 0 && name !== 'angle' ? 2 : 1);
  if (Number.isInteger(value) && name !== 'mean' && name !== 'deviation') return fixed(0);
  if (name === 'value') return String(Number(size >= 1000 ? value.toFixed(1) : value.toPrecision(5)));
  return size >= 10 || size === 0 || unit === 'HU' ? fixed(1) : String(Number(value.toPrecision(3)));
}

export const formatQuantity = (quantity: Quantity): string =>
  formatNumber(quantity) +
  (quantity.unit === '°' || quantity.unit === '' ? quantity.unit : ` ${quantity.unit}`);

/** What a markup says on the image: the user's words, then its values. A size names any calibration that is in doubt. */
export function labelLines(
  { text }: Markup,
  { quantities, calibration, emission, note }: Measurement,
): string[] {
  const named = (name: QuantityName): Quantity | undefined =>
    quantities.find((quantity) => quantity.name === name);
  const full = (name: QuantityName): string => formatQuantity(named(name)!);
  const bare = (name: QuantityName): string => formatNumber(named(name)!);
  const sizes = named('long axis')
    ? `${bare('long axis')} × ${full('short axis')}`
    : SIZES.filter(named).map(full).join(' / ');
  return [
    ...(text?.split('\n') ?? []),
    sizes &&
      calibration &&
      (BEYOND_DOUBT.includes(calibration) ? sizes : `${sizes} (${basisLabels[calibration]})`),
    named('flow') && full('flow'),
    named('peak systolic') && `PSV ${full('peak systolic')}`,
    named('end diastolic') && `EDV ${full('end diastolic')}`,
    named('resistive index') &&
      `RI ${bare('resistive index')}${named('systolic to diastolic') ? `, S/D ${bare('systolic to diastolic')}` : ''}`,
    named('slope') && `Slope ${full('slope')}`,
    named('ratio') && `Ratio ${full('ratio')}`,
    named('angle') && full('angle'),
    named('value') && full('value'),
    named('red') && `R ${bare('red')}  G ${bare('green')}  B ${bare('blue')}`,
    named('uptake') && `${emission} ${full('uptake')}`,
    named('volume') && `Max ${full('maximum')}`,
    named('volume') && `Mean ${bare('mean')}${named('peak') ? `, peak ${bare('peak')}` : ''}`,
    named('diameter') && (['volume', 'diameter'] as const).filter(named).map(full).join(', ') + ' across',
    named('deviation') && `Mean ${full('mean')}, SD ${bare('deviation')}`,
    named('minimum') && `Min ${bare('minimum')}, max ${bare('maximum')}`,
    ...(note?.split('\n') ?? []),
  ].filter((line): line is string => Boolean(line));
}
