import type { MediaSettings } from '../../contract/media/export';
import { concatBytes, viewOf } from '../../dicom/byte-source';
import type { DataSet } from '../../dicom/data-set';
import { UNICODE } from '../../dicom/decode-text';
import { standardVr, tagOf, type Keyword } from '../../dicom/dictionary';
import { CharacterSetError } from '../../dicom/encode-value';
import { EXPLICIT_LITTLE_ENDIAN } from '../../dicom/transfer-syntaxes';
import { createUid } from '../../dicom/uid';
import { encodeDataSet, encodeHeader, encodeItem, type Value } from '../../dicom/write-data-set';
import { encodeFileHeader, type FileIdentity } from '../../dicom/write-file';
import { Patients, personOf } from './patients';
import {
  belongsToNoPatient,
  recordKeys,
  recordTypeOf,
  type RecordKeys,
  type RecordType,
} from './record-types';
import { momentsOf, recordValues, type RecordValues } from './record-values';

const MEDIA_STORAGE_DIRECTORY = '1.2.840.10008.1.3.10';
const ENCODING = { explicitVr: true, littleEndian: true };
/** Where the values of a record's two offsets lie, from the start of its item. */
const [NEXT_AT, LOWER_AT] = [16, 38];
const NO_MOMENT = '19000101~';

export type Defaults = Pick<
  MediaSettings,
  `missing${'PatientIdPrefix' | 'StudyDate' | 'StudyTime' | 'StudyId'}`
>;

/** For other type 1 keys that an object lacks. None claims more than is known. */
const standIns: RecordValues = {
  Modality: 'OT',
  ContentLabel: 'UNNAMED',
  StructureSetLabel: 'UNNAMED',
  RTPlanLabel: 'UNNAMED',
  CompletionFlag: 'PARTIAL',
  VerificationFlag: 'UNVERIFIED',
  NumberOfFrames: 1,
  MIMETypeOfEncapsulatedDocument: 'application/octet-stream',
};

interface Entry {
  type: RecordType;
  values: RecordValues;
  children: Map<string | number, Entry>;
  /** Of a study. */
  earliest?: string;
}

const copied = (value: string): Value => ({ value, copied: true });
const textOf = (value: Value | undefined): string =>
  String(typeof value === 'object' && 'value' in value ? value.value : (value ?? ''));

/** In the narrowest character set that holds it, since old readers know few. */
function encodeRecord(type: RecordType, values: RecordValues): Uint8Array {
  const record = {
    OffsetOfTheNextDirectoryRecord: 0,
    RecordInUseFlag: 0xffff,
    OffsetOfReferencedLowerLevelDirectoryEntity: 0,
    DirectoryRecordType: type,
    ...values,
  };
  const inSet = (set?: string): Uint8Array =>
    encodeItem(encodeDataSet({ ...record, SpecificCharacterSet: set }, ENCODING), true);
  for (const set of [undefined, 'ISO_IR 100']) {
    try {
      return inSet(set);
    } catch (error) {
      if (!(error instanceof CharacterSetError)) throw error;
    }
  }
  return inSet(UNICODE);
}

/** Gives each entry that lacks the key a running number that none of the others has. */
function number(entries: Entry[], keyword: Keyword): void {
  const taken = new Set(entries.map(({ values }) => Number(textOf(values[keyword]))));
  let next = 1;
  for (const { type, values } of entries) {
    if (values[keyword] !== undefined || !(recordKeys[type] as RecordKeys)[1]?.includes(keyword)) continue;
    while (taken.has(next)) next++;
    values[keyword] = String(next++);
  }
}

/** A DICOMDIR (PS3.3 annex F), built from the objects of its file-set. */
export class Directory {
  readonly patients = new Patients();
  private readonly root = new Map<string | number, Entry>();

  constructor(private readonly defaults: Defaults) {}

  add(dataSet: DataSet, fileId: readonly string[], identity: FileIdentity): void {
    const { sopClassUid, sopInstanceUid, transferSyntaxUid } = identity;
    const type = recordTypeOf(sopClassUid);
    const values: RecordValues = {
      ...recordValues(dataSet, type),
      PrivateRecordUID: type === 'PRIVATE' ? copied(sopClassUid) : undefined,
      ReferencedFileID: copied(fileId.join('\\')),
      ReferencedSOPClassUIDInFile: copied(sopClassUid),
      ReferencedSOPInstanceUIDInFile: copied(sopInstanceUid),
      ReferencedTransferSyntaxUIDInFile: copied(transferSyntaxUid),
    };
    const siblings = belongsToNoPatient(sopClassUid) ? this.root : this.seriesOf(dataSet).children;
    siblings.set(fileId.join('\\'), { type, values, children: new Map() });
  }

