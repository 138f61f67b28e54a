import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import type { Job } from '#app/contract/jobs';
import type { Node } from '#app/contract/nodes';
import { LIBRARY } from '#app/contract/studies';
import { underProfile } from '../../core/access/audit-trail';
import { gather } from '../../jobs/selection';
import type { NewJob } from '../../jobs/work';
import { localAddresses } from '../../network/station';
import type { SendPlan } from '../transfer';
import type { RuleContext } from './context';
import { asRule } from './record';

/** Whether a node is one of this station's own ports. */
export function isThisStation(
  { station }: Pick<RuleContext, 'station'>,
  { protocol, host, port }: Node,
): boolean {
  const names = ['localhost', '::1', '::', '0.0.0.0', hostname().toLowerCase()];
  return (
    protocol === 'dimse' &&
    station
      .statuses()
      .some(
        (own) =>
          own.port === port &&
          (host.startsWith('127.') || [own.host, ...names, ...localAddresses()].includes(host.toLowerCase())),
      )
  );
}

export const jobName = (rule: string, node: Node, uids: readonly string[]): string =>
  createHash('sha256')
    .update(JSON.stringify([rule, node.id, uids]))
    .digest('hex');

/** Queues objects of the library under a rule. Asking again after a crash finds the same job. */
export async function queueSend(
  context: RuleContext,
  rule: string,
  node: Node,
  uids: string[],
  { owed, ...commitment }: Pick<SendPlan, 'commit' | 'awaitReport' | 'deidentify'> & Pick<Job, 'owed'>,
): Promise<Job> {
  const gathered = await gather(context, { source: LIBRARY, uids }, context.task);
  const wanted: NewJob<SendPlan> = {
    ...gathered,
    kind: 'send',
    peer: node.alias,
    plan: { node: node.id, ...commitment },
    name: jobName(rule, node, uids),
    owed,
  };
  const [job] = context.jobs.add([wanted], false);
  const profile = node.deidentify || commitment.deidentify;
  const detail = `Queued for ${node.alias}${underProfile(profile ? { profile } : undefined)}`;
  context.audit.record(asRule(rule), 'exported', detail, gathered.studyUids);
  return job!;
}
