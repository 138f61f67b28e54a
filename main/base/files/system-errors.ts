import { messageOf, RequestError, type FailureKind } from '#app/base/errors';

const SQLITE_CORRUPT = 11;
const SQLITE_FULL = 13;
const SQLITE_NOTADB = 26;

const sentences: Record<string, string> = {
  ENOENT: 'It does not exist.',
  EACCES: 'Permission was denied.',
  EPERM: 'Permission was denied.',
  EISDIR: 'It is a folder.',
  ENOTDIR: 'Part of its path is not a folder.',
  EEXIST: 'A file of that name is in the way.',
  ELOOP: 'It is a link that leads back to itself.',
  EIO: 'The disk reported an input/output error.',
  EROFS: 'The disk is read-only.',
  EMFILE: 'Too many files are open.',
};

export const codeOf = (error: unknown): string => String((error as NodeJS.ErrnoException | undefined)?.code);
export const sqliteCodeOf = (error: unknown): number =>
  ((error as { errcode?: number } | undefined)?.errcode ?? 0) & 0xff;

export function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(codeOf(error)) || sqliteCodeOf(error) === SQLITE_FULL;
}

/** Skips a write on a full disk, so that reading, deleting and acknowledging stored objects still work. */
export function unlessFull(write: () => unknown): void {
  try {
    write();
  } catch (error) {
    if (!isDiskFull(error)) throw error;
  }
}

export function isDamagedDatabase(error: unknown): boolean {
  return [SQLITE_CORRUPT, SQLITE_NOTADB].includes(sqliteCodeOf(error));
}

/** A sentence for any error. Those for system errors leave out the path, which may hold a patient's name. */
export function explain(error: unknown): string {
  if (isDiskFull(error)) return 'The disk is full.';
  if (isDamagedDatabase(error)) {
    const { database = 'A database of the library' } = error as { database?: string };
    return database === 'index.db'
      ? 'The index was damaged, and is being rebuilt from the files. Try again.'
      : `${database} is damaged. Repair the library in Settings, or with "viewbox check --repair".`;
  }
  return sentences[codeOf(error)] ?? messageOf(error);
}

/** An error as data, for an answer that may fail in part. */
export const failureOf = (error: unknown): { failure: FailureKind; message: string } => ({
  failure: error instanceof RequestError ? error.kind : 'failed',
  message: explain(error),
});

/** As `explain`, for a file that could not be made. */
export const explainUnwritten = (path: string, error: unknown): string =>
  `${path} cannot be written. ${codeOf(error) === 'ENOENT' ? 'Its folder does not exist.' : explain(error)}`;
