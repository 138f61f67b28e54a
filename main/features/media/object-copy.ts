import type { Keyword } from '#app/dicom/dictionary';
import { EXPLICIT_LITTLE_ENDIAN, findTransferSyntax } from '#app/dicom/transfer-syntaxes';
import { BorrowedBuffers } from '../../base/files/borrowed-buffers';
import { readChunks } from '../../base/files/checksum';
import type { OpenDicomFile } from '../../base/files/dicom-file';
import { canTranscodeFrom } from '../../codecs/transcode/targets';
import { transcodeDataSet } from '../../codecs/transcode/transcode';

export const pixelKeywords: Keyword[] = ['PixelData', 'FloatPixelData', 'DoubleFloatPixelData'];

export const syntaxOnDisc = (storedUid: string, syntax: 'explicit' | 'stored'): string =>
  syntax === 'explicit' && canTranscodeFrom(storedUid) ? EXPLICIT_LITTLE_ENDIAN : storedUid;

/** The data set in this syntax, which in its own is byte for byte what was stored. */
export async function* bodyOf(
  file: OpenDicomFile,
  syntaxUid: string,
  borrowed = new BorrowedBuffers(),
): AsyncGenerator<Uint8Array> {
  const { dataSet, meta, transferSyntaxUid, path } = file;
  if (syntaxUid !== transferSyntaxUid) return yield* await transcodeDataSet(file, syntaxUid);
  if (findTransferSyntax(syntaxUid)?.deflated) return yield* readChunks(path, meta!.elements.at(-1)!.end);
  const offset = dataSet.elements[0]!.start;
  yield* borrowed.read(dataSet.source, [{ offset, length: dataSet.elements.at(-1)!.end - offset }]);
}
