import { statfsSync } from 'node:fs';

export class ReserveError extends Error {}

/** The space that must stay free on a folder's volume. */
export interface Reserve {
  folder: string;
  megabytes: number;
}

export function needSpace({ folder, megabytes }: Reserve, bytes: number): void {
  const { bavail, bsize } = statfsSync(folder);
  if (bavail * bsize - bytes < megabytes * 2 ** 20)
    throw new ReserveError(`The disk is full, but for its reserve of ${megabytes} MB.`);
}
