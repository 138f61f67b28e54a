import type { DataSet } from '../../dicom/data-set';
import { readCode } from '../sr/code';

/** An X-ray dose report (TID 10011 for CT, TID 10001 for the rest) as a table of its irradiation events. */
export interface DoseTable {
  /** As the device states them. */
  totals: { label: string; value: string }[];
  columns: { heading: string; isNumber: boolean }[];
  rows: string[][];
  /** For each column, the sum of its events. There are several where doses must not be added together. */
  sums: string[][];
}

interface Unit {
  label: string;
  /** By the spellings that devices use, without their dots. */
  factors: Record<string, number>;
}

const unit = (label: string, factors: Record<string, number>): Unit => ({ label, factors });
const DOSE = unit('mGy', { mGy: 1, Gy: 1000, dGy: 100, cGy: 10, uGy: 0.001 });
const DLP = unit('mGy·cm', { mGycm: 1 });
const DAP = unit('Gy·cm²', { Gym2: 10_000, Gycm2: 1, dGycm2: 0.1, cGycm2: 0.01, mGycm2: 0.001, uGym2: 0.01 });
const SECONDS = unit('s', { s: 1, ms: 0.001 });
const MILLIMETRES = unit('mm', { mm: 1, cm: 10 });
const KILOVOLTS = unit('kV', { kV: 1 });
const MILLIAMPERES = unit('mA', { mA: 1 });

interface Column {
  label: string;
  /** The values of its concept's codes. */
  codes: string[];
  unit?: Unit;
  /** Its doses are summed, apart for each value of this concept. */
  sumBy?: string[];
}

const PHANTOM = ['113835'];
const PLANE = ['113764'];
const LATERALITY = ['G-C171', '272741003'];
const PROTOCOL: Column = { label: 'Protocol', codes: ['125203'] };
const KVP: Column = { label: 'Voltage', codes: ['113733'], unit: KILOVOLTS };
const CURRENT: Column = { label: 'Current', codes: ['113734'], unit: MILLIAMPERES };

const CT_COLUMNS: Column[] = [
  PROTOCOL,
  { label: 'Type', codes: ['113820'] },
  { label: 'Region', codes: ['123014'] },
  KVP,
  CURRENT,
  { label: 'Length', codes: ['113825'], unit: MILLIMETRES },
  { label: 'Phantom', codes: PHANTOM },
  { label: 'CTDIvol', codes: ['113830'], unit: DOSE },
  { label: 'DLP', codes: ['113838'], unit: DLP, sumBy: PHANTOM },
];

const PROJECTION_COLUMNS: Column[] = [
  PROTOCOL,
  { label: 'Type', codes: ['113721'] },
  { label: 'Plane', codes: PLANE },
  { label: 'Side', codes: LATERALITY },
  { label: 'View', codes: ['111031'] },
  KVP,
  CURRENT,
  { label: 'Thickness', codes: ['111633'], unit: MILLIMETRES },
  { label: 'DAP', codes: ['122130'], unit: DAP, sumBy: [] },
  { label: 'Dose at RP', codes: ['113738'], unit: DOSE, sumBy: PLANE },
  { label: 'Glandular dose', codes: ['111631'], unit: DOSE, sumBy: LATERALITY },
];

const TOTALS = new Map<string, [label: string, unit: Unit]>([
  ['113813', ['Total DLP', DLP]],
  ['113814', ['Effective dose', unit('mSv', { mSv: 1 })]],
  ['113722', ['Total DAP', DAP]],
  ['113725', ['Total dose at RP', DOSE]],
  ['113730', ['Fluoroscopy time', SECONDS]],
  ['111637', ['Glandular dose', DOSE]],
]);

const MOST_DEPTH = 4;
const conceptOf = (item: DataSet): string => readCode(item.item('ConceptNameCodeSequence'))?.value ?? '';

const find = (parent: DataSet, codes: readonly string[], depth = 0): DataSet[] =>
  parent
    .items('ContentSequence')
    .flatMap((item) =>
      codes.includes(conceptOf(item)) ? [item] : depth < MOST_DEPTH ? find(item, codes, depth + 1) : [],
    );

