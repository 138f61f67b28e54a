import type { Volume } from '../volume/volume';

/** The input does not suit the method. The message says why, as a sentence. */
export class Unsuited extends Error {}

/** Told how much is done, from 0 to 1. Work is cancelled by ending its thread. */
export type Progress = (done: number) => void;

/** A volume that was reduced to fit in memory has other voxels than its images. */
export function requireEveryVoxel({ reduced, layout }: Volume): void {
  if (reduced)
    throw new Unsuited(
      `The series cannot be measured as it is held. Reduced to ${layout.columns}×${layout.rows} a slice to fit in memory.`,
    );
}
