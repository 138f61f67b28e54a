import { normalizeDate } from '../../dicom/format';
import type { Point } from '../../imaging/drawing';
import { SUV_UNIT } from '../../imaging/values';
import { sameImage } from '../../volume/image-name';
import type { MeasuredMarkup } from '../markup/csv';
import { BEYOND_DOUBT, formatQuantity, labelLines, SIZES } from '../markup/labels';
import { kinds } from '../markup/markup';
import type { Quantity, QuantityName } from '../markup/quantities';
import { basisLabels } from '../markup/ruler';

export interface MeasuredStudy {
  /** A DA. */
  date: string;
  measured: readonly MeasuredMarkup[];
}

/** What a report says of one markup. The line is empty where another markup's speaks for it. */
export interface Quote {
  line: string;
  value: string;
}

/** One thing that was measured: by one markup, or by two callipers across each other. */
interface Finding {
  parts: MeasuredMarkup[];
  /** The reader's name for it, or empty. */
  name: string;
  value: string;
}

/** A report is read elsewhere, where the order of day and month is not known. */
export const isoDate = (date: string): string => normalizeDate(date).replace(/^(\d{4})(\d\d)/, '$1-$2-');

const nameOf = ({ markup }: MeasuredMarkup): string => (markup.text ?? '').replace(/\s+/g, ' ').trim();
const isSameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

const quantityOf = ({ measurement }: MeasuredMarkup, name: QuantityName): Quantity | undefined =>
  measurement.quantities.find((quantity) => quantity.name === name);

const isCalliper = (one: MeasuredMarkup): boolean =>
  one.markup.kind === 'length' && one.measurement.quantities.length === 1 && !!quantityOf(one, 'length');

const isSize = (one: MeasuredMarkup): boolean => isCalliper(one) || !!quantityOf(one, 'long axis');

/** The sine of the least angle at which two callipers count as a long and a short axis. */
const LEAST_SINE = Math.sin(Math.PI / 3);