  private seriesOf(dataSet: DataSet): Entry {
    const enter = (among: Entry['children'], key: string | number, type: RecordType): Entry => {
      if (!among.has(key)) among.set(key, { type, values: recordValues(dataSet, type), children: new Map() });
      return among.get(key)!;
    };
    const studyUid = dataSet.string('StudyInstanceUID');
    const patient = enter(this.root, this.patients.numberOf(personOf(dataSet), studyUid), 'PATIENT');
    const study = enter(patient.children, studyUid, 'STUDY');
    if (study.values.StudyDate === undefined || study.values.StudyTime === undefined) {
      const date = textOf(study.values.StudyDate);
      const moments = [study.earliest ?? [], momentsOf(dataSet)].flat();
      study.earliest = moments.filter((moment) => moment.startsWith(date)).sort()[0];
    }
    return enter(study.children, dataSet.string('SeriesInstanceUID'), 'SERIES');
  }

  private namePatients(patients: Entry[]): void {
    const real = new Set(patients.map(({ values }) => textOf(values.PatientID)));
    const given = new Set(['']);
    for (const { values } of patients) {
      const own = textOf(values.PatientID);
      const stem = own ? `${own.slice(0, 56)}_` : this.defaults.missingPatientIdPrefix;
      let id = own;
      for (let n = own ? 2 : 1; given.has(id) || (id !== own && real.has(id)); n++) id = `${stem}${n}`;
      given.add(id);
      values.PatientID = copied(id);
    }
  }

  private completeStudy({ values, children, earliest = NO_MOMENT }: Entry): void {
    values.StudyInstanceUID ??= createUid();
    values.StudyDate ??= this.defaults.missingStudyDate || earliest.slice(0, 8);
    values.StudyTime ??= this.defaults.missingStudyTime || earliest.slice(8).replace('~', '000000');
    if (this.defaults.missingStudyId) values.StudyID ??= this.defaults.missingStudyId;
    number([...children.values()], 'SeriesNumber');
    for (const series of children.values()) {
      series.values.SeriesInstanceUID ??= createUid();
      number([...series.children.values()], 'InstanceNumber');
      for (const entry of [series, ...series.children.values()]) {
        for (const keyword of (recordKeys[entry.type] as RecordKeys)[1] ?? []) {
          const vr = standardVr(tagOf(keyword));
          entry.values[keyword] ??=
            vr === 'DA' ? values.StudyDate : vr === 'TM' ? values.StudyTime : standIns[keyword];
        }
      }
    }
  }

  /** Fills the keys that an object may leave empty and a directory may not. */
  private complete(): void {
    const top = [...this.root.values()];
    const patients = top.filter(({ type }) => type === 'PATIENT');
    const studies = patients.flatMap(({ children }) => [...children.values()]);
    this.namePatients(patients);
    for (const study of studies) this.completeStudy(study);
    number(studies, 'StudyID');
    number(top, 'InstanceNumber');
  }

  encode(fileSet: { id: string; uid: string; sourceAeTitle: string }): Uint8Array {
    this.complete();
    const header = encodeFileHeader({
      sopClassUid: MEDIA_STORAGE_DIRECTORY,
      sopInstanceUid: fileSet.uid,
      transferSyntaxUid: EXPLICIT_LITTLE_ENDIAN,
      sourceAeTitle: fileSet.sourceAeTitle,
    });
    const opening = (first: number, last: number, length: number): Uint8Array =>
      concatBytes([
        header,
        encodeDataSet(
          {
            FileSetID: copied(fileSet.id),
            OffsetOfTheFirstDirectoryRecordOfTheRootDirectoryEntity: first,
            OffsetOfTheLastDirectoryRecordOfTheRootDirectoryEntity: last,
            FileSetConsistencyFlag: 0,
          },
          ENCODING,
        ),
        encodeHeader(tagOf('DirectoryRecordSequence'), 'SQ', length, ENCODING),
      ]);

    const start = opening(0, 0, 0).length;
    const records: Uint8Array[] = [];
    let offset = start;
    /** Returns where the last of them is. */
    const lay = (entries: Iterable<Entry>): number => {
      let previous: DataView | undefined;
      let last = 0;
      for (const { type, values, children } of entries) {
        const record = encodeRecord(type, values);
        previous?.setUint32(NEXT_AT, offset, true);
        [previous, last] = [viewOf(record), offset];
        records.push(record);
        offset += record.length;
        if (children.size > 0) previous.setUint32(LOWER_AT, offset, true);
        lay(children.values());
      }
      return last;
    };
    const last = lay(this.root.values());
    return concatBytes([opening(last && start, last, offset - start), ...records]);
  }
}
