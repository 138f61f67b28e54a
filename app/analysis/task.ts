import type { Volume } from '../volume/volume';

/** The input does not suit the method. The message says why, as a sentence. */
export class Unsuited extends Error {}

/** Told how much is done, from 0 to 1. Work is cancelled by ending its thread. */
export type Progress = (done: number) => void;

/** A volume that was reduced to fit in memory has other voxels than its images. */
export function requireEveryVoxel({ notices }: Volume): void {
  const reduced = notices.find((notice) => notice.startsWith('Reduced'));
  if (reduced) throw new Unsuited(`The series cannot be measured as it is held. ${reduced}.`);
}
