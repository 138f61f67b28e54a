import type { DateChip } from '#app/contract/settings';
import { localDateTime } from '#app/dicom/format';

/** The study dates that a chip stands for. A week is today and the six days before. */
export function dateRange(chip: DateChip, now: Date): { from?: string; to?: string } {
  const daysAgo = (days: number): string =>
    localDateTime(new Date(now.getFullYear(), now.getMonth(), now.getDate() - days)).date;
  if (chip === 'any') return {};
  return {
    from: daysAgo({ today: 0, yesterday: 1, week: 6 }[chip]),
    to: daysAgo(chip === 'yesterday' ? 1 : 0),
  };
}
