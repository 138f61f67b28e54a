import { existsSync, writeFileSync } from 'node:fs';
import { RequestError } from '#app/base/errors';
import { openDicomFile } from '../../base/files/dicom-file';
import { explain } from '../../base/files/system-errors';

/** A slip of the keyboard must not cost an image. Only an object of the classes that the command writes may go. */
export async function refuseToOverwrite(path: string, own: readonly string[]): Promise<void> {
  if (!existsSync(path)) return;
  using file = await openDicomFile(path).catch(() => undefined);
  if (file && !own.includes(file.dataSet.string('SOPClassUID')))
    throw new RequestError(
      'usage',
      `${path} is another DICOM object, and would be lost. Choose another name.`,
    );
}

export function writeOutput(path: string, bytes: Uint8Array): void {
  try {
    writeFileSync(path, bytes);
  } catch (error) {
    throw new Error(`${path} cannot be written. ${explain(error)}`, { cause: error });
  }
}
