import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const root = resolve(import.meta.dirname, '../..');

/** Public DICOM files kept beside the checkout. Tests that read them skip where they are absent. */
export const sharedData = resolve(root, '../shared/data');
export const hasSharedData = existsSync(sharedData);

/** The samples of Debian's python3-pydicom. */
export const pydicomData = '/usr/lib/python3/dist-packages/pydicom/data';
export const hasPydicomData = existsSync(pydicomData);

export function filesUnder(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
}
