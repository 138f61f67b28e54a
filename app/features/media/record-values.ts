import { copyValue } from '../../dicom/copy-value';
import type { DataSet } from '../../dicom/data-set';
import { isPrivate, standardVr, tagOf, type Keyword } from '../../dicom/dictionary';
import { textFault } from '../../dicom/encode-value';
import { normalizeDate, normalizeTime } from '../../dicom/format';
import { maxValueLength } from '../../dicom/vr';
import type { Attributes, Value } from '../../dicom/write-data-set';
import { recordKeys, type RecordKeys, type RecordType } from './record-types';

export type RecordValues = Partial<Record<Keyword, Value>>;

/** Where an enhanced image keeps a key, within its shared functional groups. */
const macros: Partial<Record<Keyword, Keyword>> = {
  ImagePositionPatient: 'PlanePositionSequence',
  ImageOrientationPatient: 'PlaneOrientationSequence',
  PixelSpacing: 'PixelMeasuresSequence',
};

function publicPart(item: DataSet): Attributes {
  const kept = item.elements.filter(
    ({ tag }) => !isPrivate(tag) && (tag & 0xffff) !== 0 && tag !== tagOf('SpecificCharacterSet'),
  );
  return Object.fromEntries(
    kept.map(({ tag, items }) => [
      tag,
      items ? { vr: 'SQ', value: items.map(publicPart) } : copyValue(item, tag),
    ]),
  );
}

const unlessEmpty = (items: Attributes[]): Value | undefined => (items.length > 0 ? items : undefined);

/** The keys that are not plain copies. */
const derived: Partial<Record<Keyword, (dataSet: DataSet) => Value | undefined>> = {
  BlendingSequence: (dataSet) =>
    unlessEmpty(
      dataSet.items('BlendingSequence').map((item) => ({
        StudyInstanceUID: copyValue(item, 'StudyInstanceUID'),
        ReferencedSeriesSequence: item.items('ReferencedSeriesSequence').map(publicPart),
      })),
    ),
  ContentSequence: (dataSet) =>
    unlessEmpty(
      dataSet
        .items('ContentSequence')
        .filter((item) => item.string('RelationshipType') === 'HAS CONCEPT MOD')
        .map(publicPart),
    ),
  // The record lists the instances themselves, without the studies and series around them.
  ReferencedImageEvidenceSequence: (dataSet) =>
    unlessEmpty(
      dataSet
        .items('ReferencedImageEvidenceSequence')
        .flatMap((study) => study.items('ReferencedSeriesSequence'))
        .flatMap((series) => series.items('ReferencedSOPSequence'))
        .map(publicPart),
    ),
  VerificationDateTime: (dataSet) => {
    const times = dataSet
      .items('VerifyingObserverSequence')
      .map((item) => item.string('VerificationDateTime'));
    const latest = dataSet.string('VerificationFlag') === 'VERIFIED' && times.sort().at(-1);
    return latest ? { value: latest, copied: true } : undefined;
  },
};

function valueOf(dataSet: DataSet, keyword: Keyword): Value | undefined {
  if (derived[keyword]) return derived[keyword](dataSet);
  const shared = dataSet.item('SharedFunctionalGroupsSequence');
  const macro = macros[keyword];
  const inShared = macro ? shared?.item(macro) : keyword === 'ReferencedImageSequence' ? shared : undefined;
  const holder = dataSet.has(keyword) ? dataSet : inShared;
  if (!holder?.has(keyword)) return undefined;
  const vr = standardVr(tagOf(keyword));
  if (vr === 'SQ') return unlessEmpty(holder.items(keyword).map(publicPart));
  const text = holder.string(keyword);
  if (text === '') return undefined;
  // A malformed date, time or number counts as none, so that the directory stays valid.
  if (vr === 'DA') return normalizeDate(text) || undefined;
  if (vr === 'TM') return textFault(text, vr) ? normalizeTime(text) || undefined : text;
  if (vr === 'IS') return textFault(text, vr) ? undefined : text;
  // A patient ID or accession number is never shortened: it might become another's.
  if (vr === 'CS' || ((vr === 'SH' || vr === 'LO') && !['PatientID', 'AccessionNumber'].includes(keyword))) {
    const legal = vr === 'CS' ? text.toUpperCase().replace(/[^A-Z0-9 \\]/g, '_') : text;
    const values = legal.split('\\').map((one) => [...one].slice(0, maxValueLength[vr]).join(''));
    return { vr, value: values.join('\\'), copied: true };
  }
  return copyValue(holder, keyword);
}

/** The keys of a record that the object has values for, and its empty type 2 keys. */
export function recordValues(dataSet: DataSet, type: RecordType): RecordValues {
  const keys: RecordKeys = recordKeys[type];
  const values: RecordValues = {};
  for (const keyword of keys[2] ?? []) values[keyword] = [];
  for (const keyword of Object.values(keys).flat() as Keyword[]) {
    const value = valueOf(dataSet, keyword);
    if (value !== undefined) values[keyword] = value;
  }
  return values;
}

const moments: [Keyword, Keyword][] = [
  ['StudyDate', 'StudyTime'],
  ['SeriesDate', 'SeriesTime'],
  ['AcquisitionDate', 'AcquisitionTime'],
  ['ContentDate', 'ContentTime'],
  ['InstanceCreationDate', 'InstanceCreationTime'],
];

/** Each moment that the object names, as `YYYYMMDDHHMMSS`. One with no time ends in `~`, and sorts last in its day. */
export function momentsOf(dataSet: DataSet): string[] {
  return moments.flatMap(([dateKey, timeKey]) => {
    const date = normalizeDate(dataSet.string(dateKey));
    return date ? [date + (normalizeTime(dataSet.string(timeKey)) || '~')] : [];
  });
}
