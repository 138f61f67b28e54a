import type { DataSet } from '../dicom/data-set';
import type { Frame, Range, ValueMap, ValuePiece } from './frame';
import type { FrameAttributes } from './frame-attributes';
import { convertWindow } from './tones';

type Values = Pick<Frame, 'modalityTransform' | 'unit' | 'vois' | 'mapping' | 'valueMap' | 'notices'>;

const MACRO = 'RealWorldValueMappingSequence';
const MAX_PIECES = 256;
const NO_UNIT = ['', '1'];

function mappedRange(item: DataSet, signed: boolean): Range {
  const [min = -Infinity, max = Infinity] = (['First', 'Last'] as const).map((end) => {
    const word = item.number(`RealWorldValue${end}ValueMapped`);
    // The VR, US or SS, is often the wrong one.
    const stored = word === undefined ? undefined : signed ? (word << 16) >> 16 : word & 0xffff;
    return item.number(`DoubleFloatRealWorldValue${end}ValueMapped`) ?? stored;
  });
  return { min, max };
}

const unitIn = (item: DataSet): string =>
  item.item('MeasurementUnitsCodeSequence')?.string('CodeValue') ?? '';

function readPiece(item: DataSet, signed: boolean): ValuePiece | undefined {
  const range = mappedRange(item, signed);
  const slope = item.number('RealWorldValueSlope');
  if (slope) return { ...range, slope, intercept: item.number('RealWorldValueIntercept') ?? 0 };
  const table = Float64Array.from(item.numbers('RealWorldValueLUTData'));
  return table.length === range.max - range.min + 1 ? { ...range, table } : undefined;
}

/** Undefined for a stored value that no piece covers. */
export function mapValue({ pieces }: ValueMap, stored: number): number | undefined {
  const piece = pieces.find(({ min, max }) => stored >= min && stored <= max);
  return (
    piece && ('table' in piece ? piece.table[stored - piece.min] : stored * piece.slope + piece.intercept)
  );
}

/**
 * PS3.3 C.7.6.16.2.11. Where an image's own values have no unit, its real-world value mapping takes the place of
 * the rescale. The windows are converted with it, so the picture stays the same. Where they cannot be, the mapping
 * is kept beside the rescale.
 */
export function withValueMapping(frame: FrameAttributes, own: Values, signed: boolean): Values {
  const items = frame.items(MACRO);
  const [item] = items;
  if (!item || own.unit) return own;
  const code = unitIn(item);
  const { modalityTransform: replaced } = own;
  const hasRescale = replaced.kind === 'table' || replaced.slope !== 1 || replaced.intercept !== 0;
  if (NO_UNIT.includes(code) && hasRescale) return own;

  const first = readPiece(item, signed);
  if (!first)
    return { ...own, notices: ['Values have no unit: the real-world value mapping cannot be applied'] };
  const { min, max } = first;
  // An item over the same stored values is another quantity, not another piece.
  const others = items
    .slice(1, MAX_PIECES)
    .flatMap((other) => (unitIn(other) === code && readPiece(other, signed)) || [])
    .filter((other) => other.min > max || other.max < min);
  const unit = NO_UNIT.includes(code) ? '' : code;
  const windows = own.vois.filter((voi) => voi.kind === 'window');
  const rises = 'slope' in first && first.slope > 0 && replaced.kind === 'rescale' && replaced.slope > 0;
  if (!rises || others.length > 0 || windows.length < own.vois.length)
    return { ...own, valueMap: { unit, pieces: [first, ...others] } };
  const mapped = { kind: 'rescale', slope: first.slope, intercept: first.intercept } as const;
  return {
    modalityTransform: mapped,
    unit,
    vois: windows.map((window) => convertWindow(window, replaced, mapped)),
    mapping: { range: { min, max }, replaced },
  };
}
