import type { Node } from '#app/contract/nodes';
import type { Debt } from '../../library/rule-records';
import type { RuleContext } from './context';
import { note, objects } from './record';
import { jobName, queueSend } from './sending';

// What a route owes is in the job queue and in the library's state, so that the loss of either file loses no delivery.

/** Returns the job's ID. */
export async function queueOwed(context: RuleContext, node: Node, debt: Omit<Debt, 'node'>): Promise<number> {
  const { uids, deidentify } = debt;
  const rule = `Route ${debt.route}`;
  const terms = { commit: node.commitAfterSend, awaitReport: false, owed: true, deidentify } as const;
  const { id } = await queueSend(context, rule, node, uids, terms);
  context.library.state.rules.addDebt(jobName(rule, node, uids), { ...debt, node: node.id });
  return id;
}

/** Forgets what has been delivered or waived, and queues again what has lost its job. */
export async function reviewDebts(context: RuleContext): Promise<void> {
  const { library } = context;
  const records = library.state.rules;
  const isOwed = context.jobs.owedByName();
  for (const name of records.debtNames()) {
    if (isOwed.get(name) === false) records.dropDebt(name);
    const debt = isOwed.has(name) ? undefined : records.debt(name);
    if (!debt) continue;
    const { route, studyUid } = debt;
    const node = library.settings().nodes.known.find(({ id }) => id === debt.node);
    const uids = debt.uids.filter((uid) => library.catalog.instance(uid));
    const job = node && uids.length > 0 ? await queueOwed(context, node, { ...debt, uids }) : undefined;
    if (job === undefined || uids.length < debt.uids.length) records.dropDebt(name);
    const message =
      job === undefined
        ? 'Its job was lost, and its node or its objects have since been removed.'
        : `Job ${job}: ${objects(uids.length)} to ${node!.alias}, in place of a job that was lost.`;
    note(library, 'routing', { studyUid, rule: route, message, failed: job === undefined });
  }
}
