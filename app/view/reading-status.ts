import { z } from 'zod';

/** From the least advanced to the most. `read` is the mark that a reader sets on a study with no report. */
export const ReadingStatus = z.enum(['unread', 'read', 'draft', 'preliminary', 'final']);
export type ReadingStatus = z.infer<typeof ReadingStatus>;

/** From the lowest to the highest. */
export const Priority = z.enum(['routine', 'urgent', 'stat']);
export type Priority = z.infer<typeof Priority>;

export const statusLabels: Record<ReadingStatus, string> = {
  unread: 'Unread',
  read: 'Read',
  draft: 'Draft',
  preliminary: 'Preliminary',
  final: 'Final',
};

export const priorityLabels: Record<Priority, string> = {
  routine: 'Routine',
  urgent: 'Urgent',
  stat: 'STAT',
};

/** The index stores these places in the lists above, so their order must not change. */
export const statusRank = (status: ReadingStatus): number => ReadingStatus.options.indexOf(status);
export const priorityRank = (priority: Priority): number => Priority.options.indexOf(priority);

/** For the first value that is given of RequestedProcedurePriority, StudyPriorityID and the like. */
export function priorityNamedBy(...values: (string | undefined)[]): Priority | undefined {
  const value = values.find(Boolean)?.toUpperCase();
  if (value === undefined) return undefined;
  return value === 'STAT' ? 'stat' : ['HIGH', 'URGENT', 'ASAP'].includes(value) ? 'urgent' : 'routine';
}
