import { rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { counted } from '#app/base/counted';
import type { Attributes } from '#app/dicom/write-data-set';
import { encodeFile } from '#app/dicom/write-file';
import { makeFolders } from '#native/files/folders';
import { explain } from '../base/files/system-errors';
import { tell } from './output';

/** Writes all of a series into a folder, or none of it. */
export function writeSeries(
  folder: string,
  images: Iterable<Attributes>,
): { SeriesInstanceUID: string; paths: string[] } {
  const paths: string[] = [];
  let uid = '';
  try {
    for (const image of images) {
      uid = image.SeriesInstanceUID as string;
      const path = resolve(join(folder, `${uid.slice(-8)}-${String(paths.length + 1).padStart(5, '0')}.dcm`));
      const bytes = encodeFile(image);
      try {
        makeFolders(folder);
        writeFileSync(path, bytes, { flag: 'wx' });
      } catch (error) {
        throw new Error(`${folder} cannot be written. ${explain(error)}`, { cause: error });
      }
      paths.push(path);
    }
  } catch (error) {
    // Part of a series would pass for all of it.
    for (const path of paths) rmSync(path, { force: true });
    throw error;
  }
  tell(`Wrote ${counted(paths.length, 'image')} to ${folder}.`);
  return { SeriesInstanceUID: uid, paths };
}
