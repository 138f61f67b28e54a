import { RequestError } from '#app/base/errors';
import { hasEnded, type Job } from '#app/contract/jobs';
import type { Node } from '#app/contract/nodes';
import type { RulePreview } from '#app/contract/rules/rules';
import { titleOf } from '../../jobs/selection';
import type { NewJob } from '../../jobs/work';
import { purgedCount } from '../../library/purged';
import type { PendingAction } from '../../library/rule-records';
import type { RetrievePlan } from '../transfer';
import { isForArchive, unconfirmedAt, wereDelivered } from './archived-copies';
import type { RuleContext } from './context';
import { lineOf, note, objects, recentStudies, studies } from './record';
import { isThisStation, queueSend } from './sending';
import { recordsOf } from './store';

/** To an archive that takes the objects and does not confirm them. One that is out of reach is tried for ever. */
const MAX_SENDS = 6;

export interface ArchiveDetail {
  /** The job that last tried, and whether its end has yet to be judged. */
  job?: number;
  watching?: boolean;
}

export function archiveNode(context: RuleContext): Node {
  const { rules, nodes } = context.library.settings();
  const node = nodes.known.find(({ id }) => id === rules.archiveNode);
  if (!node) throw new RequestError('failed', 'No archive is set. Choose one in Settings, under Rules.');
  if (isThisStation(context, node))
    throw new RequestError('failed', `The archive ${node.alias} is this station itself.`);
  return node;
}

/** Takes a study one step towards being confirmed. Returns in how many milliseconds to look again, if it is not. */
export async function archive(
  context: RuleContext,
  { studyUid, detail, attempts }: PendingAction<ArchiveDetail>,
): Promise<number | undefined> {
  const { library } = context;
  if (!library.settings().rules.archiveNode) return undefined;
  const node = archiveNode(context);
  // A route may be taking it there already.
  const jobs = context.jobs.ofStudy(studyUid);
  const underWay = jobs.find((job) => job.kind === 'send' && !hasEnded(job) && job.peer === node.alias);
  if (underWay) return Math.min(60_000, Math.abs(Date.now() - underWay.createdAt) / 10);
  const lacking = unconfirmedAt(library, studyUid, node.id);
  const uids = lacking.map(({ uid }) => uid);
  if (uids.length === 0)
    return void note(library, 'archive', { studyUid, message: `${node.alias} has confirmed all of it.` });
  const last = jobs.find(({ id }) => id === detail.job);
  // A failed job that nothing remembers would keep the study from ever being purged.
  const forgetLast = (): void => context.jobs.remove(last?.state === 'failed' ? [last.id] : []);
  const stop = (message: string): undefined => {
    forgetLast();
    note(library, 'archive', { studyUid, message, failed: true });
  };
  if (detail.watching) {
    detail.watching = false;
    const { copies } = library.state;
    if (uids.every((uid) => copies.differenceAt(node.id, uid) === 'different')) {
      const message =
        `${node.alias} keeps another version of ${objects(uids.length)}, so the study stays here. ` +
        'Correct or delete that version at the archive. Then choose Archive.';
      return stop(message);
    }
    if (attempts + 1 >= MAX_SENDS && wereDelivered(library, studyUid, node, lacking)) {
      const message =
        `${node.alias} has taken ${objects(uids.length)} but does not confirm them, so sending has stopped and the study stays here. ` +
        'If its patient ID was corrected, delete the earlier version at the archive. Then choose Archive.';
      return stop(message);
    }
    throw new Error(`${node.alias} has not confirmed ${objects(uids.length)}. ${last?.message ?? ''}`.trim());
  }
  forgetLast();
  const commit = library.settings().rules.archiveProof === 'commitment';
  const { id } = await queueSend(context, 'Archiving', node, uids, { commit, awaitReport: commit });
  Object.assign(detail, { job: id, watching: true });
  note(library, 'archive', { studyUid, message: `Job ${id}: ${objects(uids.length)} to ${node.alias}.` });
  return 0;
}

/** One job for each of the studies that has purged objects. */
export function startRecalls(context: RuleContext, studyUids: readonly string[]): Job[] {
  const { library, jobs } = context;
  return [...new Set(studyUids)].flatMap((studyUid) => {
    if (purgedCount(library, studyUid) === 0) return [];
    const { node: id, study, instanceUids } = library.state.copies.purged(studyUid)!;
    const { rules, nodes } = library.settings();
    // A node that was removed and added again has a new ID.
    const node = [id, rules.archiveNode].flatMap(
      (one) => nodes.known.find((known) => known.id === one) ?? [],
    )[0];
    if (!node)
      throw new RequestError(
        'failed',
        'The node that has this study has been removed. Add it again, as the archive.',
      );
    const wanted: NewJob<RetrievePlan> = {
      kind: 'retrieve',
      title: `Recall: ${titleOf(study)}`,
      peer: node.alias,
      studyUids: [studyUid],
      plan: { node: node.id, target: { studyUid, expected: instanceUids.length, title: titleOf(study) } },
      name: JSON.stringify(['recall', studyUid]),
    };
    const asked = Date.now();
    const job = jobs.add([wanted], false)[0]!;
    library.inUse.touch([studyUid]);
    if (job.createdAt >= asked)
      note(library, 'archive', { studyUid, message: `Job ${job.id}: recall from ${node.alias}.` });
    return [job];
  });
}

/** Throws unless every purged object is then back as it was. */
export async function recall(
  context: RuleContext,
  uids: readonly string[],
  signal: AbortSignal,
): Promise<void> {
  if (!context.library.state.copies.anyPurged()) return;
  for (const { id, studyUids } of startRecalls(context, uids)) {
    const { peer, message, state } = await context.jobs.wait(id, signal);
    const missing = purgedCount(context.library, studyUids[0]!);
    if (missing > 0)
      throw new RequestError(
        'failed',
        `${objects(missing)} could not be recalled from ${peer}. ${message}`.trim(),
      );
    if (state === 'failed') throw new RequestError('failed', `The recall from ${peer} failed. ${message}`);
  }
}

export function previewArchive(context: RuleContext): RulePreview {
  const { library } = context;
  const node = archiveNode(context);
  const { rules } = library.settings();
  const lines = recentStudies(library).map((study) => {
    const lacking = unconfirmedAt(library, study.StudyInstanceUID, node.id);
    if (lacking.length === 0) return lineOf(study, `${node.alias} has all of it.`);
    const automatic = lacking.some(({ uid }) => isForArchive(rules, recordsOf(library).arrival(uid)));
    const fate = automatic ? 'One like it is archived once complete.' : 'It is archived only on request.';
    return lineOf(study, `${objects(lacking.length)} not confirmed at ${node.alias}. ${fate}`);
  });
  return { summary: `The last ${studies(lines.length)}.`, lines };
}
