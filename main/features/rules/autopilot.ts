import { setImmediate as breathe } from 'node:timers/promises';
import { hasEnded, type Job } from '#app/contract/jobs';
import type { RuleLine, RulePreview } from '#app/contract/rules/rules';
import type { AuditTrail } from '../../core/access/audit-trail';
import { eraseEntry } from '../../library/bin';
import type { StudyRecord } from '../../library/catalog';
import { exchange } from '../../library/exchange';
import { heldCount } from '../../library/held';
import { keepHistory } from '../../library/history';
import type { Library } from '../../library/library';
import { recallSourceOf } from './archived-copies';
import type { Confirmation, Confirmed } from './purge-check';
import { asRule, lineOf, note, studies } from './record';
import { recordsOf } from './store';

const DAY = 86_400_000;
const MOST_LINES = 500;

export interface Cache {
  library: Library;
  audit: Pick<AuditTrail, 'record'>;
  /** The studies that other features need, each with the reason. */
  inUse?(): [string, string][];
  jobsOf(studyUid: string): readonly Job[];
  confirm(studyUid: string, nodeId: string): Promise<Confirmation>;
  signal: AbortSignal;
}

/** A job that failed may be retried, unless it was only bringing the study. */
const needsStudy = (job: Job): boolean =>
  !hasEnded(job) || (job.state === 'failed' && job.kind !== 'retrieve');

/** The studies that a person's work is waiting on. */
function inDemand({ library: { state }, inUse }: Cache): Map<string, string> {
  const proposals = [...state.corrections.inbox('waiting'), ...state.corrections.inbox('automatic')];
  const waiting = proposals.map(
    ({ studyUid }) => [studyUid, 'A change to it waits for a decision.'] as const,
  );
  return new Map([...(inUse?.() ?? []), ...waiting]);
}

function judge(cache: Cache, uid: string, demand: Map<string, string>): ReturnType<typeof recallSourceOf> {
  const { library } = cache;
  const { catalog, state, inUse, arrivals } = library;
  const spared =
    (inUse.has(uid) && 'It is open.') ||
    (state.marks(uid).protected && 'It is protected.') ||
    (state.drafts.hasUnsavedWork(uid) && 'It has unsaved work.') ||
    (arrivals.has(uid) && 'It is still arriving.') ||
    (heldCount(catalog, uid) > 0 && 'Some of its objects are held.') ||
    (state.rules.verdict(uid) && 'It has yet to be matched to an order.') ||
    (cache.jobsOf(uid).some(needsStudy) && 'A job of it is queued, or has failed.') ||
    demand.get(uid);
  if (spared) return { spared };
  const source = recallSourceOf(library, uid);
  if ('spared' in source) return source;
  if (!source.node && state.origins.unreturned(uid).some((one) => catalog.instance(one)))
    return { spared: 'It has objects that were made here, and are nowhere else.' };
  if (recordsOf(library).owes(uid)) return { spared: 'A rule has yet to act on it.' };
  // A prefetched prior is never marked as read, so it may go unread.
  const isPrior = (): boolean =>
    recordsOf(library)
      .arrivalsOf(uid)
      .some(({ via }) => via === 'retrieved');
  const mayGo = library.settings().rules.purgeUnread || state.marks(uid).read || isPrior();
  return mayGo ? source : { spared: 'It has not been read.' };
}

function covers({ catalog }: Library, uid: string, confirmation: Confirmed | undefined): boolean {
  return catalog
    .instancesOfStudy(uid)
    .every((file) => confirmation?.checksums.get(file.uid) === file.checksum);
}

/** Call it exclusively. The files leave through the bin's journal, so that a crash leaves all of them or none. */
async function purge(library: Library, study: StudyRecord, node: string): Promise<void> {
  const { catalog, state } = library;
  const uid = study.StudyInstanceUID;
  const files = catalog.instancesOfStudy(uid);
  const instanceUids = [
    ...new Set([...(state.copies.purged(uid)?.instanceUids ?? []), ...files.map((file) => file.uid)]),
  ];
  if (node) state.copies.markPurged({ study, node, instanceUids });
  eraseEntry(
    library,
    await exchange(library, { reason: 'deleted', study, remove: files.map(({ path }) => path) }),
  );
  library.observer.studyChanged(uid);
}

