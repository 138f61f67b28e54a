import type { DataSet } from '../../dicom/data-set';
import { formatDate, formatPersonName, formatTime, normalizeDate, normalizeTime } from '../../dicom/format';
import { readPrivate } from '../../dicom/private-block';
import { KeptWindow } from '../kept-window';
import { readCode, type Code } from './code';
import { readHierarchy } from './references';

export const MAX_ITEMS = 200_000;
export const MAX_DEPTH = 48;

export interface Reference {
  sopClassUid: string;
  uid: string;
  frames: number[];
  /** The presentation state to show it with, or empty. */
  stateUid: string;
  /** Of an image that was marked in Viewbox. */
  window?: KeptWindow | undefined;
}

/** PS3.3 C.18.6 and C.18.9. */
export interface Coordinates {
  /** The graphic type. */
  type: string;
  /** Columns and rows, or with a frame of reference the patient's x, y and z. */
  data: number[];
  frameOfReference?: string;
}

export interface ContentItem {
  /** Its position, as by-reference items give it: `1.3.2`. */
  id: string;
  relationship: string;
  /** The value type, or `REFERENCE` for a by-reference item. */
  type: string;
  name?: Code | undefined;
  /** The value in words. */
  text: string;
  observedAt: string;
  code?: Code | undefined;
  reference?: Reference | undefined;
  coordinates?: Coordinates;
  /** The position that a by-reference item points to. It is never followed here, so a cycle is harmless. */
  target?: string;
  /** Of a table. */
  rows?: string[][];
  children: ContentItem[];
}

export interface StructuredReport {
  root: ContentItem;
  items: ReadonlyMap<string, ContentItem>;
  /** Whether content was left out at `MAX_ITEMS` or `MAX_DEPTH`. */
  truncated: boolean;
}

/** A DT as a date and time. An offset from UTC is kept as written. */
function formatDateTime(text: string): string {
  const [, date = '', time = '', offset = ''] = /^(\d{8})([\d.]*)([+-]\d{4})?$/.exec(text) ?? [];
  if (!normalizeDate(date)) return text;
  return [formatDate(date), time && formatTime(time), offset && `UTC${offset}`].filter(Boolean).join(' ');
}

