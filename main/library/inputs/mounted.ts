import { readdir } from 'node:fs/promises';
import { basename, delimiter, join } from 'node:path';
import type { MountedMedium } from '#app/contract/importing';
import { mountedVolumes } from '#native/burn/mounted-volumes';
import { isDicomdirName } from './names';

const MOST_FOLDERS = 50;

/** Whether there is a DICOMDIR, or a folder named DICOM, at the root or one folder down. */
async function holdsFileSet(path: string, deeper = true): Promise<boolean> {
  const entries = await readdir(path, { withFileTypes: true }).catch(() => []);
  if (entries.some(({ name }) => isDicomdirName(name) || name.toUpperCase() === 'DICOM')) return true;
  for (const { name } of deeper ? entries.filter((entry) => entry.isDirectory()).slice(0, MOST_FOLDERS) : [])
    if (await holdsFileSet(join(path, name), false)) return true;
  return false;
}

/** Every optical disc, and the other drives that look as if they hold studies. */
export async function mountedMedia(signal: AbortSignal): Promise<MountedMedium[]> {
  const added = (process.env.VIEWBOX_MOUNTS ?? '').split(delimiter).filter(Boolean);
  const volumes = [...(await mountedVolumes(signal)), ...added.map((path) => ({ path, optical: false }))];
  const found = new Map<string, MountedMedium>();
  for (const { path, optical } of volumes)
    if (optical || (await holdsFileSet(path))) found.set(path, { path, name: basename(path) || path });
  return [...found.values()];
}
