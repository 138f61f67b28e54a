import type { DataSet } from '../dicom/data-set';

/** Files that one DICOMDIR may list. */
const MAX_LISTED_FILES = 200_000;
/** An item's tag and length. */
const ITEM_HEADER = 8;
const NEXT = 'OffsetOfTheNextDirectoryRecord';
const LOWER = 'OffsetOfReferencedLowerLevelDirectoryEntity';
const FIRST = 'OffsetOfTheFirstDirectoryRecordOfTheRootDirectoryEntity';

/** The records above one. Real directories leave out any of them. */
export interface Ancestry {
  patient?: DataSet | undefined;
  study?: DataSet | undefined;
  series?: DataSet | undefined;
}

export interface ListedRecord extends Ancestry {
  record: DataSet;
  fileId: string[];
  /** False where the offsets are faulty, so that its place is only likely. */
  placed: boolean;
}

const typeOf = (record: DataSet): string => record.string('DirectoryRecordType').toUpperCase();

function below(above: Ancestry, record: DataSet): Ancestry {
  const type = typeOf(record);
  if (type === 'PATIENT') return { patient: record };
  if (type === 'STUDY') return { patient: above.patient, study: record };
  return type === 'SERIES' ? { ...above, series: record } : above;
}

/** Finds records by offset. A program that rewrites the file meta information moves them all alike. */
function locator(directory: DataSet, records: readonly DataSet[]): (offset: number) => DataSet | undefined {
  const startOf = (record: DataSet): number => (record.elements[0]?.start ?? 0) - ITEM_HEADER;
  const byStart = new Map(records.map((record) => [startOf(record), record]));
  const offsets = [
    directory.number(FIRST),
    ...records.flatMap((record) => [record.number(NEXT), record.number(LOWER)]),
  ].filter((offset): offset is number => Boolean(offset));
  const hits = (shift: number): number => offsets.filter((offset) => byStart.has(offset + shift)).length;
  const moved = startOf(records[0]!) - offsets.reduce((a, b) => Math.min(a, b), Infinity);
  const shift = hits(moved) > hits(0) ? moved : 0;
  return (offset) => byStart.get(offset + shift);
}

/**
 * The records of a DICOMDIR that name a file (PS3.3 F.3). Each record is visited once, whatever its offsets say.
 * One that they do not reach is taken to belong to the records before it, which is how writers lay them out.
 */
export function listedRecords(directory: DataSet): ListedRecord[] {
  const records = directory.items('DirectoryRecordSequence');
  if (records.length === 0) return [];
  const at = locator(directory, records);
  const flaggedOut = (record: DataSet): boolean => record.number('RecordInUseFlag') === 0;
  // Some writers leave the flag at zero throughout.
  const inactive = records.every(flaggedOut) ? (): boolean => false : flaggedOut;

  const reached = new Map<DataSet, { above: Ancestry; gone: boolean }>();
  /** Returns whether every offset led to a record, and none twice. */
  const walk = (first: DataSet): boolean => {
    let sound = true;
    const pending = [{ record: first, above: {} as Ancestry, gone: false }];
    const follow = (offset: number | undefined, above: Ancestry, gone: boolean): void => {
      const record = offset ? at(offset) : undefined;
      if (record) pending.push({ record, above, gone });
      else if (offset) sound = false;
    };
    for (let step; (step = pending.pop());) {
      const { record, above } = step;
      if (reached.has(record)) {
        sound = false;
        continue;
      }
      const gone = step.gone || inactive(record);
      reached.set(record, { above, gone });
      follow(record.number(NEXT), above, step.gone);
      follow(record.number(LOWER), below(above, record), gone);
    }
    return sound;
  };
  const root = at(directory.number(FIRST) ?? 0);
  const patients = records.filter((record) => typeOf(record) === 'PATIENT');
  const followers = new Set(
    records.flatMap((one) => [one.number(NEXT), one.number(LOWER)].map((offset) => at(offset || NaN))),
  );
  const sound =
    root !== undefined &&
    !followers.has(root) &&
    walk(root) &&
    patients.every((one) => reached.has(one) || inactive(one));
  if (!sound) {
    // The root itself may be what is wrong.
    reached.clear();
    const heads = records.filter((one) => !followers.has(one) && one.number(LOWER));
    for (const record of [...patients, ...heads, ...(root ? [root] : [])]) walk(record);
  }

  const listed: ListedRecord[] = [];
  let before: Ancestry = {};
  for (const record of records) {
    const { above, gone } = reached.get(record) ?? { above: before, gone: inactive(record) };
    before = below(above, record);
    if (gone || !record.has('ReferencedFileID')) continue;
    if (listed.length >= MAX_LISTED_FILES)
      throw new Error(`The DICOMDIR lists more than ${MAX_LISTED_FILES} files.`);
    const fileId = record
      .strings('ReferencedFileID')
      .flatMap((part) => part.split('/'))
      .filter((part) => part !== '' && part !== '.');
    if (fileId.length > 0) listed.push({ ...above, record, fileId, placed: sound && reached.has(record) });
  }
  return listed;
}
