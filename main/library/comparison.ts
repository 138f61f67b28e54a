import type { Tag } from '#app/dicom/dictionary';
import { differingTags, isSuperseded, LOSSY_HISTORY } from '#app/dicom/differences';
import type { DicomFile } from '#app/dicom/parse-file';
import { attributeOf, isEmpty } from '#app/dicom/same-value';
import { findTransferSyntax } from '#app/dicom/transfer-syntaxes';
import { lacksPixels, pixelElement } from '#app/imaging/layout';
import { checksumOf } from '../base/files/checksum';
import { FileSource, openDicomFile } from '../base/files/dicom-file';
import type { StoredFile } from './catalog';
import type { FileStore } from './file-store';

export type SamePixels = (pathA: string, pathB: string) => Promise<boolean>;

/** How a newcomer compares with the stored file of the same UID. */
export type Comparison =
  | { kind: 'identical' }
  /** The stored file is missing, no longer what was stored, or lacks its pixels, so the newcomer is no duplicate. */
  | { kind: 'stored-damaged' }
  /** They differ only in encoding, or in what archives add. */
  | { kind: 'same-content' }
  /** The newcomer is what the stored file was before a recorded correction. */
  | { kind: 'earlier-version' }
  /** Without `differences`, they were not compared or could not be. */
  | { kind: 'different'; differences?: { pixels: boolean; tags: Tag[] } };

const CHUNK = 2 ** 20;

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

export function areIdentical(store: FileStore, a: StoredFile, b: StoredFile): Promise<boolean> {
  return a.checksum === b.checksum
    ? sameBytes(store.absolute(a.path), store.absolute(b.path)).catch(() => false)
    : Promise.resolve(false);
}

function leavesToSyntax({ dataSet, transferSyntaxUid }: DicomFile, tag: Tag): boolean {
  const lossy = findTransferSyntax(transferSyntaxUid)?.lossy ?? 'no';
  return LOSSY_HISTORY.has(tag) && lossy !== 'no' && isEmpty(attributeOf(dataSet, tag));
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
    const [a, b] = [ours.dataSet, theirs.dataSet];
    if (lacksPixels(a) && pixelElement(b)) return { kind: 'stored-damaged' };
    const all = differingTags(a, b).filter(
      (tag) => !leavesToSyntax(ours, tag) && !leavesToSyntax(theirs, tag),
    );
    const tags = all.filter((tag) => !isSuperseded(a, b, tag));
    const pixels = !!(pixelElement(a) ?? pixelElement(b)) && !(await samePixels(storedPath, newPath));
    if (pixels || tags.length > 0) return { kind: 'different', differences: { pixels, tags } };
    return { kind: all.length > 0 ? 'earlier-version' : 'same-content' };
  } catch {
    // What cannot be shown to be the same is left to a person.
    return { kind: 'different' };
  }
}
