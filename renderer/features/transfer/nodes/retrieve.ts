import { hasEnded, type Job, type RetrieveTarget } from '#app/contract/jobs';
import type { Node } from '#app/contract/nodes';
import { LIBRARY } from '#app/contract/studies';
import type { StudyDetail, StudyRow } from '#app/view/study-row';
import { count } from '../../../platform/count';
import { transport } from '../../../platform/transport';
import { confirm } from '../../../ui/components/confirm';
import { attempt, toast } from '../../../ui/components/toast';
import { announce } from '../../../ui/jobs/announce';
import { cancelJobs, followJob } from '../../../ui/jobs/store';
import { patientLabel } from '../../../ui/labels';
import { openStudy, showScreen, useNavigation } from '../../../ui/navigation';
import { offering, useNodes } from '../../../ui/nodes';
import { compareWithNodes } from './comparison';
import { isWhole, patientsDiffer, retrievable, studyTarget, whoIs, type FoundStudy } from './matches';
import { beginOpening, dropOpening } from './opening';

/** One job for each target, or none if they could not be queued. */
export async function retrieve(node: Node, targets: RetrieveTarget[], destination?: string): Promise<Job[]> {
  const jobs = await attempt(`Could not retrieve from ${node.alias}`, () =>
    transport.request('jobs.retrieve', { node: node.id, targets, destination }),
  );
  for (const job of jobs ?? []) announce(job, { quiet: destination === undefined });
  return jobs ?? [];
}

export const canRetrieveAgain = ({ fault, origin }: StudyRow): boolean =>
  fault !== '' && offering('retrieve').some(({ id }) => id === origin);

export async function retrieveAgain(row: StudyRow): Promise<void> {
  const node = useNodes.getState().known.find(({ id }) => id === row.origin);
  if (node) await retrieve(node, [studyTarget(row, { node, match: {} })]);
}

/** Whether to go on with studies whose patient is disputed. */
export async function acceptConflicts(found: Pick<FoundStudy, 'study' | 'conflict'>[]): Promise<boolean> {
  const lines = new Set(
    found
      .filter(({ conflict }) => conflict)
      .map(({ study, conflict }) => `You chose ${whoIs(study)}. ${conflict}`),
  );
  const message = [
    ...[...lines].slice(0, 5),
    'Objects that contradict the library are not merged into it unless your settings say so.',
  ].join('\n');
  return (
    lines.size === 0 ||
    confirm({ title: 'The same study has two patients', message, action: 'Retrieve anyway' })
  );
}

function hasImageOf({ series }: StudyDetail, { seriesUid, instanceUid }: RetrieveTarget): boolean {
  return series.some(
    ({ uid, instances }) =>
      (seriesUid ?? uid) === uid &&
      instances.some((one) => (instanceUid ? one.uid === instanceUid : one.frames.length > 0)),
  );
}

/**
 * Opens the viewer once the first image is here. It never takes the screen from a study that the reader has
 * turned to meanwhile, and never opens a patient other than `expected` unasked.
 */
export async function retrieveAndOpen(expected: StudyRow, node: Node, target: RetrieveTarget): Promise<void> {
  const queued = retrieve(node, [target]);
  const opening = beginOpening(
    `Retrieving ${patientLabel(expected)} from ${node.alias}. It opens on the first image.`,
    async () => cancelJobs(await queued),
  );
  const [started] = await queued;
  if (!started) return opening.end();
  const study = { source: LIBRARY, uid: expected.uid };
  const open = { label: 'Open', run: () => openStudy(study, target.seriesUid, target.instanceUid) };

  const look = async (job: Job): Promise<void> => {
    const detail = opening.isCurrent()
      ? await attempt('Could not open the study', () => transport.request('studies.get', study))
      : undefined;
    if (!opening.isCurrent()) return stop();
    const ready = detail && (job.state === 'done' || hasImageOf(detail, target));
    if (!ready && !hasEnded(job)) return;
    stop();
    opening.end();
    if (!ready) {
      if (job.state === 'done')
        toast(`Nothing of ${patientLabel(expected)} reached the library. It may be held for a decision.`, {
          tone: 'error',
          action: { label: 'Review', run: () => showScreen('held') },
        });
    } else if (patientsDiffer(detail.study, expected))
      toast(
        `Not opened: ${node.alias} lists this study under ${whoIs(expected)}, but the library has it under ${whoIs(detail.study)}.`,
        { tone: 'error' },
      );
    else if (useNavigation.getState().activeTab === null && !document.querySelector('[role=dialog]'))
      open.run();
    else toast(`${patientLabel(expected)} is ready to view.`, { action: open });
  };
  let latest = started;
  const stop = transport.on(
    'studies.changed',
    ({ uids }) => void ((uids.length === 0 || uids.includes(study.uid)) && look(latest)),
  );
  followJob(started, (job) => void look((latest = job)));
}

/** Retrieves objects that the library lacks although the counts agree, while the study or series is already on show. */
export async function retrieveLacking(found: FoundStudy, seriesUid?: string): Promise<void> {
  const { here = 0, total = 0, needed = [] } = (await compareWithNodes(found, seriesUid)) ?? {};
  if (needed.length === 0) return;
  toast(
    `The ${seriesUid ? 'series' : 'study'} of ${patientLabel(found.study)} lacks ${count(total - here, 'object')}. Retrieving from ${needed.map(({ nodeMatch }) => nodeMatch.node.alias).join(' and ')}.`,
    { tone: 'warning' },
  );
  for (const { nodeMatch, listed, foreign } of needed)
    await retrieve(nodeMatch.node, [
      { ...studyTarget(found.study, nodeMatch), seriesUid, expected: listed, foreign },
    ]);
}

/** Opens a study from the library, retrieving whatever of it may be missing. */
export async function openFound(found: FoundStudy): Promise<void> {
  const { study, local, nodeMatches } = found;
  const [nodeMatch] = retrievable(nodeMatches);
  dropOpening();
  if (local && (!nodeMatch || isWhole(found) || found.conflict)) {
    openStudy(local);
    if (nodeMatch && !found.conflict) await retrieveLacking(found);
  } else if (!nodeMatch)
    toast(`${nodeMatches[0]!.node.alias} is not set up for retrieving. Edit it in Settings.`, {
      tone: 'error',
    });
  else if (await acceptConflicts([found]))
    await retrieveAndOpen(study, nodeMatch.node, studyTarget(study, nodeMatch));
}
