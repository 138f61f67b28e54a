import { statSync } from 'node:fs';

/** Changes when the file does. */
export const revisionOf = (path: string): string => {
  const { size, mtimeMs } = statSync(path);
  return `${size}-${mtimeMs}`;
};
