import { readdirSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import type { DicomFile } from '#app/dicom/parse-file';
import type { Identity } from '../files/identify';

export const MISSING = 'The DICOMDIR lists it, but it is missing.';
const MEDIA_STORAGE_DIRECTORY = '1.2.840.10008.1.3.10';

export interface ListedFile {
  path: string;
  /** Why the file cannot be read, if it cannot. */
  fault?: string;
  identity?: Identity | undefined;
}

export function isDicomdir({ meta, dataSet }: DicomFile): boolean {
  return (
    meta?.string('MediaStorageSOPClassUID') === MEDIA_STORAGE_DIRECTORY ||
    dataSet.element('DirectoryRecordSequence') !== undefined
  );
}

/** The records that name a file. Each belongs to the study record before it, which is how writers lay them out. */
export function listedObjects({ dataSet }: DicomFile): { parts: string[]; identity: Identity | undefined }[] {
  let studyUid = '';
  return dataSet.items('DirectoryRecordSequence').flatMap((record) => {
    if (record.string('DirectoryRecordType') === 'STUDY') studyUid = record.string('StudyInstanceUID');
    if (!record.has('ReferencedFileID') || record.number('RecordInUseFlag') === 0) return [];
    const uid = record.string('ReferencedSOPInstanceUIDInFile');
    return [
      {
        parts: record.strings('ReferencedFileID').flatMap((part) => part.split('/')),
        identity: studyUid && uid ? { studyUid, uid } : undefined,
      },
    ];
  });
}

/** Systems mount ISO 9660 names in lower case, or leave the dot and version on them. */
const discName = (name: string): string => name.replace(/\.?(;\d+)?$/, '').toUpperCase();

/** The files that a DICOMDIR lists, as they are named on this disk. */
export function listedFiles(dicomdirPath: string, file: DicomFile): ListedFile[] {
  const root = realpathSync(dirname(dicomdirPath));
  const folders = new Map<string, Map<string, string>>();
  const find = (folder: string, name: string): string => {
    if (!folders.has(folder)) {
      const names = readdirSync(folder);
      folders.set(
        folder,
        new Map([
          ...names.map((one) => [discName(one), one] as const),
          ...names.map((one) => [one, one] as const),
        ]),
      );
    }
    const names = folders.get(folder)!;
    return join(folder, names.get(name) ?? names.get(discName(name)) ?? name);
  };

  return listedObjects(file).map(({ parts, identity }) => {
    const listed = [root, ...parts].join(sep);
    const outside = { path: listed, fault: 'The DICOMDIR points outside its own folder.' };
    if (parts.includes('..')) return outside;
    try {
      const path = realpathSync(parts.reduce(find, root));
      const within = relative(root, path);
      return within.split(sep)[0] === '..' || isAbsolute(within) ? outside : { path };
    } catch {
      return { path: listed, fault: MISSING, identity };
    }
  });
}
