import { readdir, realpath, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { PLACEHOLDER } from '#app/contract/studies';
import { readInNamedSet } from '#app/dicom/character-sets';
import type { DataSet } from '#app/dicom/data-set';
import type { DicomFile } from '#app/dicom/parse-file';
import { listedRecords } from '#app/discs/read-directory';
import type { Archive } from '../../base/files/archive';
import type { Identity } from '../../base/files/identify';
import { codeOf, explain } from '../../base/files/system-errors';
import type { ZipEntry } from '../../base/files/zip';
import {
  derivedUid,
  indexedKeywords,
  patientKeywords,
  shortValue,
  type Level,
  type Values,
} from '../description';
import { NameFinder } from './names';

export const MISSING = 'The DICOMDIR lists it, but it is missing.';
export const OUTSIDE = 'It leads outside the folder of the DICOMDIR.';
export const NOT_ORDINARY = 'It is not an ordinary file.';
const MEDIA_STORAGE_DIRECTORY = '1.2.840.10008.1.3.10';

/** What a DICOMDIR says of an object. The objects of one study or series share its values. */
export interface ListedObject {
  fileId: string[];
  study: Values<'study'>;
  series: Values<'series'>;
  /** Empty where the record has none. */
  uid: string;
  identity: Identity | undefined;
  /** Whether sound offsets lead from its patient's record to it. */
  placed: boolean;
}

/** Where a listed file is, under the name to show, or why it cannot be read. */
export type FileLocation = { name: string } & ({ path: string } | { entry: ZipEntry } | { fault: string });
export type Locator = (fileId: readonly string[]) => Promise<FileLocation>;

export function isDicomdir({ meta, dataSet }: DicomFile): boolean {
  return (
    meta?.string('MediaStorageSOPClassUID') === MEDIA_STORAGE_DIRECTORY ||
    dataSet.element('DirectoryRecordSequence') !== undefined
  );
}

export function recordValues<L extends Level>(level: L, record?: DataSet): Values<L> {
  return Object.fromEntries(
    indexedKeywords[level].map((keyword) => [keyword, record ? shortValue(record, keyword) : '']),
  ) as Values<L>;
}

/** Each record declares its own set. */
export function readDirectoryAs(dataSet: DataSet, characterSet: string): void {
  for (const record of dataSet.items('DirectoryRecordSequence')) readInNamedSet(record, characterSet);
}

/** `name` tells this DICOMDIR's records from another's, where they lack UIDs. */
export function listedObjects({ dataSet }: DicomFile, name: string): ListedObject[] {
  const studies = new Map<DataSet | undefined, Values<'study'>>();
  const allSeries = new Map<DataSet | undefined, Values<'series'>>();
  const standIn = (...parts: (string | number)[]): string =>
    PLACEHOLDER + derivedUid(name, ...parts.map(String));
  return listedRecords(dataSet).map(({ record, fileId, placed, ...above }) => {
    const studyRecord = above.study ?? above.patient;
    let study = studies.get(studyRecord);
    if (!study) {
      studies.set(studyRecord, (study = recordValues('study', above.study)));
      if (above.patient)
        for (const keyword of patientKeywords) study[keyword] = shortValue(above.patient, keyword);
      study.StudyInstanceUID ||= standIn('study', studies.size);
    }
    let series = allSeries.get(above.series ?? studyRecord);
    if (!series) {
      allSeries.set(above.series ?? studyRecord, (series = recordValues('series', above.series)));
      series.SeriesInstanceUID ||= standIn('series', allSeries.size);
    }
    const uid = shortValue(record, 'ReferencedSOPInstanceUIDInFile');
    const studyUid = study.StudyInstanceUID;
    const identity = uid && !studyUid.startsWith(PLACEHOLDER) ? { studyUid, uid } : undefined;
    return { fileId, study, series, uid, identity, placed };
  });
}

export function isWithin(root: string, path: string): boolean {
  const within = relative(root, path);
  return within.split(sep)[0] !== '..' && !isAbsolute(within);
}

const climbs = (fileId: readonly string[]): boolean => fileId.includes('..') || /^[a-z]:$/i.test(fileId[0]!);

/** Finds the files of the DICOMDIR at this path, as they are named on this disk. */
export async function folderLocator(dicomdirPath: string): Promise<Locator> {
  const shown = dirname(dicomdirPath);
  const root = await realpath(shown);
  const real = async (parts: string[]): Promise<string> => {
    const path = await realpath(join(root, ...parts));
    if (!isWithin(root, path)) throw new Error(OUTSIDE);
    return path;
  };
  const finder = new NameFinder(async (folder) => readdir(await real(folder)));
  return async (fileId) => {
    let name = `${shown}${sep}${fileId.join(sep)}`;
    if (climbs(fileId)) return { name, fault: OUTSIDE };
    try {
      const parts = await finder.find(fileId);
      if (!parts) return { name, fault: MISSING };
      name = join(shown, ...parts);
      const path = await real(parts);
      return (await stat(path)).isFile() ? { name, path } : { name, fault: NOT_ORDINARY };
    } catch (error) {
      return { name, fault: ['ENOENT', 'ENOTDIR'].includes(codeOf(error)) ? MISSING : explain(error) };
    }
  };
}

interface Branch {
  children: Map<string, Branch>;
  entry?: ZipEntry;
}

/** Gives the locator for each DICOMDIR in an archive. */
export function archiveLocators(archive: Archive, archiveName: string): (dicomdir: ZipEntry) => Locator {
  let root: Branch | undefined;
  const grow = (): Branch => {
    const top: Branch = { children: new Map() };
    for (const entry of archive.entries) {
      let branch = top;
      for (const part of entry.name.split('/')) {
        if (!branch.children.has(part)) branch.children.set(part, { children: new Map() });
        branch = branch.children.get(part)!;
      }
      branch.entry ??= entry;
    }
    return top;
  };
  return (dicomdir) => {
    const base = dicomdir.name.split('/').slice(0, -1);
    const at = (parts: string[]): Branch =>
      [...base, ...parts].reduce((branch, part) => branch.children.get(part)!, (root ??= grow()));
    const finder = new NameFinder((folder) => Promise.resolve(at(folder).children.keys()));
    return async (fileId) => {
      const name = [archiveName, ...base, ...fileId].join('/');
      if (climbs(fileId)) return { name, fault: OUTSIDE };
      const parts = await finder.find(fileId);
      const entry = parts && at(parts).entry;
      if (!entry) return { name, fault: MISSING };
      const found = `${archiveName}/${entry.name}`;
      return entry.fault ? { name: found, fault: entry.fault } : { name: found, entry };
    };
  };
}
