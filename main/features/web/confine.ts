import { dirname, resolve } from 'node:path';
import { RequestError } from '#app/base/errors';
import type { Selection } from '#app/contract/jobs';
import type { Drive, ExportOptions } from '#app/contract/media/export';
import type { Settings } from '#app/contract/settings';

/** The parts of any request's checked input that can name the station's files. */
export interface NamesFiles {
  selection?: Selection;
  options?: Partial<Pick<ExportOptions, 'target'>>;
}

/** A browser may use only the library, the station's drives and the export folder, and no other path. */
export async function confine(
  { selection, options }: NamesFiles,
  { exportFolder }: Settings['browser'],
  drives: () => Promise<Drive[]>,
): Promise<void> {
  if (selection && 'paths' in selection && selection.paths.length > 0)
    throw new RequestError('refused', 'A browser cannot read the station’s files, only its library.');
  const target = options?.target;
  if (!target) return;
  const place = 'drive' in target ? target.drive : target.path;
  if (['iso', 'zip', 'folder'].includes(target.kind)) {
    if (!exportFolder)
      throw new RequestError(
        'refused',
        'To write files from a browser, set an export folder at the station.',
      );
    if (dirname(resolve(place)) !== resolve(exportFolder))
      throw new RequestError('refused', `A browser can write only into ${exportFolder}.`);
  } else if (
    !(await drives()).some(({ id, kind }) => id === place && (kind === 'optical') === 'drive' in target)
  ) {
    throw new RequestError('refused', 'That is not one of the station’s drives.');
  }
}
