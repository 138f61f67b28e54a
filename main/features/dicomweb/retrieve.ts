import { PREAMBLE_LENGTH, type DicomFile } from '#app/dicom/parse-file';
import { EXPLICIT_LITTLE_ENDIAN, findTransferSyntax } from '#app/dicom/transfer-syntaxes';
import { encodeFileHeader, identityOf } from '#app/dicom/write-file';
import { canTranscodeFrom, TARGETS } from '../../codecs/transcode/targets';
import { findClashes } from '../../network/query/clashes';
import { ObjectError, openInTurn, payloadOf, type OutgoingFile } from '../../network/storage/outgoing-file';
import { notAcceptable, takesMultipart, takesType, type MediaRange } from './accept';
import type { Transaction } from './context';
import { admitGaps, objectsOf, sendEach, type ServedObject } from './objects';
import { HttpError, type Part } from './reply';

export const DICOM = 'application/dicom';

/** PS3.18 8.7.3: the syntaxes in which an object may go, the best first. `asked` has a UID, `*` or nothing for each media range. */
export function syntaxesFor(stored: string, asked: readonly (string | undefined)[]): string[] {
  const { explicitVr = true, littleEndian = true, lossy } = findTransferSyntax(stored) ?? {};
  const syntaxes = asked.flatMap((uid) => {
    if (uid && uid !== '*') return [uid];
    // The web has neither implicit VR nor big endian, and does not by default blow up what is lossy.
    const isKept = uid ? explicitVr && littleEndian : lossy === 'yes';
    return isKept ? [stored] : [EXPLICIT_LITTLE_ENDIAN, stored];
  });
  return [...new Set(syntaxes)].filter(
    (uid) => uid === stored || (canTranscodeFrom(stored) && TARGETS.includes(uid)),
  );
}

const PREAMBLE = Buffer.concat([Buffer.alloc(PREAMBLE_LENGTH), Buffer.from('DICM')]);

/** The file's own meta information, if it is well formed and true. Never its preamble, which can even be a program. */
function headerOf(file: DicomFile, syntaxUid: string): Uint8Array[] {
  const { meta } = file;
  const identity = { ...identityOf(file), transferSyntaxUid: syntaxUid };
  const [first, last] = [meta?.elements[0], meta?.elements.at(-1)];
  const isSound =
    first &&
    last &&
    meta?.encoding.explicitVr &&
    meta.number('FileMetaInformationGroupLength') === last.end - first.end &&
    meta.string('TransferSyntaxUID') === syntaxUid &&
    meta.string('MediaStorageSOPClassUID') === identity.sopClassUid &&
    meta.string('MediaStorageSOPInstanceUID') === identity.sopInstanceUid;
  return isSound
    ? [PREAMBLE, meta.source.read(first.start, last.end - first.start)]
    : [encodeFileHeader(identity)];
}

async function partOf(
  object: ServedObject,
  outgoing: OutgoingFile | ObjectError,
  ranges: readonly MediaRange[],
): Promise<Part> {
  if (outgoing instanceof ObjectError) throw outgoing;
  const syntaxes = syntaxesFor(
    object.transferSyntaxUid,
    ranges.map(({ syntaxUid }) => syntaxUid),
  );
  const payload = await payloadOf(outgoing, syntaxes);
  if (payload instanceof ObjectError) throw new HttpError(406, payload.message);
  const { syntaxUid, read } = payload;
  return {
    type: DICOM,
    syntaxUid,
    location: object.url,
    head: headerOf(outgoing.file, syntaxUid),
    body: read(),
  };
}

/** WADO-RS of Part 10 files. One instance may also go by itself, as it does by WADO-URI. */
export async function serveObjects(transaction: Transaction, service = 'WADO-RS'): Promise<void> {
  const { core, reply, target, signal } = transaction;
  const ranges = transaction.accepted.filter(
    (range) => takesType(range, DICOM) && (takesMultipart(range) || target.instanceUid),
  );
  if (ranges.length === 0) throw notAcceptable(`multipart/related of ${DICOM}`);
  // Whole objects are an export, which not everyone who views may make.
  transaction.checkAccess('jobs.send');
  using all = await objectsOf(transaction);
  await findClashes(core.library, undefined, all, signal, (_, message) => {
    core.notify(`Retrieval by ${transaction.peer} failed`, message);
    throw new HttpError(409, message);
  });

  const asked = ranges.map(({ syntaxUid }) => syntaxUid);
  const objects = all.filter(({ transferSyntaxUid }) => syntaxesFor(transferSyntaxUid, asked).length > 0);
  if (objects.length === 0) throw notAcceptable('transfer-syntax=*');
  admitGaps(transaction);
  if (objects.length < all.length) {
    reply.status = 206;
    reply.warn(
      `Objects that are left out, since they cannot be given in that syntax: ${all.length - objects.length}.`,
    );
  }
  if (target.instanceUid)
    transaction.recordOnce('exported', `Asked for single objects by ${service}`, target.studyUid!);
  else {
    const detail = `Asked for ${objects.length} object${objects.length === 1 ? '' : 's'} by ${service}`;
    transaction.record('exported', detail, target.studyUid!);
  }

  if (takesMultipart(ranges[0]!))
    return sendEach(transaction, openInTurn(objects), async ([object, outgoing]) =>
      reply.part(await partOf(object, outgoing, ranges)),
    );
  for await (const [object, outgoing] of openInTurn(objects))
    await reply.single(await partOf(object, outgoing, ranges));
}
