import {
  Disc3,
  Download,
  GitCompareArrows,
  MessageSquare,
  Printer,
  Send,
  ShieldCheck,
  type LucideIcon,
} from 'lucide-react';
import type { Job, JobKind } from '#app/contract/jobs';
import { count } from '../../platform/count';

/** Each kind of job. Its words come before the peer's name. */
export const kinds: Record<JobKind, { icon: LucideIcon; name: string; doing: string; done: string }> = {
  send: { icon: Send, name: 'Send to', doing: 'Sending to', done: 'Sent to' },
  retrieve: { icon: Download, name: 'Retrieve from', doing: 'Retrieving from', done: 'Retrieved from' },
  commit: {
    icon: ShieldCheck,
    name: 'Commitment by',
    doing: 'Asking for commitment by',
    done: 'Asked for commitment by',
  },
  compare: { icon: GitCompareArrows, name: 'Compare with', doing: 'Comparing with', done: 'Compared with' },
  print: { icon: Printer, name: 'Print on', doing: 'Printing on', done: 'Printed on' },
  export: { icon: Disc3, name: 'Write to', doing: 'Writing to', done: 'Written to' },
  message: { icon: MessageSquare, name: 'Status to', doing: 'Sending status to', done: 'Status sent to' },
};

export const nameOf = ({ kind, peer }: Job): string => `${kinds[kind].name} ${peer}`;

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
