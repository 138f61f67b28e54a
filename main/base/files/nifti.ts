import { subtle } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { readNifti } from '#app/analysis/nifti/read';
import { encodeFile } from '#app/dicom/write-file';
import { niftiSlice } from '#app/objects/nifti-slices';
import { PRIVATE_FILE } from './durable';
import type { Zip } from './zip';

const MOST_BYTES = 2 ** 30;
const HEADER_BYTES = 2000;

async function inflated(path: string, size: number): Promise<Uint8Array> {
  const tooLarge = new Error('A NIfTI file may hold up to 1 GB.');
  if (size > MOST_BYTES) throw tooLarge;
  const bytes = await readFile(path);
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  return promisify(gunzip)(bytes, { maxOutputLength: MOST_BYTES }).catch((error: unknown) => {
    throw error instanceof RangeError ? tooLarge : new Error('It is damaged or cut short.', { cause: error });
  });
}

/** A NIfTI file, as an archive of DICOM images. */
export async function openNifti(path: string, size: number): Promise<Zip> {
  const { buffer } = new Uint8Array(await inflated(path, size));
  const nifti = readNifti(buffer);
  const root = `2.25.${BigInt(`0x${Buffer.from(await subtle.digest('SHA-256', buffer)).toString('hex', 0, 16)}`)}`;
  const name = basename(path).replace(/\.nii(\.gz)?$/i, '');
  const entries = Array.from({ length: nifti.slices * nifti.volumes }, (_, index) => ({
    name: `slice ${index + 1}`,
    size: 2 * nifti.columns * nifti.rows + HEADER_BYTES,
    extractTo: (target: string) =>
      writeFile(target, encodeFile(niftiSlice(nifti, index, name, root)), { flag: 'wx', mode: PRIVATE_FILE }),
  }));
  return { entries, [Symbol.dispose]: () => undefined };
}
