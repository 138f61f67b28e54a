import { createReadStream } from 'node:fs';
import { readFileHeader } from '#app/dicom/parse-file';
import type { FileIdentity } from '#app/dicom/write-file';
import { FileSource, openDicomFile } from '#main/base/files/dicom-file';
import type { Association, Response } from '#main/dimse/association';
import { CommandField } from '#main/dimse/command';
import type { DataSource } from '#main/dimse/message-writer';
import type { Proposal } from '#main/dimse/negotiation';

const MEDIUM_PRIORITY = 0;
const READ_LENGTH = 2 ** 18;

export interface Sendable extends FileIdentity {
  /** The data set, without file meta information. */
  read(): DataSource;
}

/** A file as an object to send byte for byte. It is parsed first, so a truncated file is never sent. */
export async function sendableFile(path: string): Promise<Sendable> {
  using file = await openDicomFile(path);
  using source = new FileSource(path);
  const { offset, deflated } = readFileHeader(source);
  // PS3.5 A.5 pads a deflated stream to even length, which files often leave undone.
  const padded = deflated && (source.length - offset) % 2 === 1;
  return {
    sopClassUid: file.dataSet.string('SOPClassUID') || (file.meta?.string('MediaStorageSOPClassUID') ?? ''),
    sopInstanceUid:
      file.dataSet.string('SOPInstanceUID') || (file.meta?.string('MediaStorageSOPInstanceUID') ?? ''),
    transferSyntaxUid: file.transferSyntaxUid,
    async *read() {
      yield* createReadStream(path, { start: offset, highWaterMark: READ_LENGTH });
      if (padded) yield Uint8Array.of(0);
    },
  };
}

/** One context for each class in each syntax that it is stored in. */
export function proposalsFor(objects: readonly FileIdentity[]): Proposal[] {
  const distinct = new Map(
    objects.map((object) => [`${object.sopClassUid} ${object.transferSyntaxUid}`, object]),
  );
  return [...distinct.values()].map((object) => ({
    abstractSyntax: object.sopClassUid,
    transferSyntaxes: [object.transferSyntaxUid],
  }));
}

/** Sends one C-STORE in the object's own syntax. */
export async function sendObject(association: Association, object: Sendable): Promise<Response> {
  const { sopClassUid, sopInstanceUid, transferSyntaxUid } = object;
  const context = association.findContext(sopClassUid, transferSyntaxUid);
  if (!context)
    throw new Error(`It does not accept class ${sopClassUid} in transfer syntax ${transferSyntaxUid}.`);
  const command = {
    CommandField: CommandField['C-STORE'],
    Priority: MEDIUM_PRIORITY,
    AffectedSOPClassUID: sopClassUid,
    AffectedSOPInstanceUID: sopInstanceUid,
  };
  return association.request(context, command, object.read());
}
