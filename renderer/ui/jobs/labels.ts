import {
  Disc3,
  Download,
  GitCompareArrows,
  ListChecks,
  MessageSquare,
  Printer,
  Send,
  ShieldCheck,
  type LucideIcon,
} from 'lucide-react';
import type { Job } from '#app/contract/jobs';
import { count } from '../../platform/count';
import { labelsOf } from './store';

const icons = {
  send: Send,
  download: Download,
  shield: ShieldCheck,
  compare: GitCompareArrows,
  printer: Printer,
  disc: Disc3,
  message: MessageSquare,
};

export function iconOf(job: Job): LucideIcon {
  const { icon } = labelsOf(job);
  return icon ? icons[icon] : ListChecks;
}

export const nameOf = (job: Job): string => `${labelsOf(job).name} ${job.peer}`;

const clock = new Intl.DateTimeFormat(navigator.language, { timeStyle: 'medium', hourCycle: 'h23' });

export function stateOf(job: Job): string {
  const { state, attempt, attempts, nextAt, warned } = job;
  switch (state) {
    case 'queued':
      return 'Queued';
    case 'running':
      if (job.awaiting === 'disc') return 'Needs a disc';
      if (job.owed && attempt >= attempts && attempt > 1) return `Attempt ${attempt}`;
      return attempt > 1 ? `Attempt ${attempt} of ${attempts}` : 'Running';
    case 'waiting':
      return `Attempt ${attempt + 1} of ${attempts} at ${clock.format(nextAt)}`;
    case 'done':
      return warned > 0 || (job.kind === 'retrieve' && job.done < job.total) ? 'Done, with warnings' : 'Done';
    case 'failed':
      if (job.owed) return nextAt > 0 ? `Still owed. Next try at ${clock.format(nextAt)}` : 'Still owed';
      return job.awaiting === 'answer' ? 'Needs your answer' : 'Failed';
    case 'cancelled':
      return 'Cancelled';
  }
}

export function countsOf({ done, total }: Pick<Job, 'done' | 'total'>): string {
  return total > 0
    ? `${done.toLocaleString()} of ${total.toLocaleString()}`
    : done > 0
      ? count(done, 'object')
      : '';
}