/** Goes through the library, least recently used first. With `dry` it only says what it would do. */
export async function runAutopilot(cache: Cache, dry: boolean): Promise<RulePreview> {
  const { library, signal } = cache;
  const { rules, nodes } = library.settings();
  const { free, used } = library.store.space();
  const percent = (100 * used) / (used + free);
  let excess = percent >= rules.highPercent ? used - ((used + free) * rules.lowPercent) / 100 : 0;
  const lines: RuleLine[] = [];
  const tally = { purged: 0, spared: 0, bytes: 0 };
  const mayAge = rules.purgeDays > 0 || rules.purgeReadDays > 0;
  const sql =
    'SELECT StudyInstanceUID AS uid, receivedAt FROM studies WHERE NumberOfStudyRelatedInstances > 0';
  const candidates = (
    mayAge || excess > 0 ? library.catalog.db.all<{ uid: string; receivedAt: number }>(sql) : []
  )
    .map(({ uid, receivedAt }) => ({ uid, usedAt: Math.max(receivedAt, recordsOf(library).usedAt(uid)) }))
    .sort((a, b) => a.usedAt - b.usedAt);
  let demand = inDemand(cache);
  const [cutoff, readCutoff] = [rules.purgeDays, rules.purgeReadDays].map((days) =>
    days > 0 ? library.state.clock.cutoff(days * DAY) : -Infinity,
  ) as [number, number];

  for (const { uid, usedAt } of candidates) {
    const isOld = usedAt <= cutoff || (usedAt <= readCutoff && library.state.marks(uid).read);
    if (!isOld && excess <= 0) continue;
    await breathe();
    signal.throwIfAborted();
    const likely = dry ? undefined : judge(cache, uid, demand);
    const holder = likely && 'node' in likely ? likely.node : '';
    const confirmation = holder ? await cache.confirm(uid, holder) : undefined;
    if (!dry && !library.settings().rules.autopilot) break;
    await library.exclusively(async () => {
      if (confirmation && !('spared' in confirmation)) await keepHistory(library, uid);
      const study = library.catalog.study(uid);
      if (!study || Math.max(study.receivedAt, recordsOf(library).usedAt(uid)) > usedAt) return;
      let verdict = judge(cache, uid, demand);
      // Demand is read afresh only for a study that would go, and nothing is awaited from there to the purge.
      if (!dry && 'node' in verdict) verdict = judge(cache, uid, (demand = inDemand(cache)));
      if (confirmation && 'spared' in confirmation) verdict = confirmation;
      else if (
        !dry &&
        'node' in verdict &&
        verdict.node &&
        !covers(library, uid, verdict.node === holder ? confirmation : undefined)
      )
        verdict = { spared: 'It changed while its copy in the archive was being checked.' };
      if ('spared' in verdict) {
        if (tally.spared++ < MOST_LINES) lines.push(lineOf(study, `Spared. ${verdict.spared}`));
        return;
      }
      const { node } = verdict;
      const bytes = library.catalog.instancesOfStudy(uid).reduce((sum, { size }) => sum + size, 0);
      const alias = nodes.known.find(({ id }) => id === node)?.alias;
      const message = `${dry ? 'Would be purged' : 'Purged'} ${isOld ? 'for its age' : 'for disk space'}. ${alias ? `It can be recalled from ${alias}.` : 'No archive is known to have it.'}`;
      if (!dry) {
        await purge(library, study, node);
        cache.audit.record(asRule('Cache autopilot'), 'deleted', message, [uid]);
        note(library, 'autopilot', { studyUid: uid, message });
      }
      excess -= bytes;
      tally.bytes += bytes;
      if (tally.purged++ < MOST_LINES) lines.push(lineOf(study, message));
    });
  }
  const summary = [
    `The disk ${dry ? 'is' : 'was'} ${percent.toFixed(0)}% full.`,
    `${dry ? 'Would purge' : 'Purged'} ${studies(tally.purged)} (${(tally.bytes / 2 ** 20).toFixed(1)} MB), sparing ${tally.spared}.`,
    excess > 0 && `That does not bring it down to ${rules.lowPercent}%.`,
  ];
  return { summary: summary.filter(Boolean).join(' '), lines };
}
