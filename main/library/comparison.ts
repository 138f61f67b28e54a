import type { DataSet } from '#app/dicom/data-set';
import { groupOf, isPrivate, type Keyword, type Tag } from '#app/dicom/dictionary';
import { textVrs } from '#app/dicom/vr';
import { checksumOf } from '../files/checksum';
import { FileSource, openDicomFile } from '../files/dicom-file';
import type { StoredFile } from './catalog';
import type { PatientValues } from './description';
import type { FileStore } from './file-store';
import { formerPatients } from './patients';

export type SamePixels = (pathA: string, pathB: string) => Promise<boolean>;

/** How a newcomer compares with the stored file of the same UID. */
export type Comparison =
  | { kind: 'identical' }
  /** The stored file is missing, no longer what was stored, or lacks its pixels, so the newcomer is no duplicate. */
  | { kind: 'stored-damaged' }
  | { kind: 'same-content'; formerPatients: PatientValues[] }
  | { kind: 'different' };

const CHUNK = 2 ** 20;
/** Identification, patient, study, order and change records: what archives rewrite in passing. */
const administrativeGroups = [0x0008, 0x0010, 0x0012, 0x0020, 0x0032, 0x0038, 0x0400, 0xfffc];

async function sameBytes(pathA: string, pathB: string): Promise<boolean> {
  using a = new FileSource(pathA);
  using b = new FileSource(pathB);
  if (a.length !== b.length) return false;
  for (let offset = 0; offset < a.length; offset += CHUNK) {
    const length = Math.min(CHUNK, a.length - offset);
    if (Buffer.compare(a.read(offset, length), b.read(offset, length)) !== 0) return false;
    if (offset > 0) await new Promise(setImmediate);
  }
  return true;
}

/** For an object with no pixels, such as a report, its content stands in for them. */
function sameElements(a: DataSet, b: DataSet, ignoredGroups: number[]): boolean {
  const counts = (tag: Tag): boolean => (tag & 0xffff) !== 0 && !ignoredGroups.includes(groupOf(tag));
  return [...new Set([...a.elements, ...b.elements].map(({ tag }) => tag))].filter(counts).every((tag) => {
    const [ours, theirs] = [a.element(tag), b.element(tag)];
    if (!ours || !theirs) return !a.has(tag) && !b.has(tag);
    if (ours.items || theirs.items) {
      const items = b.items(tag);
      return (
        a.items(tag).length === items.length &&
        a.items(tag).every((item, i) => sameElements(item, items[i]!, []))
      );
    }
    if (ours.littleEndian === theirs.littleEndian && Buffer.compare(a.bytes(tag)!, b.bytes(tag)!) === 0)
      return true;
    const comparable =
      !isPrivate(tag) &&
      ours.length < CHUNK &&
      (textVrs.has(ours.vr) || ours.littleEndian !== theirs.littleEndian);
    return comparable && a.string(tag) === b.string(tag);
  });
}

const hasPixels = (dataSet: DataSet): boolean =>
  dataSet.has('PixelData') || dataSet.has('FloatPixelData') || dataSet.has('DoubleFloatPixelData');

/** What turns stored values into a picture of a patient. A copy that corrects one of these is no duplicate. */
// prettier-ignore
const meaningOfPixels: Keyword[] = [
  'RescaleSlope', 'RescaleIntercept', 'PixelSpacing', 'ImagerPixelSpacing', 'ImagePositionPatient',
  'ImageOrientationPatient', 'PatientOrientation', 'Laterality', 'ImageLaterality', 'ViewPosition',
];

function sameMeaning(a: DataSet, b: DataSet): boolean {
  const isInverted = (dataSet: DataSet): boolean =>
    dataSet.string('PhotometricInterpretation') === 'MONOCHROME1';
  const agree = (keyword: Keyword): boolean => {
    if (!b.has(keyword) || a.string(keyword) === b.string(keyword)) return true;
    // Archives write numbers afresh, and fill in a rescale that changes nothing.
    const ours = a.has(keyword)
      ? a.numbers(keyword)
      : [{ RescaleSlope: 1, RescaleIntercept: 0 }[keyword as string] ?? NaN];
    return b
      .numbers(keyword)
      .every((value, i) => Math.abs(value - ours[i]!) <= 1e-6 * Math.max(1, Math.abs(value)));
  };
  return isInverted(a) === isInverted(b) && meaningOfPixels.every(agree);
}

export function areIdentical(store: FileStore, a: StoredFile, b: StoredFile): Promise<boolean> {
  return a.checksum === b.checksum
    ? sameBytes(store.absolute(a.path), store.absolute(b.path)).catch(() => false)
    : Promise.resolve(false);
}

/** Without `samePixels`, files that are not identical count as different. */
export async function compareFiles(
  store: FileStore,
  stored: StoredFile,
  newcomer: StoredFile,
  samePixels?: SamePixels,
): Promise<Comparison> {
  if (await areIdentical(store, stored, newcomer)) return { kind: 'identical' };
  const [storedPath, newPath] = [store.absolute(stored.path), store.absolute(newcomer.path)];
  if ((await checksumOf(storedPath).catch(() => '')) !== stored.checksum) return { kind: 'stored-damaged' };
  if (!samePixels) return { kind: 'different' };
  try {
    using ours = await openDicomFile(storedPath);
    using theirs = await openDicomFile(newPath);
    if (ours.dataSet.has('Rows') && !hasPixels(ours.dataSet) && hasPixels(theirs.dataSet))
      return { kind: 'stored-damaged' };
    const same =
      hasPixels(ours.dataSet) || hasPixels(theirs.dataSet)
        ? sameMeaning(ours.dataSet, theirs.dataSet) && (await samePixels(storedPath, newPath))
        : sameElements(ours.dataSet, theirs.dataSet, administrativeGroups);
    return same
      ? { kind: 'same-content', formerPatients: formerPatients(ours.dataSet) }
      : { kind: 'different' };
  } catch {
    // What cannot be shown to be the same is left to a person.
    return { kind: 'different' };
  }
}
