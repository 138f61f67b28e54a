import { isDeepStrictEqual } from 'node:util';
import type { DataSet, Element } from '#app/dicom/data-set';
import { tagOf, type Keyword, type Tag } from '#app/dicom/dictionary';
import { reverseWords, type Part } from '#app/dicom/recode';
import type { TransferSyntax } from '#app/dicom/transfer-syntaxes';
import { encodeElement } from '#app/dicom/write-data-set';
import { PictureError } from '#app/imaging/frame';
import { declaredFrames, readLayout } from '#app/imaging/layout';
import { isSubsampled, readEncapsulatedFrame, readNativeFrame } from '#app/imaging/pixel-data';
import type { StillCodec } from '#app/imaging/read-frame';
import { DecoderPool } from '#main/codecs/pictures/decoder-pool';
import type { Conversion, Converted, TargetCodec } from './convert-frame';
import workerPath from './convert-worker?modulePath';
import { encapsulatedPixels, nativePixels } from './pixel-element';

const PIXEL_DATA = tagOf('PixelData');
/** Those that describe the old fragments. */
const fragmentKeywords: Keyword[] = [
  'ExtendedOffsetTable',
  'ExtendedOffsetTableLengths',
  'EncapsulatedPixelDataValueTotalLength',
];

/** Apart from the viewer's, so that a long send never delays a picture. Its threads end by themselves when idle. */
const pool = new DecoderPool<Conversion, Converted>({ path: workerPath, threads: 2 });

/** Returns what converts one frame, having checked that all are there and that nothing else is. */
function frameConverter(
  dataSet: DataSet,
  element: Element,
  from: TransferSyntax,
  to: TargetCodec,
): (index: number) => Promise<Converted> {
  const layout = readLayout(dataSet);
  const count = declaredFrames(dataSet);
  const read = (index: number): Uint8Array =>
    element.fragments
      ? readEncapsulatedFrame(dataSet, element, index)
      : readNativeFrame(dataSet, element, layout, index);
  if (element.fragments && from.codec === 'native')
    throw new PictureError('Its pixels are compressed, but its transfer syntax does not say how.');
  if (!element.fragments && isSubsampled(dataSet, element, layout))
    throw new PictureError('Pixels with subsampled colour cannot be compressed without change.');
  const last = read(count - 1);
  if (!element.fragments && element.length > last.length * count + 1)
    throw new PictureError('Its pixel data is longer than its frames, and the rest would be lost.');
  const codec = element.fragments ? (from.codec as StillCodec) : 'native';
  // The pool takes the buffer away, and the source may still need it.
  return async (index) =>
    pool.decode({ codec, bytes: new Uint8Array(read(index)), layout, mayBeLossy: from.lossy !== 'no', to });
}

/** The next frame is converted while one is being sent. */
async function* framesFrom(
  first: Converted,
  count: number,
  convert: (index: number) => Promise<Converted>,
  markedLossy: boolean,
): AsyncGenerator<Uint8Array> {
  let frame = first;
  for (let index = 1; index < count; index++) {
    const next = convert(index);
    // A failure is thrown below, unless the reader stops first.
    next.catch(() => {});
    yield frame.bytes;
    frame = await next;
    if (!isDeepStrictEqual(frame.layout, first.layout) || (frame.lossy && !markedLossy))
      throw new PictureError(`Its frame ${index + 1} is coded unlike its first.`);
  }
  yield frame.bytes;
}

async function* bigEndian(frames: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const cells of frames) yield reverseWords(cells, 2);
}

/**
 * The pixel data of one data set in another codec, and the attributes that must change with it. The first
 * frame is converted here, since it decides those attributes; the others are converted as they are read.
 */
export async function convertPixels(
  dataSet: DataSet,
  from: TransferSyntax,
  to: TransferSyntax,
  codec: TargetCodec,
): Promise<Map<Tag, Part[]>> {
  const convert = frameConverter(dataSet, dataSet.element(PIXEL_DATA)!, from, codec);
  const first = await convert(0);
  const { layout } = first;
  const lossy = first.lossy || from.lossy === 'yes';
  const values = {
    SamplesPerPixel: layout.samples,
    PhotometricInterpretation: layout.photometric,
    PlanarConfiguration: layout.samples > 1 ? Number(layout.planar) : undefined,
    BitsAllocated: layout.bitsAllocated,
    BitsStored: layout.bitsStored,
    HighBit: layout.highBit,
    LossyImageCompression: lossy && !dataSet.parent ? '01' : undefined,
  } satisfies Partial<Record<Keyword, unknown>>;

  const parts = new Map<Tag, Part[]>(fragmentKeywords.map((keyword) => [tagOf(keyword), []]));
  for (const [keyword, value] of Object.entries(values) as [Keyword, string | number | undefined][]) {
    if (value !== undefined && dataSet.string(keyword) !== String(value))
      parts.set(tagOf(keyword), [encodeElement(tagOf(keyword), value, to, '')]);
  }
  const count = declaredFrames(dataSet);
  const frames = framesFrom(first, count, convert, lossy || dataSet.string('LossyImageCompression') === '01');
  if (codec !== 'native') return parts.set(PIXEL_DATA, [encapsulatedPixels(frames, to)]);
  const ordered = to.littleEndian || layout.bitsAllocated <= 8 ? frames : bigEndian(frames);
  return parts.set(PIXEL_DATA, [nativePixels(ordered, count, layout, to)]);
}