/** A UCUM code reads better than its meaning unless it has brackets, as `[hnsf'U]` does. */
function unitText(unit: Code | undefined): string {
  if (!unit || unit.value === '1') return '';
  if (unit.scheme !== 'UCUM')
    return unit.meaning === unit.value ? unit.value : `${unit.value} (${unit.meaning})`;
  if (/[[{]/.test(unit.value)) return unit.meaning;
  return unit.value
    .replace(/(?<=m)2\b/g, '²')
    .replace(/(?<=m)3\b/g, '³')
    .replaceAll('.', '·');
}

function numberText(item: DataSet): string {
  const measured = item.item('MeasuredValueSequence');
  const qualifier = readCode(item.item('NumericValueQualifierCodeSequence'))?.meaning;
  const value = measured?.strings('NumericValue').join(', ') || measured?.string('FloatingPointValue');
  if (!value) return qualifier ?? 'No value';
  const unit = unitText(readCode(measured!.item('MeasurementUnitsCodeSequence')));
  return [value, unit, qualifier && `(${qualifier})`].filter(Boolean).join(' ');
}

const POINTS_SHOWN = 5;

function coordinatesText(item: DataSet, dimensions: number): string {
  const values = item.numbers('GraphicData');
  const count = Math.floor(values.length / dimensions);
  const points = Array.from({ length: Math.min(count, POINTS_SHOWN) }, (_, i) => {
    const point = values.slice(i * dimensions, (i + 1) * dimensions);
    return `(${point.map((value) => Number(value.toFixed(2))).join(', ')})`;
  });
  const rest = count > POINTS_SHOWN ? ` and ${count - POINTS_SHOWN} more` : '';
  const unit = dimensions === 3 ? ' mm' : '';
  return `${item.string('GraphicType').toLowerCase()} at ${points.join(' ')}${unit}${rest}`;
}

const readCoordinates = (item: DataSet): Coordinates => ({
  type: item.string('GraphicType'),
  data: item.numbers('GraphicData'),
});

function timesText(item: DataSet): string {
  const times = [
    ...item.strings('ReferencedSamplePositions').map((position) => `sample ${position}`),
    ...item.numbers('ReferencedTimeOffsets').map((offset) => `${offset} s`),
    ...item.strings('ReferencedDateTime').map(formatDateTime),
  ];
  return `${item.string('TemporalRangeType').toLowerCase()} at ${times.join(', ')}`;
}

function readReference(item: DataSet): Reference | undefined {
  const sop = item.item('ReferencedSOPSequence');
  return (
    sop && {
      sopClassUid: sop.string('ReferencedSOPClassUID'),
      uid: sop.string('ReferencedSOPInstanceUID'),
      frames: sop.numbers('ReferencedFrameNumber').filter((frame) => Number.isInteger(frame) && frame > 0),
      stateUid: sop.item('ReferencedSOPSequence')?.string('ReferencedSOPInstanceUID') ?? '',
      window: readPrivate(sop, 'window', KeptWindow),
    }
  );
}

const MAX_CELLS = 100_000;

/** PS3.3 C.18.10: an item holds one cell, or a whole row or column. */
function readTable(item: DataSet): Pick<ContentItem, 'text' | 'rows'> {
  const table = item.item('TabulatedValuesSequence');
  const [height = 0, width = 0] = [table?.number('NumberOfTableRows'), table?.number('NumberOfTableColumns')];
  if (!table || height < 1 || width < 1) return { text: 'An empty table' };
  if (height * width > MAX_CELLS) return { text: `A table of ${height} by ${width}, too large to show` };
  const rows = Array.from({ length: height + 1 }, () => new Array<string>(width + 1).fill(''));
  const put = (row: number, column: number, text: string): void => {
    if (rows[row]?.[column] !== undefined) rows[row][column] = text;
  };
  const unitIn = (holder: DataSet): string => unitText(readCode(holder.item('MeasurementUnitsCodeSequence')));
  const heading = (definition: DataSet): string =>
    [readCode(definition.item('ConceptNameCodeSequence'))?.meaning, unitIn(definition)]
      .filter(Boolean)
      .join(', ');
  for (const row of table.items('TableRowDefinitionSequence'))
    put(row.number('TableRowNumber') ?? 1, 0, heading(row));
  for (const column of table.items('TableColumnDefinitionSequence'))
    put(0, column.number('TableColumnNumber') ?? 1, heading(column));
  for (const cell of table.items('CellValuesSequence')) {
    const [row, column] = [cell.number('TableRowNumber'), cell.number('TableColumnNumber')];
    // The Selector … Value attributes, one for each VR.
    const held = cell.elements.find(({ tag }) => tag >= 0x0072_005e && tag <= 0x0072_0083);
    const codes = held?.items ?? cell.items('ConceptCodeSequence');
    const values =
      held && !held.items ? cell.strings(held.tag) : codes.map((code) => readCode(code)!.meaning);
    if (cell.has('ReferencedContentItemIdentifier'))
      values.push(`See item ${cell.numbers('ReferencedContentItemIdentifier').join('.')}`);
    values.forEach((value, i) => put(row ?? i + 1, column ?? i + 1, `${value} ${unitIn(cell)}`.trim()));
  }
  return { text: '', rows };
}

function readValue(item: DataSet, type: string): Partial<ContentItem> {
  switch (type) {
    case 'CONTAINER':
      return {};
    case 'TEXT':
      return { text: item.string('TextValue').replace(/\r\n|\n\r|[\r\f]/g, '\n') };
    case 'CODE': {
      const code = readCode(item.item('ConceptCodeSequence'));
      return { code, text: code?.meaning ?? '' };
    }
    case 'NUM':
      return { text: numberText(item) };
    case 'PNAME':
      return { text: formatPersonName(item.string('PersonName')) };
    case 'DATE':
      return { text: formatDate(item.string('Date')) };
    case 'TIME':
      return {
        text: normalizeTime(item.string('Time')).replace(/\d\d(?=\d)/g, '$&:') || item.string('Time'),
      };
    case 'DATETIME':
      return { text: formatDateTime(item.string('DateTime')) };
    case 'UIDREF':
      return { text: item.string('UID') };
    case 'IMAGE':
    case 'COMPOSITE':
    case 'WAVEFORM':
      return { reference: readReference(item) };
    case 'SCOORD':
      return { text: coordinatesText(item, 2), coordinates: readCoordinates(item) };
    case 'SCOORD3D':
      return {
        text: coordinatesText(item, 3),
        coordinates: {
          ...readCoordinates(item),
          frameOfReference: item.string('ReferencedFrameOfReferenceUID'),
        },
      };
    case 'TCOORD':
      return { text: timesText(item) };
    case 'TABLE':
      return readTable(item);
    case 'REFERENCE':
      return { target: item.numbers('ReferencedContentItemIdentifier').join('.') };
    default:
      return { text: `A value of ${type ? `type ${type}` : 'no stated type'}, which cannot be shown` };
  }
}

/** The content tree of any SR, key object selections included. */
export function readReport(dataSet: DataSet): StructuredReport {
  const items = new Map<string, ContentItem>();
  let truncated = false;
  const read = (source: DataSet, id: string, depth: number): ContentItem => {
    const type = source.has('ReferencedContentItemIdentifier')
      ? 'REFERENCE'
      : source.string('ValueType') || (source.has('ContentSequence') ? 'CONTAINER' : '');
    const item: ContentItem = {
      id,
      type,
      relationship: source.string('RelationshipType'),
      name: readCode(source.item('ConceptNameCodeSequence')),
      text: '',
      observedAt: formatDateTime(source.string('ObservationDateTime')),
      children: [],
      ...readValue(source, type),
    };
    items.set(id, item);
    for (const [i, child] of source.items('ContentSequence').entries()) {
      if (depth >= MAX_DEPTH || items.size >= MAX_ITEMS) {
        truncated = true;
        break;
      }
      item.children.push(read(child, `${id}.${i + 1}`, depth + 1));
    }
    return item;
  };
  const root = read(dataSet, '1', 0);
  return { root, items, truncated };
}

export interface ReportStatus {
  /** Such as `Final`, or `Partial, unverified`. Empty for a document that has no flags. */
  summary: string;
  complete: boolean;
  verified: boolean;
  verifiers: string[];
  predecessors: string[];
}

const STAGES = new Map([
  ['FINAL, COMPLETE, VERIFIED', 'Final'],
  ['PRELIMINARY, COMPLETE, UNVERIFIED', 'Preliminary'],
]);

export function readStatus(dataSet: DataSet): ReportStatus {
  const flags = (['PreliminaryFlag', 'CompletionFlag', 'VerificationFlag'] as const).map((flag) =>
    dataSet.string(flag),
  );
  const words = flags.filter(Boolean).join(', ');
  return {
    summary: STAGES.get(words) ?? words.slice(0, 1) + words.slice(1).toLowerCase(),
    complete: flags.includes('COMPLETE'),
    verified: flags.includes('VERIFIED'),
    verifiers: dataSet
      .items('VerifyingObserverSequence')
      .map((observer) =>
        [
          formatPersonName(observer.string('VerifyingObserverName')),
          observer.string('VerifyingOrganization'),
          formatDateTime(observer.string('VerificationDateTime')),
        ]
          .filter(Boolean)
          .join(' · '),
      ),
    predecessors: readHierarchy(dataSet.items('PredecessorDocumentsSequence')).map(({ uid }) => uid),
  };
}

/** When a report was last verified, in milliseconds since 1970. A time without a zone is taken as local. */
export function verifiedAt(dataSet: DataSet): number | undefined {
  if (dataSet.string('VerificationFlag') !== 'VERIFIED') return undefined;
  const moments = dataSet.items('VerifyingObserverSequence').flatMap((observer) => {
    const [, year, month, day, hour = '23', minute = '59', second = '59', zone = ''] =
      /^(\d{4})(\d\d)(\d\d)(\d\d)?(\d\d)?(\d\d)?(?:\.\d+)?([+-]\d{4})?$/.exec(
        observer.string('VerificationDateTime'),
      ) ?? [];
    return Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}${zone}`) || [];
  });
  return moments.length > 0 ? Math.max(...moments) : undefined;
}
