import { setImmediate as breathe } from 'node:timers/promises';
import type { DataSet } from '#app/dicom/data-set';
import { standardVr, type Tag } from '#app/dicom/dictionary';
import type { DicomFile } from '#app/dicom/parse-file';
import { recodeDataSet, streamParts, type Part } from '#app/dicom/recode';
import { findTransferSyntax, type TransferSyntax } from '#app/dicom/transfer-syntaxes';
import { encodeFileHeader, identityOf } from '#app/dicom/write-file';
import { openDicomFile } from '#main/base/files/dicom-file';
import { explain } from '#main/base/files/system-errors';
import type { TargetCodec } from './convert-frame';
import { convertPixels } from './pixels';
import { canTranscodeFrom, syntaxName, TARGETS } from './targets';

export class TranscodeError extends Error {}

/** The items at any depth that hold compressed pixels of their own, such as icons. */
function* compressedItems(dataSet: DataSet): Generator<DataSet> {
  for (const { tag, items = [] } of dataSet.elements) {
    for (const item of items) {
      // What a maker keeps in its own sequence may be in a codec of its own, unless it says what it is.
      if (item.element('PixelData')?.fragments && (standardVr(tag) === 'SQ' || item.has('Rows'))) yield item;
      yield* compressedItems(item);
    }
  }
}

async function plan(dataSet: DataSet, from: TransferSyntax, to: TransferSyntax): Promise<Part[]> {
  const substitutes = new Map<DataSet, Map<Tag, Part[]>>();
  if (from !== to) {
    const codec = to.codec as TargetCodec;
    if (codec !== 'native' && (dataSet.has('FloatPixelData') || dataSet.has('DoubleFloatPixelData')))
      throw new Error('Floating-point pixels cannot be compressed.');
    // Writers differ on the order of these, so reversing each word could change the values.
    const wideBigEndian = !from.littleEndian && dataSet.number('BitsAllocated') === 32;
    if (
      dataSet.element('PixelData')?.fragments ||
      ((codec !== 'native' || wideBigEndian) && dataSet.has('PixelData'))
    )
      substitutes.set(dataSet, await convertPixels(dataSet, from, to, codec));
    // An icon may be uncompressed in any syntax (PS3.5 A.4).
    for (const item of compressedItems(dataSet))
      substitutes.set(item, await convertPixels(item, from, to, 'native'));
  }
  return recodeDataSet(dataSet, to, substitutes);
}

/**
 * A file's data set in another transfer syntax, or laid out afresh in its own. The file must stay open while
 * that is read. Any failure is a TranscodeError; only one in a frame after the first comes part way.
 * @param source Where unchanged bytes are read. If it reuses its memory, so do the chunks.
 */
export async function transcodeDataSet(
  file: DicomFile,
  syntaxUid: string,
  source = file.dataSet.source,
): Promise<AsyncIterable<Uint8Array>> {
  const { dataSet, transferSyntaxUid: storedUid } = file;
  const failure = (error: unknown): TranscodeError =>
    new TranscodeError(
      `The object cannot be converted from ${syntaxName(storedUid)} to ${syntaxName(syntaxUid)}. ${explain(error)}`,
      { cause: error },
    );
  const [from, to] = [findTransferSyntax(storedUid), findTransferSyntax(syntaxUid)];
  const possible = from === to ? !from?.deflated : canTranscodeFrom(storedUid) && TARGETS.includes(syntaxUid);
  if (!from || !to || !possible) throw failure(new Error('Viewbox has no such conversion.'));
  const parts = await plan(dataSet, from, to).catch((error: unknown) => Promise.reject(failure(error)));
  return (async function* () {
    try {
      for await (const chunk of streamParts(parts, source)) {
        yield chunk;
        // The source is read synchronously, and a fast consumer would never let the event loop turn.
        await breathe();
      }
    } catch (error) {
      throw failure(error);
    }
  })();
}

/** A Part 10 file in the given transfer syntax, in chunks, holding a few frames at most. */
export async function* transcodeFile(path: string, syntaxUid: string): AsyncGenerator<Uint8Array> {
  using file = await openDicomFile(path);
  const dataSet = await transcodeDataSet(file, syntaxUid);
  yield encodeFileHeader({ ...identityOf(file), transferSyntaxUid: syntaxUid });
  yield* dataSet;
}
