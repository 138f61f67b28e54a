import { pipeline, Readable } from 'node:stream';
import { createDeflateRaw } from 'node:zlib';
import type { ByteSource } from '#app/dicom/byte-source';
import { tagOf } from '#app/dicom/dictionary';
import type { DicomFile } from '#app/dicom/parse-file';
import { rewriteDataSet, type Edits } from '#app/dicom/rewrite';
import { DEFLATED_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { encodeFileHeader, identityOf, type FileIdentity } from '#app/dicom/write-file';
import { BorrowedBuffers } from './borrowed-buffers';

/** The file with the edits made, under a fresh Part 10 header, in chunks of bounded size. What stays is read from `source`. */
export async function* rewriteFile(
  file: DicomFile,
  edits: Edits,
  {
    source = file.dataSet.source,
    identity,
    borrowed = new BorrowedBuffers(),
  }: { source?: ByteSource | undefined; identity?: Partial<FileIdentity>; borrowed?: BorrowedBuffers } = {},
): AsyncGenerator<Uint8Array> {
  const { dataSet, transferSyntaxUid } = file;
  const pieces = rewriteDataSet(dataSet, edits);
  const uid = (keyword: 'SOPClassUID' | 'SOPInstanceUID'): string => {
    const edit = edits.get(tagOf(keyword));
    const value = edit && 'set' in edit ? edit.set : dataSet.string(keyword);
    return String(typeof value === 'object' && 'value' in value ? value.value : value);
  };
  yield encodeFileHeader({
    ...identityOf(file),
    sopClassUid: uid('SOPClassUID'),
    sopInstanceUid: uid('SOPInstanceUID'),
    ...identity,
  });

  const body = borrowed.read(source, pieces);
  if (transferSyntaxUid !== DEFLATED_LITTLE_ENDIAN) return yield* body;
  // A failure reaches the loop below through the stream itself.
  const deflated = pipeline(Readable.from(body), createDeflateRaw(), () => undefined);
  let length = 0;
  for await (const chunk of deflated as AsyncIterable<Buffer>) {
    length += chunk.length;
    yield chunk;
  }
  // PS3.5 A.5: the deflated stream is padded to an even length.
  if (length % 2 === 1) yield Uint8Array.of(0);
}
