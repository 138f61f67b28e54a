import { BACKUP_FILE } from '../../library/backup-update';

/** Whether a file at the top of a library belongs in a backup: its databases, settings and keys. */
export const isRecord = (name: string): boolean =>
  /\.(db|json|key|pem)$/.test(name) && !/^(lock|owner)\./.test(name) && name !== BACKUP_FILE;
