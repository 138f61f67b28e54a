import { writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import type { DataSet } from '#app/dicom/data-set';
import { DamagedDicomError, NotDicomError } from '#app/dicom/errors';
import type { DicomFile } from '#app/dicom/parse-file';
import { findTransferSyntax } from '#app/dicom/transfer-syntaxes';
import { ATTRIBUTE_CHANGE, readAttributeChange } from '#app/objects/changes/attribute-change';
import { readRejectionNote } from '#app/objects/changes/rejection-note';
import { formatChecksum } from '../../base/files/checksum';
import { openDicomFile } from '../../base/files/dicom-file';
import { PRIVATE_FILE } from '../../base/files/durable';
import { explain, isDiskFull } from '../../base/files/system-errors';
import type { Received } from '../correction-records';
import { describe, shortValue, type Description } from '../description';
import type { Announcement, Rejection, RejectionCause } from '../outcome';
import { needSpace, ReserveError, type Reserve } from '../reserve';
import { validate, type ValidationPolicy, type Verdict } from '../validation';

// This runs on any thread, so it knows nothing of the library's records, and takes and gives only plain data.

export interface Criteria {
  policy: ValidationPolicy;
  announcement: Announcement | undefined;
  /** Whether it may be a request for changes. */
  isNews: boolean;
}

export interface FileTask extends Criteria {
  /** Absolute, in `incoming`. */
  path: string;
  checksum: string;
  reserve: Reserve;
}

export type BytesTask = Omit<FileTask, 'checksum'> & { bytes: Uint8Array<ArrayBuffer> };

export interface Examined {
  kind: 'examined';
  description: Description;
  verdict: Verdict;
  /** Empty if it has none, whereas the description has a placeholder. */
  ownStudyUid: string;
  request: Received['request'] | undefined;
  compressible: boolean;
}

/** `large` has very many elements, or inflates to more than memory should hold, and is left for `examineLarge`. */
export type Finding = Examined | Rejection | { kind: 'large' };

export type Written = { kind: 'written'; checksum: string; finding: Finding } | Rejection;

class LargeObjectError extends Error {}

function causeOf(error: unknown): RejectionCause {
  if (error instanceof ReserveError || isDiskFull(error)) return 'disk-full';
  if (error instanceof NotDicomError) return 'foreign';
  return error instanceof DamagedDicomError ? 'damaged' : 'fault';
}

export const rejectionFor = (error: unknown): Rejection => ({
  kind: 'rejected',
  cause: causeOf(error),
  reason: explain(error),
});

/** What an object asks of the library, if it is an attribute change or a rejection note. */
function requestIn(dataSet: DataSet, { instance }: Description): Examined['request'] {
  if (instance.SOPClassUID === ATTRIBUTE_CHANGE) {
    const steps = readAttributeChange(dataSet);
    return steps.length > 0 ? { kind: 'change', steps } : undefined;
  }
  const note = readRejectionNote(dataSet);
  return note && { kind: 'rejection', ...note };
}

function examine(file: DicomFile, { checksum, policy, announcement, isNews }: FileTask): Examined {
  const { dataSet } = file;
  const description = describe(file);
  const syntax = findTransferSyntax(file.transferSyntaxUid);
  return {
    kind: 'examined',
    description,
    ownStudyUid: shortValue(dataSet, 'StudyInstanceUID'),
    request: isNews ? requestIn(dataSet, description) : undefined,
    compressible: syntax?.codec === 'native' && !syntax.deflated && dataSet.has('PixelData'),
    verdict: validate(dataSet, checksum, policy, announcement),
  };
}

export async function examineOrdinary(task: FileTask): Promise<Finding> {
  const giveUp = (): never => {
    throw new LargeObjectError();
  };
  try {
    using file = await openDicomFile(
      task.path,
      { folder: dirname(task.path), need: giveUp },
      { take: giveUp },
    );
    return examine(file, task);
  } catch (error) {
    return error instanceof LargeObjectError ? { kind: 'large' } : rejectionFor(error);
  }
}

export async function examineLarge(task: FileTask): Promise<Examined | Rejection> {
  const room = { folder: dirname(task.path), need: (bytes: number) => needSpace(task.reserve, bytes) };
  try {
    using file = await openDicomFile(task.path, room);
    return examine(file, task);
  } catch (error) {
    return rejectionFor(error);
  }
}

/** The file is left unsynced. After a failure, the caller removes whatever there is of it. */
export async function writeAndExamine({ bytes, ...task }: BytesTask): Promise<Written> {
  try {
    needSpace(task.reserve, 0);
    writeFileSync(task.path, bytes, { flag: 'wx', mode: PRIVATE_FILE });
  } catch (error) {
    return rejectionFor(error);
  }
  const checksum = formatChecksum(crc32(bytes));
  // Freed at once, the same memory serves the next object.
  bytes.buffer.transfer(0);
  return { kind: 'written', checksum, finding: await examineOrdinary({ ...task, checksum }) };
}
