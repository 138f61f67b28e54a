import type { DataSet } from '#app/dicom/data-set';
import { tagOf } from '#app/dicom/dictionary';
import { parseFile, type DicomFile } from '#app/dicom/parse-file';
import { recodeDataSet, streamParts } from '#app/dicom/recode';
import { findTransferSyntax } from '#app/dicom/transfer-syntaxes';
import { encodeFileHeader, identityOf } from '#app/dicom/write-file';
import { declaredFrames, isImage, MAX_FRAME_BYTES, pixelElement } from '#app/imaging/layout';
import { encapsulatedPixels, nativePixels } from '#main/codecs/transcode/pixel-element';
import type { FrameShape } from '#native/codecs/stream';
import { PeerError } from '../../dimse/peer-error';
import { parseMediaType, unexpectedType } from './media-type';
import { readMultipart, type BodyPart } from './multipart';
import { MAX_ANSWER_BYTES, readWhole, type WebAnswer } from './transport';

type AskFrame = (wanted: { frame: number; rows: number; columns: number }) => Promise<WebAnswer>;

/** The file that the bytes are, if it is an image that lacks its pixels. */
function asBareHeader(bytes: Uint8Array): DicomFile | undefined {
  try {
    const file = parseFile(bytes);
    return isImage(file.dataSet) && !pixelElement(file.dataSet) ? file : undefined;
  } catch {
    // The library will report what is wrong with it.
    return undefined;
  }
}

const shapeOf = (dataSet: DataSet): FrameShape => ({
  columns: dataSet.number('Columns') ?? 0,
  rows: dataSet.number('Rows') ?? 0,
  samples: dataSet.number('SamplesPerPixel') ?? 1,
  bitsAllocated: dataSet.number('BitsAllocated') ?? 0,
});

/** A rendered picture must never be taken for the stored pixels. */
function readFrame({ headers, body }: BodyPart): Promise<Buffer> {
  const type = parseMediaType(headers.get('content-type'));
  if (!['', 'image/orig', 'application/octet-stream'].includes(type.essence))
    throw unexpectedType(type, 'the original pixels');
  return readWhole(body, MAX_FRAME_BYTES);
}

async function* framesOf(
  { dataSet }: DicomFile,
  parts: AsyncIterable<BodyPart>,
  askFrame: AskFrame,
): AsyncGenerator<Buffer> {
  const { rows, columns } = shapeOf(dataSet);
  const count = declaredFrames(dataSet);
  let frame = 1;
  for await (const part of parts) {
    if (frame++ > count) throw new PeerError('It sent more frames than the object has.', false);
    yield await readFrame(part);
  }
  for (; frame <= count; frame++) {
    await using answer = await askFrame({ frame, rows, columns });
    if (!answer.type.essence.startsWith('multipart/'))
      throw unexpectedType(answer.type, 'the original pixels');
    const frames: Buffer[] = [];
    for await (const part of readMultipart(answer.body, answer.type.boundary))
      if (frames.push(await readFrame(part)) > 1) break;
    if (frames.length !== 1)
      throw new PeerError(`It did not send frame ${frame} alone when asked for it.`, false);
    yield frames[0]!;
  }
}

async function* withPixels(file: DicomFile, frames: AsyncIterable<Buffer>): AsyncGenerator<Uint8Array> {
  const { dataSet, transferSyntaxUid } = file;
  const syntax = findTransferSyntax(transferSyntaxUid);
  if (!syntax)
    throw new PeerError('It sent a header in a transfer syntax that Viewbox does not know.', false);
  const layout = shapeOf(dataSet);
  const size = Math.ceil((layout.columns * layout.rows * layout.samples * layout.bitsAllocated) / 8);
  async function* exact(): AsyncGenerator<Uint8Array> {
    for await (const frame of frames) {
      if (frame.length !== size && frame.length !== size + (size % 2))
        throw new PeerError(
          `It sent a frame of ${frame.length} bytes, where the header calls for ${size}.`,
          false,
        );
      yield frame.subarray(0, size);
    }
  }
  const pixels =
    syntax.codec === 'native'
      ? nativePixels(exact(), declaredFrames(dataSet), layout, syntax)
      : encapsulatedPixels(frames, syntax);
  yield encodeFileHeader(identityOf(file));
  const substitutes = new Map([[dataSet, new Map([[tagOf('PixelData'), [pixels]]])]]);
  yield* streamParts(recodeDataSet(dataSet, syntax, substitutes), dataSet.source);
}

/**
 * The Part 10 file in a multipart answer to WADO-URI. Its first part is a whole file or, under the extension,
 * a header that is followed by frames as they are stored. Frames that do not follow are asked for one by one.
 */
export async function* joinParts(
  answer: WebAnswer,
  askFrame: AskFrame | undefined,
): AsyncGenerator<Uint8Array> {
  const parts = readMultipart(answer.body, answer.type.boundary);
  const { value: first } = (await parts.next()) as IteratorResult<BodyPart, undefined>;
  if (!first) throw new PeerError('It answered with no object.', false);
  const held: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of first.body) {
    held.push(chunk);
    // What is too long for a header is a whole file.
    if ((length += chunk.length) > MAX_ANSWER_BYTES || !askFrame) yield* held.splice(0);
  }
  const header = askFrame && length <= MAX_ANSWER_BYTES ? asBareHeader(Buffer.concat(held)) : undefined;
  yield* header && askFrame ? withPixels(header, framesOf(header, parts, askFrame)) : held;
}
