import type { DataSet } from '../dicom/data-set';
import type { Frame, Range } from './frame';
import type { FrameAttributes } from './frame-attributes';
import { convertWindow } from './tones';

type Values = Pick<Frame, 'modalityTransform' | 'unit' | 'vois' | 'mapping' | 'notices'>;

const MACRO = 'RealWorldValueMappingSequence';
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

/**
 * PS3.3 C.7.6.16.2.11. Where an image's own values have no unit, its real-world value mapping takes the place of
 * the rescale. The windows are converted with it, so the picture stays the same.
 */
export function withValueMapping(frame: FrameAttributes, own: Values, signed: boolean): Values {
  const items = frame.items(MACRO);
  const [item] = items;
  if (!item || own.unit) return own;
  const code = item.item('MeasurementUnitsCodeSequence')?.string('CodeValue') ?? '';
  const { modalityTransform: replaced } = own;
  const hasRescale = replaced.kind === 'table' || replaced.slope !== 1 || replaced.intercept !== 0;
  if (NO_UNIT.includes(code) && hasRescale) return own;

  const range = mappedRange(item, signed);
  const slope = item.number('RealWorldValueSlope') ?? 0;
  const inPieces = items.some(
    (other) => mappedRange(other, signed).min > range.max || mappedRange(other, signed).max < range.min,
  );
  const windows = own.vois.filter((voi) => voi.kind === 'window');
  if (
    slope <= 0 ||
    inPieces ||
    replaced.kind === 'table' ||
    replaced.slope < 0 ||
    windows.length < own.vois.length
  )
    return { ...own, notices: ['Values have no unit: the real-world value mapping cannot be applied'] };
  const mapped = { kind: 'rescale', slope, intercept: item.number('RealWorldValueIntercept') ?? 0 } as const;
  return {
    modalityTransform: mapped,
    unit: NO_UNIT.includes(code) ? '' : code,
    vois: windows.map((window) => convertWindow(window, replaced, mapped)),
    mapping: { range, replaced },
  };
}
