import { z } from 'zod';
import { FilePath } from '../names';

export const BackupSettings = z.object({
  folder: FilePath.default(''),
  daily: z.boolean().default(false),
  /** By the station's clock. */
  at: z
    .string()
    .trim()
    .regex(/^([01]?\d|2[0-3]):[0-5]\d$/, 'Give a time such as 02:30')
    .default('02:00'),
});
