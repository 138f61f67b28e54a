import { z } from 'zod';
import { ADMINISTRATOR, ADMINISTRATOR_HERE } from '../access';
import { Nothing, query } from '../declare';

export interface BackupReport {
  folder: string;
  /** The moment that the copy shows, in milliseconds since 1970. */
  at: number;
  /** In the copy, and of those the ones that had to be written, with their bytes. Databases are not counted. */
  files: number;
  copied: number;
  bytes: number;
  /** Files of the library that are damaged or gone, and that the copy therefore lacks. */
  problems: { path: string; detail: string }[];
}

export interface BackupStatus {
  running: boolean;
  last?: Pick<BackupReport, 'folder' | 'at'> | undefined;
  /** Why the latest try failed or is not whole, or empty. */
  error: string;
}

export const backupRequests = {
  /** Makes or updates the copy at an absolute path. With `verify`, what it already has is read again. */
  'backup.make': query<BackupReport>(ADMINISTRATOR_HERE)(
    z.object({ folder: z.string().min(1).max(32_768), verify: z.boolean().default(false) }),
  ),
  /** The same, into the folder of the settings. */
  'backup.now': query<BackupReport>(ADMINISTRATOR)(Nothing),
} as const;
