import type { Change } from '#app/dicom/change-records';
import type { DataSet } from '#app/dicom/data-set';
import { groupOf, isPrivate, lookUp, tagOf, type Keyword, type Tag } from '#app/dicom/dictionary';
import { MAX_UID_LENGTH } from '#app/dicom/uid';
import { maxValueLength } from '#app/dicom/vr';
import type { Policy } from './conflicts';
import { derivedUid, isNonPatient, shortValue } from './description';
import type { Announcement, Rejection } from './outcome';
import { requiredAttributes, type Requirements } from './required-attributes';

export type ValidationPolicy = Pick<Policy, 'validation' | 'repairDefaults'>;
export type Repair = Pick<Change, 'values' | 'dropped'> & { fitsClass: boolean };
export type Verdict = { kind: 'valid' } | ({ kind: 'repair' } & Repair) | Rejection;

interface Fault {
  keyword: Keyword;
  problem: string;
  /** The sequences around it, outermost first. */
  within?: Keyword[];
}

const MOST_FAULTS_NAMED = 20;

function faultsAmong(dataSet: DataSet, keywords: readonly Keyword[]): Fault[] {
  return [...new Set(keywords)].flatMap((keyword) => {
    const element = dataSet.element(keyword);
    if (!element) return [{ keyword, problem: 'is missing' }];
    const limit = keyword.endsWith('UID') ? MAX_UID_LENGTH : maxValueLength[element.vr];
    const values = limit && element.length < 65_536 ? dataSet.strings(keyword) : undefined;
    if (element.length === 0 || element.items?.length === 0 || values?.length === 0)
      return [{ keyword, problem: 'is empty' }];
    const tooLong = limit && (!values || values.some((value) => value.length > limit));
    return tooLong ? [{ keyword, problem: `is longer than ${limit} characters` }] : [];
  });
}

/** A fault that many items of a sequence share is given once. */
function faultsWithin(dataSet: DataSet, { sequences }: Requirements, path: Keyword[] = []): Fault[] {
  const faults = new Map<string, Fault>();
  for (const { tag, items } of dataSet.elements) {
    const keyword = items && lookUp(tag)?.keyword;
    const demands = keyword && sequences.get(keyword);
    if (!demands) continue;
    const within = [...path, keyword];
    for (const item of items) {
      const own = faultsAmong(item, demands.keywords).map((fault) => ({ ...fault, within }));
      for (const fault of [...own, ...faultsWithin(item, demands, within)]) faults.set(wording(fault), fault);
    }
  }
  return [...faults.values()];
}

const wording = ({ keyword, problem, within = [] }: Fault): string =>
  `${[...within, keyword].join(' > ')} ${problem}`;

function reject(faults: Fault[]): Rejection {
  const named = faults.slice(0, MOST_FAULTS_NAMED);
  const more = faults.length > named.length ? `; and ${faults.length - named.length} more` : '';
  return {
    kind: 'rejected',
    cause: 'invalid',
    reason: `${named.map(wording).join('; ')}${more}.`,
    offending: [...new Set(named.map(({ keyword, within }) => tagOf(within?.[0] ?? keyword)))],
  };
}

/** Groups that PS3.5 7.1 and 7.8.1 keep out of data sets, and private elements that no creator claims. */
function illegalTags(dataSet: DataSet): Tag[] {
  const isOrphan = (tag: Tag): boolean =>
    isPrivate(tag) &&
    (tag & 0xffff) >= 0x1000 &&
    !dataSet.has(groupOf(tag) * 0x10000 + ((tag & 0xff00) >> 8));
  return dataSet.elements
    .map(({ tag }) => tag)
    .filter((tag) => [0, 1, 2, 3, 5, 7, 0xffff].includes(groupOf(tag)) || isOrphan(tag));
}

/** New UIDs derive from what identifies the study or series, so that its other objects get the same ones. */
function replacementUids(
  dataSet: DataSet,
  checksum: string,
  faults: Fault[],
): Partial<Record<Keyword, string>> {
  const read = (...keywords: Keyword[]): string[] => keywords.map((keyword) => shortValue(dataSet, keyword));
  const study = read(
    'StudyInstanceUID',
    'PatientName',
    'PatientID',
    'PatientBirthDate',
    'StudyDate',
    'StudyID',
    'AccessionNumber',
  );
  const series = [...study, ...read('SeriesInstanceUID', 'SeriesNumber', 'Modality')];
  const uids: Partial<Record<Keyword, string>> = {
    StudyInstanceUID: derivedUid(...study),
    SeriesInstanceUID: derivedUid(...series),
    SOPInstanceUID: derivedUid(...series, ...read('SOPInstanceUID', 'InstanceNumber'), checksum),
  };
  return Object.fromEntries(
    faults.flatMap(({ keyword }) => (uids[keyword] ? [[keyword, uids[keyword]]] : [])),
  );
}

export function validate(
  dataSet: DataSet,
  checksum: string,
  policy: ValidationPolicy,
  announcement?: Announcement,
): Verdict {
  if (policy.validation === 'off') return { kind: 'valid' };
  const sopClassUid = shortValue(dataSet, 'SOPClassUID') || (announcement?.sopClassUid ?? '');
  const hierarchy: Keyword[] = isNonPatient(sopClassUid) ? [] : ['StudyInstanceUID', 'SeriesInstanceUID'];
  const identity = faultsAmong(dataSet, ['SOPClassUID', 'SOPInstanceUID', ...hierarchy]);

  const announced: Partial<Record<Keyword, string>> = announcement
    ? { SOPClassUID: announcement.sopClassUid, SOPInstanceUID: announcement.sopInstanceUid }
    : {};
  const disagreements = (Object.keys(announced) as Keyword[])
    .filter(
      (keyword) =>
        !identity.some((fault) => fault.keyword === keyword) &&
        dataSet.string(keyword) !== announced[keyword],
    )
    .map((keyword) => ({ keyword, problem: 'differs from the one in the command' }));
  if (disagreements.length > 0) return reject(disagreements);
  if (policy.validation === 'identity') return identity.length > 0 ? reject(identity) : { kind: 'valid' };

  const floatPixels = dataSet.has('FloatPixelData') || dataSet.has('DoubleFloatPixelData');
  const demands = requiredAttributes(sopClassUid, floatPixels);
  const faults = faultsAmong(dataSet, [...identity.map(({ keyword }) => keyword), ...demands.keywords]);
  const nested = faultsWithin(dataSet, demands);
  const fits = faults.length + nested.length === 0;
  if (policy.validation === 'strict') return fits ? { kind: 'valid' } : reject([...faults, ...nested]);

  const known: Partial<Record<Keyword, string>> = {
    ...policy.repairDefaults,
    ...replacementUids(dataSet, checksum, identity),
    ...announced,
  };
  const beyondRepair = identity.filter(({ keyword }) => !known[keyword]);
  if (beyondRepair.length > 0) return reject(beyondRepair);
  const values = Object.fromEntries(
    faults.flatMap(({ keyword }) => (known[keyword] ? [[keyword, known[keyword]]] : [])),
  );
  const dropped = illegalTags(dataSet);
  if (fits && dropped.length === 0) return { kind: 'valid' };
  return {
    kind: 'repair',
    values,
    dropped,
    fitsClass: nested.length === 0 && faults.every(({ keyword }) => known[keyword]),
  };
}
