import { existsSync } from 'node:fs';
import type { DataSet } from '#app/dicom/data-set';
import { IMPLEMENTATION_CLASS_UID } from '#app/dicom/identity';
import { personOf, type Person } from '#app/features/media/patients';
import { openDicomFile } from '../../base/files/dicom-file';
import { explain } from '../../base/files/system-errors';
import type { ObjectFacts } from './extra';
import { speller } from './folder-sink';

export interface ExistingObject {
  fileId: string[];
  path: string;
  uid: string;
  /** Empty for one that belongs to no patient. */
  studyUid: string;
  person: Person;
  record: Pick<ObjectFacts, 'sopClassUid' | 'transferSyntaxUid' | 'rows' | 'columns' | 'frames'>;
}

/** A file-set that is to be added to, as its DICOMDIR describes it. */
export interface Existing {
  root: string;
  id: string;
  uid: string;
  /** Whether Viewbox wrote it. */
  ours: boolean;
  objects: ExistingObject[];
}

const NOBODY = { patientId: '', patientName: '', birthDate: '' };
/** An item's tag and length. */
const ITEM_HEADER = 8;

/** Follows the offsets, since a program that updates a DICOMDIR may leave its records in any order. */
function listed(directory: DataSet, root: string): ExistingObject[] {
  const spell = speller(root);
  const items = directory.items('DirectoryRecordSequence');
  const records = new Map(items.map((item) => [(item.elements[0]?.start ?? 0) - ITEM_HEADER, item]));
  const objects: ExistingObject[] = [];
  const walk = (first: number | undefined, above: Pick<ExistingObject, 'person' | 'studyUid'>): void => {
    for (let offset = first; offset;) {
      const record = records.get(offset);
      if (!record) throw new Error('An offset in it leads to no record.');
      records.delete(offset);
      offset = record.number('OffsetOfTheNextDirectoryRecord');
      if (record.number('RecordInUseFlag') === 0) continue;
      const type = record.string('DirectoryRecordType');
      const person = type === 'PATIENT' ? personOf(record) : above.person;
      const studyUid = type === 'STUDY' ? record.string('StudyInstanceUID') : above.studyUid;
      const fileId = record.strings('ReferencedFileID').flatMap((part) => part.split('/'));
      if (fileId.includes('..')) throw new Error('It points outside its own folder.');
      if (fileId.length > 0) {
        const facts = {
          sopClassUid: record.string('ReferencedSOPClassUIDInFile'),
          transferSyntaxUid: record.string('ReferencedTransferSyntaxUIDInFile'),
          rows: record.number('Rows') ?? 0,
          columns: record.number('Columns') ?? 0,
          frames: record.number('NumberOfFrames') ?? Number(record.has('Rows')),
        };
        const uid = record.string('ReferencedSOPInstanceUIDInFile');
        objects.push({ fileId, path: spell(fileId), uid, studyUid, person, record: facts });
      }
      walk(record.number('OffsetOfReferencedLowerLevelDirectoryEntity'), { person, studyUid });
    }
  };
  walk(directory.number('OffsetOfTheFirstDirectoryRecordOfTheRootDirectoryEntity'), {
    person: NOBODY,
    studyUid: '',
  });
  return objects.sort((a, b) => (a.fileId.join('/') < b.fileId.join('/') ? -1 : 1));
}

export async function readExisting(root: string): Promise<Existing | undefined> {
  const path = speller(root)(['DICOMDIR']);
  if (!existsSync(path)) return undefined;
  try {
    using file = await openDicomFile(path);
    if (!file.dataSet.element('DirectoryRecordSequence')) throw new Error('It has no directory records.');
    return {
      root,
      id: file.dataSet.string('FileSetID'),
      uid: file.meta?.string('MediaStorageSOPInstanceUID') ?? '',
      ours: file.meta?.string('ImplementationClassUID') === IMPLEMENTATION_CLASS_UID,
      objects: listed(file.dataSet, root),
    };
  } catch (error) {
    throw new Error(`The DICOMDIR that is there cannot be added to. ${explain(error)}`, { cause: error });
  }
}
