import { createHash, type Hash } from 'node:crypto';
import { DataSet, MAX_TEXT_BYTES, type Element } from '#app/dicom/data-set';
import { isPrivate, tagOf } from '#app/dicom/dictionary';
import { differingTags, LOSSY_HISTORY } from '#app/dicom/differences';
import { attributesOf, isEmpty } from '#app/dicom/same-value';
import { textVrs } from '#app/dicom/vr';
import { PictureError } from '#app/imaging/frame';
import { declaredFrames, pixelElement } from '#app/imaging/layout';
import { openDicomFile } from '../../base/files/dicom-file';
import type { Pictures } from './pictures';

const CHUNK = 2 ** 20;
/** Decoding changes it. The kind of each decoded frame stands in. */
const PHOTOMETRIC = tagOf('PhotometricInterpretation');

function addBytes(
  hash: Hash,
  { source }: DataSet,
  { offset, length }: Pick<Element, 'offset' | 'length'>,
): void {
  for (let at = 0; at < length; at += CHUNK)
    hash.update(source.read(offset + at, Math.min(CHUNK, length - at)));
}

function addAttributes(
  hash: Hash,
  dataSet: DataSet,
  counts: (element: Element) => boolean = () => true,
): void {
  for (const [key, attribute] of attributesOf(dataSet)) {
    const { element } = attribute;
    if (isEmpty(attribute) || !counts(element)) continue;
    hash.update(`\0${key}\0`);
    const isText = textVrs.has(element.vr) && !isPrivate(element.tag) && element.length <= MAX_TEXT_BYTES;
    if (element.items) for (const item of element.items) addAttributes(hash.update('\0item'), item);
    else if (isText) hash.update(dataSet.string(element.tag));
    else addBytes(hash, dataSet, element);
    hash.update('\0end');
  }
}

async function pixelDigest(
  pictures: Pick<Pictures, 'frame'>,
  path: string,
  dataSet: DataSet,
): Promise<string> {
  const element = pixelElement(dataSet);
  if (!element) return '';
  try {
    const hash = createHash('sha256');
    for (let number = 1; number <= declaredFrames(dataSet); number++) {
      const { kind, pixels } = await pictures.frame(path, number);
      hash.update(kind);
      // Codecs hold the same values in arrays of different types.
      for (let at = 0; at < pixels.length; at += CHUNK)
        hash.update(new Float64Array(pixels.subarray(at, at + CHUNK)));
    }
    return hash.digest('hex');
  } catch (error) {
    if (!(error instanceof PictureError)) throw error;
    const hash = createHash('sha256');
    for (const range of element.fragments?.slice(1) ?? [element]) addBytes(hash, dataSet, range);
    return hash.digest('hex');
  }
}

/** A digest of all that two copies of an object may not differ in, for comparing with one that is no longer here. */
export async function fingerprintOf(pictures: Pick<Pictures, 'frame'>, path: string): Promise<string> {
  using file = await openDicomFile(path);
  const { dataSet } = file;
  const meaningful = new Set(differingTags(dataSet, new DataSet(dataSet.source, dataSet.encoding)));
  const hash = createHash('sha256');
  addAttributes(
    hash,
    dataSet,
    ({ tag }) => meaningful.has(tag) && tag !== PHOTOMETRIC && !LOSSY_HISTORY.has(tag),
  );
  return hash.update(await pixelDigest(pictures, path, dataSet)).digest('base64url');
}
