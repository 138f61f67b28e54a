import { existsSync, statfsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { ExportTarget, Medium } from '#app/contract/media/export';
import { burner } from '#native/burn/system-burner';
import { explain } from '../../base/files/system-errors';
import type { Library } from '../../library/library';
import { scratchFolder, type DrivePool } from './drives';
import { readExisting, type Existing } from './existing';

/** What is at an export's target now. */
export interface TargetState {
  existing?: Existing | undefined;
  usedBytes: number;
  /** Of a disc that is added to. */
  medium?: Medium | null;
  /** Null where it is not known. */
  freeBytes: number | null;
  /** Why nothing can be written there, or empty. */
  fault: string;
}

/** A further session's lead-in and lead-out, on a CD. */
const SESSION_BYTES = 14 * 2 ** 20;

export const isMounted = (
  target: ExportTarget,
): target is Extract<ExportTarget, { kind: 'usb' | 'dvd-ram' }> =>
  target.kind === 'usb' || target.kind === 'dvd-ram';

/** Whether it is the one file-set at a medium's root. */
export const isAtRoot = (target: ExportTarget): boolean =>
  target.kind === 'dvd-ram' || (target.kind === 'usb' && target.place === 'root');

export function requireMounted(target: ExportTarget): void {
  if (isMounted(target) && !statSync(target.path, { throwIfNoEntry: false })?.isDirectory())
    throw new Error(`There is no ${target.kind === 'usb' ? 'USB drive' : 'DVD-RAM'} at ${target.path}.`);
}

function freeBytesAt(path: string): number {
  if (!existsSync(path) && dirname(path) !== path) return freeBytesAt(dirname(path));
  const { bavail, bsize } = statfsSync(path);
  return bavail * bsize;
}

async function look(
  library: Library,
  drivePool: DrivePool,
  target: ExportTarget,
  signal: AbortSignal,
): Promise<Omit<TargetState, 'fault'>> {
  if (target.kind === 'drive') {
    const disc = await drivePool.inspect(target.drive, signal);
    if (!target.append) return { usedBytes: 0, freeBytes: null };
    if (!burner.canAppend) throw new Error('On this system, Viewbox cannot add a session to a disc.');
    if (!disc) throw new Error('The drive is in use.');
    if (disc.state !== 'open')
      throw new Error('The drive holds no disc that was left open for another session.');
    using scratch = scratchFolder(library);
    const existing = await readExisting(
      await drivePool.use(target.drive, () => burner.read(target.drive, scratch.path, signal, 'DICOMDIR')),
    );
    return {
      existing,
      medium: disc.medium,
      usedBytes: disc.usedBytes + SESSION_BYTES,
      freeBytes: disc.freeBytes - SESSION_BYTES,
    };
  }
  requireMounted(target);
  const isFolder = statSync(target.path, { throwIfNoEntry: false })?.isDirectory();
  if (target.kind === 'folder' && isFolder === false)
    throw new Error(`${target.path} is a file, not a folder.`);
  if ('overwrite' in target && isFolder) throw new Error(`${target.path} is a folder.`);
  const existing = target.kind === 'folder' || isAtRoot(target) ? await readExisting(target.path) : undefined;
  let usedBytes = 0;
  for (const { path, fileId } of existing?.objects ?? []) {
    if (!existsSync(path))
      throw new Error(
        `The DICOMDIR that is there lists ${fileId.join('/')}, which is missing. Choose another folder.`,
      );
    usedBytes += statSync(path).size;
  }
  return { existing, usedBytes, freeBytes: freeBytesAt(target.path) };
}

export async function siteOf(
  library: Library,
  drivePool: DrivePool,
  target: ExportTarget,
  signal: AbortSignal,
): Promise<TargetState> {
  try {
    return { ...(await look(library, drivePool, target, signal)), fault: '' };
  } catch (error) {
    signal.throwIfAborted();
    return { usedBytes: 0, freeBytes: null, fault: explain(error) };
  }
}
