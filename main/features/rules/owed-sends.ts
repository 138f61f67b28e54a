import type { Node } from '#app/contract/nodes';
import type { RuleContext } from './context';
import { note, objects } from './record';
import { jobName, queueSend } from './sending';
import { recordsOf, type OwedSend } from './store';

// What a route owes is in the job queue and in the library's state, so that the loss of either file loses no delivery.

/** Returns the job's ID. */
export async function queueOwed(
  context: RuleContext,
  node: Node,
  owedSend: Omit<OwedSend, 'node'>,
): Promise<number> {
  const { uids, deidentify } = owedSend;
  const rule = `Route ${owedSend.route}`;
  const terms = { commit: node.commitAfterSend, awaitReport: false, owed: true, deidentify } as const;
  const { id } = await queueSend(context, rule, node, uids, terms);
  recordsOf(context.library).addOwedSend(jobName(rule, node, uids), { ...owedSend, node: node.id });
  return id;
}

/** Forgets what has been delivered or waived, and queues again what has lost its job. */
export async function reviewOwedSends(context: RuleContext): Promise<void> {
  const { library } = context;
  const records = recordsOf(library);
  const isOwed = context.jobs.owedByName();
  for (const name of records.owedSendNames()) {
    if (isOwed.get(name) === false) records.dropOwedSend(name);
    const owedSend = isOwed.has(name) ? undefined : records.owedSend(name);
    if (!owedSend) continue;
    const { route, studyUid } = owedSend;
    const node = library.settings().nodes.known.find(({ id }) => id === owedSend.node);
    const uids = owedSend.uids.filter((uid) => library.catalog.instance(uid));
    const job = node && uids.length > 0 ? await queueOwed(context, node, { ...owedSend, uids }) : undefined;
    if (job === undefined || uids.length < owedSend.uids.length) records.dropOwedSend(name);
    const message =
      job === undefined
        ? 'Its job was lost, and its node or its objects have since been removed.'
        : `Job ${job}: ${objects(uids.length)} to ${node!.alias}, in place of a job that was lost.`;
    note(library, 'routing', { studyUid, rule: route, message, failed: job === undefined });
  }
}
