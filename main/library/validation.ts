import type { Change } from '#app/dicom/change-records';
import type { DataSet } from '#app/dicom/data-set';
import { groupOf, isPrivate, tagOf, type Keyword, type Tag } from '#app/dicom/dictionary';
import { MAX_UID_LENGTH } from '#app/dicom/uid';
import { maxValueLength } from '#app/dicom/vr';
import type { Policy } from './conflicts';
import { derivedUid, isNonPatient, shortValue } from './description';
import type { Announcement, Outcome } from './outcome';
import { requiredAttributes } from './required-attributes';

type Rejection = Extract<Outcome, { kind: 'rejected' }>;
export type Repair = Pick<Change, 'values' | 'dropped'> & { fitsClass: boolean };
export type Verdict = { kind: 'valid' } | ({ kind: 'repair' } & Repair) | Rejection;

interface Fault {
  keyword: Keyword;
  problem: string;
}

function faultsAmong(dataSet: DataSet, keywords: readonly Keyword[]): Fault[] {
  return [...new Set(keywords)].flatMap((keyword) => {
    const element = dataSet.element(keyword);
    if (!element) return [{ keyword, problem: 'is missing' }];
    const limit = keyword.endsWith('UID') ? MAX_UID_LENGTH : maxValueLength[element.vr];
    const values = limit && element.length < 65_536 ? dataSet.strings(keyword) : undefined;
    if (element.length === 0 || values?.length === 0) return [{ keyword, problem: 'is empty' }];
    const tooLong = limit && (!values || values.some((value) => value.length > limit));
    return tooLong ? [{ keyword, problem: `is longer than ${limit} characters` }] : [];
  });
}

function reject(faults: Fault[]): Rejection {
  const reason = `${faults.map(({ keyword, problem }) => `${keyword} ${problem}`).join('; ')}.`;
  return {
    kind: 'rejected',
    cause: 'invalid',
    reason,
    offending: faults.map(({ keyword }) => tagOf(keyword)),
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
  policy: Policy,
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
  const faults = [...identity, ...faultsAmong(dataSet, requiredAttributes(sopClassUid, floatPixels))];
  if (policy.validation === 'strict') return faults.length > 0 ? reject(faults) : { kind: 'valid' };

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
  if (faults.length === 0 && dropped.length === 0) return { kind: 'valid' };
  return { kind: 'repair', values, dropped, fitsClass: faults.every(({ keyword }) => known[keyword]) };
}
