import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { encodeFile } from '#app/dicom/write-file';
import { ctSlice } from '../../../../e2e/support/objects.ts';

export const slice = (n, overrides = {}) => ctSlice(n, { StudyID: '1', ...overrides });

export const fileIdOf = ({ SOPInstanceUID }) => {
  const [study, series, n] = SOPInstanceUID.split('.').slice(2);
  return `DICOM/ST${study}/SE${series}/IM${n}`;
};

/** Writes an object where its File ID says, or at `fileId`. */
export function place(folder, object, fileId = fileIdOf(object)) {
  mkdirSync(dirname(join(folder, fileId)), { recursive: true });
  writeFileSync(join(folder, fileId), encodeFile(object));
}

/** A file-set whose DICOMDIR is DCMTK's. */
export function makeDisc(folder, objects) {
  for (const object of objects) place(folder, object);
  execFileSync('dcmmkdir', ['+r', '--abort-inconsist-file', 'DICOM'], { cwd: folder, stdio: 'pipe' });
  return folder;
}

export function makeIso(folder, image, ...options) {
  execFileSync('xorriso', ['-as', 'mkisofs', ...options, '-o', image, folder], { stdio: 'pipe' });
  return image;
}