const wordsOf = (item: DataSet): string =>
  (readCode(item.item('ConceptCodeSequence'))?.meaning ?? item.string('TextValue')).replace(
    /^IEC (\w+) Dosimetry Phantom$|^(.+) Acquisition$|^Single Plane$/i,
    '$1$2',
  );

const wordsIn = (parent: DataSet, codes: readonly string[]): string =>
  [...new Set(find(parent, codes).map(wordsOf))].join(', ');

/** A number in the wanted unit; or as it is written, where its own unit is not known. */
function amountOf(item: DataSet, { factors }: Unit): number | string | undefined {
  const measured = item.item('MeasuredValueSequence');
  const value = measured?.number('NumericValue');
  if (value === undefined || !Number.isFinite(value)) return undefined;
  const stated = readCode(measured!.item('MeasurementUnitsCodeSequence'))?.value ?? '';
  const spelling = stated.replace(/[.*·]/g, '');
  return Object.hasOwn(factors, spelling) ? value * factors[spelling]! : `${value} ${stated || '(no unit)'}`;
}

const amountsIn = (event: DataSet, { codes, unit }: Column): (number | string)[] =>
  find(event, codes).flatMap((item) => amountOf(item, unit!) ?? []);

const isNumber = (amount: number | string): amount is number => typeof amount === 'number';
const format = (value: number): string => String(Number(value.toPrecision(6)));

function cellOf(event: DataSet, column: Column): string {
  if (!column.unit) return wordsIn(event, column.codes);
  const amounts = amountsIn(event, column);
  const numbers = amounts.filter(isNumber).sort((a, b) => a - b);
  if (numbers.length < amounts.length || column.sumBy)
    return amounts.map((amount) => (isNumber(amount) ? format(amount) : amount)).join(', ');
  // Each source or pulse may have a value of its own.
  return [...new Set([...numbers.slice(0, 1), ...numbers.slice(-1)].map(format))].join('–');
}

function sumsOf(events: readonly DataSet[], column: Column): string[] {
  if (!column.sumBy) return [];
  const sums = new Map<string, number>();
  for (const event of events)
    for (const amount of amountsIn(event, column)) {
      if (!isNumber(amount)) return ['Units differ'];
      const group = wordsIn(event, column.sumBy);
      sums.set(group, (sums.get(group) ?? 0) + amount);
    }
  return [...sums].map(([group, sum]) => (sums.size > 1 ? `${group || 'Not stated'} ` : '') + format(sum));
}

function totalsOf(accumulated: DataSet): DoseTable['totals'] {
  return accumulated.items('ContentSequence').flatMap((item) => {
    const [label, wanted] = TOTALS.get(conceptOf(item)) ?? [];
    const amount = wanted && amountOf(item, wanted);
    if (amount === undefined) return [];
    return {
      label: [label, wordsIn(accumulated, PLANE), wordsIn(item, LATERALITY)].filter(Boolean).join(', '),
      value: isNumber(amount) ? `${format(amount)} ${wanted!.label}` : amount,
    };
  });
}

/** Undefined for any other document. */
export function readDose(document: DataSet): DoseTable | undefined {
  if (conceptOf(document) !== '113701') return undefined;
  const named = (...codes: string[]): DataSet[] =>
    document.items('ContentSequence').filter((item) => codes.includes(conceptOf(item)));
  const scans = named('113819');
  const events = scans.length > 0 ? scans : named('113706');
  const totals = named('113811', '113702').flatMap(totalsOf);
  if (events.length + totals.length === 0) return undefined;
  const columns = (scans.length > 0 ? CT_COLUMNS : PROJECTION_COLUMNS)
    .map((column) => ({ ...column, cells: events.map((event) => cellOf(event, column)) }))
    .filter(({ cells }) => cells.some(Boolean));
  return {
    totals,
    columns: columns.map(({ label, unit }) => ({
      heading: unit ? `${label} (${unit.label})` : label,
      isNumber: unit !== undefined,
    })),
    rows: events.map((_, i) => columns.map(({ cells }) => cells[i]!)),
    sums: columns.map((column) => sumsOf(events, column)),
  };
}
