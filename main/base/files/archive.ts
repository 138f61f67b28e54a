import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { listIso, looksLikeDiscImage } from '#app/discs/read-iso';
import { BorrowedBuffers } from './borrowed-buffers';
import { FileSource } from './dicom-file';
import { PRIVATE_FILE } from './durable';
import { openZip, refuseBomb, startsLikeZip, type Zip } from './zip';

/** A ZIP, an ISO image, or the slices of a NIfTI file. */
export type Archive = Zip;

function openIso(path: string): Archive {
  using cleanup = new DisposableStack();
  const source = cleanup.use(new FileSource(path));
  const entries = listIso(source).map((file) => ({
    name: file.name,
    size: file.fault ? 0 : file.extents.reduce((sum, { length }) => sum + length, 0),
    fault: file.fault,
    async extractTo(target: string): Promise<void> {
      if (file.fault) throw new Error(file.fault);
      const chunks = new BorrowedBuffers().read(source, file.extents);
      await pipeline(chunks, createWriteStream(target, { flags: 'wx', mode: PRIVATE_FILE }));
    },
  }));
  // Any number of entries may share one stretch of the image.
  refuseBomb(entries, source.length);
  const kept = cleanup.move();
  return { entries, [Symbol.dispose]: () => kept.dispose() };
}

/**
 * Undefined for any other file. Office documents and Java programs, common on discs, are ZIP archives too, so a
 * file that was merely found must have the extension as well.
 */
export async function openArchive(path: string, name: string, named: boolean): Promise<Archive | undefined> {
  using source = new FileSource(path);
  if ((named || /\.zip$/i.test(name)) && startsLikeZip(source.read(0, Math.min(4, source.length))))
    return await openZip(path);
  // It names no patient, so one that merely lies in a folder does not become a study.
  if (named && /\.nii(\.gz)?$/i.test(name)) return (await import('./nifti')).openNifti(path, source.length);
  return (named || /\.iso$/i.test(name)) && looksLikeDiscImage(source) ? openIso(path) : undefined;
}