function cross(first: MeasuredMarkup, second: MeasuredMarkup): boolean {
  const [a, b, c, d] = [...first.markup.points, ...second.markup.points] as [Point, Point, Point, Point];
  const area = (p: Point, q: Point, r: Point): number =>
    (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
  const lengths = Math.hypot(b[0] - a[0], b[1] - a[1]) * Math.hypot(d[0] - c[0], d[1] - c[1]);
  return (
    area(a, b, c) * area(a, b, d) < 0 &&
    area(c, d, a) * area(c, d, b) < 0 &&
    Math.abs(area(a, b, c) - area(a, b, d)) >= LEAST_SINE * lengths
  );
}

/** The other axis: the only calliper that crosses this one squarely, where the two have one name between them. */
function otherAxis(one: MeasuredMarkup, all: readonly MeasuredMarkup[]): MeasuredMarkup | undefined {
  const crossing = (of: MeasuredMarkup): MeasuredMarkup[] =>
    all.filter(
      (it) => it !== of && isCalliper(it) && sameImage(it.markup.image, of.markup.image) && cross(of, it),
    );
  const [other, ...more] = isCalliper(one) ? crossing(one) : [];
  if (!other || more.length > 0 || crossing(other).length > 1) return undefined;
  const names = new Set([one, other].map((it) => nameOf(it).toLowerCase()).filter(Boolean));
  return names.size === 1 && one.measurement.calibration === other.measurement.calibration
    ? other
    : undefined;
}

/** Whole millimetres from a centimetre up, since a calliper is placed no better than that. */
const rounded = (length: number): string =>
  length < 1 ? length.toFixed(2) : Number(length.toFixed(1)) < 10 ? length.toFixed(1) : length.toFixed(0);

function valueOf(parts: readonly MeasuredMarkup[]): string {
  const [one] = parts as [MeasuredMarkup];
  const { markup, measurement } = one;
  const { calibration, quantities, note } = measurement;
  const said = (words: string, name: QuantityName): string | undefined => {
    const quantity = quantityOf(one, name);
    if (!quantity) return undefined;
    return quantity.unit === SUV_UNIT
      ? `SUV${words} ${quantity.value.toFixed(1)}`
      : `${words} ${formatQuantity(quantity)}`.trim();
  };
  let values: (string | undefined)[];
  if (isSize(one)) {
    const lengths = parts
      .flatMap((part) => part.measurement.quantities.map(({ value }) => value))
      .sort((a, b) => b - a);
    values = [`${lengths.map(rounded).join(' × ')} ${quantities[0]!.unit}`];
  } else if (quantityOf(one, 'volume')) values = [said('max', 'maximum'), said('', 'volume')];
  else if (quantityOf(one, 'area')) {
    const isUptake = quantityOf(one, 'maximum')?.unit === SUV_UNIT;
    values = [isUptake ? said('max', 'maximum') : undefined, said('mean', 'mean'), said('area', 'area')];
  } else return labelLines({ ...markup, text: undefined }, measurement).join(', ');
  const isInDoubt =
    calibration && !BEYOND_DOUBT.includes(calibration) && SIZES.some((size) => quantityOf(one, size));
  const doubts = [isInDoubt && basisLabels[calibration], note?.replaceAll('\n', ' ')].filter(Boolean);
  return values.filter(Boolean).join(', ') + (doubts.length > 0 ? ` (${doubts.join('; ')})` : '');
}

function findingsOf({ measured }: MeasuredStudy): Finding[] {
  return measured.flatMap((one, i) => {
    const other = otherAxis(one, measured);
    if (other && measured.indexOf(other) < i) return [];
    const parts = other ? [one, other] : [one];
    return { parts, name: parts.map(nameOf).find(Boolean) ?? '', value: valueOf(parts) };
  });
}

/** Findings of one name and kind of markup, which the name alone cannot tell apart. */
const namesakes = ({ name, parts }: Finding, among: readonly Finding[]): Finding[] =>
  among.filter((one) => isSameName(one.name, name) && one.parts[0]!.markup.kind === parts[0]!.markup.kind);

/** Values can be compared only if this agrees. */
const formOf = ({ parts }: Finding): string =>
  JSON.stringify([
    parts.length,
    parts[0]!.reformat,
    // A size is the same in every phase, but a value is not.
    isSize(parts[0]!) || parts[0]!.stackLabel,
    parts[0]!.measurement.quantities.flatMap(({ name, unit }) => (name === 'peak' ? [] : [name, unit])),
  ]);

function lineOf({ parts, name, value }: Finding): string {
  const [{ markup, seriesNumber, stackLabel, reformat, imageNumber }] = parts as [MeasuredMarkup];
  const place = [
    seriesNumber !== null && `series ${seriesNumber}`,
    stackLabel,
    reformat,
    `image ${imageNumber}`,
  ];
  const subject = name.replace(/[:.]$/, '') || kinds[markup.kind].label;
  return `${subject}: ${value} (${place.filter(Boolean).join(', ')})`;
}

/**
 * By markup ID, in the order of the report. A finding is given its earlier value only where the reader gave both the
 * same name, no other has that name in either study, and both were measured in the same way. `priors` are earlier
 * than the study, latest first. What is not paired, and all on `others`, gets a line of its own with its date.
 */
export function quotesOf(
  own: MeasuredStudy,
  priors: readonly MeasuredStudy[],
  others: readonly MeasuredStudy[] = [],
): Record<string, Quote> {
  const current = findingsOf(own);
  const elsewhere = [...priors, ...others].map((study) => ({ ...study, findings: findingsOf(study) }));
  const quotes: Record<string, Quote> = {};
  const put = ({ parts, value }: Finding, line: string): void =>
    parts.forEach(
      ({ markup }, i) => (quotes[markup.id] = i === 0 && line ? { line, value } : { line: '', value: '' }),
    );

  for (const finding of current) {
    const prior = elsewhere
      .slice(0, priors.length)
      .find(({ findings }) => namesakes(finding, findings).length > 0);
    const [earlier, ...more] = prior ? namesakes(finding, prior.findings) : [];
    const isClear = finding.name !== '' && more.length === 0 && namesakes(finding, current).length === 1;
    if (prior && earlier && isClear && formOf(earlier) === formOf(finding)) {
      put(finding, `${lineOf(finding)}, previously ${earlier.value} on ${isoDate(prior.date)}`);
      put(earlier, '');
      quotes[earlier.parts[0]!.markup.id]!.value = earlier.value;
    } else put(finding, lineOf(finding));
  }
  for (const { date, findings } of elsewhere)
    for (const finding of findings.filter(({ parts }) => !(parts[0]!.markup.id in quotes)))
      put(
        finding,
        `On ${isoDate(date) ? `the study of ${isoDate(date)}` : 'an undated study'}, ${lineOf(finding)}`,
      );
  return quotes;
}
