import { setImmediate as breathe } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { ByteRange } from '#app/dicom/byte-source';
import type { DataSet } from '#app/dicom/data-set';
import { isPrivate } from '#app/dicom/dictionary';
import type { DicomFile } from '#app/dicom/parse-file';
import { PictureError, type Frame, type StoredValues } from '#app/imaging/frame';
import { declaredFrames, isImage, pixelElement } from '#app/imaging/layout';
import { readFrame, type EncodedFrame } from '#app/imaging/read-frame';

const CHUNK = 2 ** 22;
/** A private value of this size, in an image without pixel data, is taken to be its pixels. */
const PRIVATE_PIXELS = 1024;

function pixelRanges(dataSet: DataSet): readonly ByteRange[] {
  const element = pixelElement(dataSet);
  if (element) return element.fragments?.slice(1) ?? [element];
  if (!isImage(dataSet)) return [];
  return dataSet.elements.filter(
    ({ tag, length, items }) => isPrivate(tag) && !items && length > PRIVATE_PIXELS,
  );
}

/** Compares the bytes, however they are cut into fragments. */
async function sameBytes(a: DataSet, b: DataSet): Promise<boolean> {
  const [left, right] = [a, b].map((dataSet) =>
    pixelRanges(dataSet)
      .filter(({ length }) => length > 0)
      .map(({ offset, length }) => ({ offset, length }))
      .reverse(),
  ) as [{ offset: number; length: number }[], { offset: number; length: number }[]];
  while (left.length > 0 && right.length > 0) {
    const [x, y] = [left.at(-1)!, right.at(-1)!];
    const length = Math.min(x.length, y.length, CHUNK);
    if (Buffer.compare(a.source.read(x.offset, length), b.source.read(y.offset, length)) !== 0) return false;
    for (const ranges of [left, right]) {
      const range = ranges.at(-1)!;
      range.offset += length;
      if ((range.length -= length) === 0) ranges.pop();
    }
    if (length === CHUNK) await breathe();
  }
  return left.length === right.length;
}

function sameValues(a: StoredValues, b: StoredValues): boolean {
  if (a.constructor === b.constructor)
    return Buffer.compare(new Uint8Array(a.buffer), new Uint8Array(b.buffer)) === 0;
  return a.length === b.length && a.every((value, i) => value === b[i]);
}

function sameEncoding(a: EncodedFrame, b: EncodedFrame): boolean {
  return (
    a.codec === b.codec && isDeepStrictEqual(a.layout, b.layout) && Buffer.compare(a.bytes, b.bytes) === 0
  );
}

/** Holds one frame of each file at a time. Where either cannot be decoded, their bytes decide. */
export async function samePixels(
  a: DicomFile,
  b: DicomFile,
  decode: (frame: EncodedFrame) => Promise<Frame>,
): Promise<boolean> {
  const shapeOf = ({ dataSet }: DicomFile): string =>
    [dataSet.number('Rows'), dataSet.number('Columns'), declaredFrames(dataSet)].join();
  if (shapeOf(a) !== shapeOf(b)) return false;
  try {
    for (let number = 1; number <= declaredFrames(a.dataSet); number++) {
      const encoded = [readFrame(a, number), readFrame(b, number)] as const;
      if (!sameEncoding(...encoded)) {
        const [x, y] = await Promise.all([decode(encoded[0]), decode(encoded[1])]);
        if (x.kind !== y.kind || !sameValues(x.pixels, y.pixels)) return false;
      }
      await breathe();
    }
    return true;
  } catch (error) {
    if (!(error instanceof PictureError)) throw error;
    return sameBytes(a.dataSet, b.dataSet);
  }
}
