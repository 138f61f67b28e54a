import { statSync } from 'node:fs';
import type { Node } from '#app/contract/nodes';
import type { RuleSettings } from '#app/contract/rules/rules';
import { openDicomFile } from '../base/files/dicom-file';
import type { LibraryContext } from './context';
import type { Description } from './description';
import type { Origin } from './origin';
import { Stage, type Provenance } from './rule-records';

export const [IMPORT, BIN] = ['Import', 'Bin'];

/** Whether any rule needs to know where objects come from. */
export function needsArrivals(rules: RuleSettings): boolean {
  const { routes, prefetch, profiles, archiveNode, verifyWith, autopilot } = rules;
  return routes.length + prefetch.length + profiles.length > 0 || autopilot || !!(archiveNode || verifyWith);
}

const retrievedFrom = (context: LibraryContext, { study }: Description, origin: Origin): Node | undefined =>
  context.retrievals.nodeOf(study, origin.callingAeTitle ?? '', context.settings());

function provenanceOf(context: LibraryContext, description: Description, origin: Origin): Provenance {
  const { sender, callingAeTitle: callingTitle = '', calledAeTitle: calledTitle = '', heldPath } = origin;
  const plain = { callingTitle, calledTitle, node: '', echo: 0 };
  if (sender === IMPORT) return { ...plain, via: 'import' };
  if (heldPath)
    return (
      context.state.rules.arrival(description.instance.SOPInstanceUID) ?? {
        ...plain,
        via: 'network',
        callingTitle: sender,
      }
    );
  const node = origin.isRemote && retrievedFrom(context, description, origin);
  if (node) return { ...plain, via: 'retrieved', node: node.id };
  return { ...plain, via: origin.isRemote ? 'network' : 'made' };
}

export interface Intake {
  description: Description;
  checksum: string;
  origin: Origin;
  held: boolean;
  /** Whether it was de-identified on receipt, and whether not for the first time. */
  deidentified: 'no' | 'once' | 'again';
}

/** Notes an object for the rules. If that fails, the object is safe all the same, and `findUnnoted` makes up for it. */
export function noteArrival(context: LibraryContext, intake: Intake): void {
  const { description, checksum, origin, held, deidentified } = intake;
  const { rules, copies } = context.state;
  const [instanceUid, studyUid] = [description.instance.SOPInstanceUID, description.study.StudyInstanceUID];
  if (origin.sender === BIN) return;
  try {
    if (held && context.catalog.instance(instanceUid)) return;
    const provenance = provenanceOf(context, description, origin);
    // The demo patient is nobody's to route or archive.
    const isDone = held || (provenance.via === 'import' && description.synthetic) || origin.isRecall;
    const stage = isDone ? Stage.Completed : Stage.Stored;
    const echo = provenance.echo || Number(deidentified === 'again');
    if (!origin.isRecall || !rules.arrival(instanceUid))
      rules.arrived({ ...provenance, echo, instanceUid, studyUid, at: Date.now(), stage });
    const node = origin.isRemote && retrievedFrom(context, description, origin);
    // A modality that is no known node may be adding to the study while it is retrieved.
    const isSure = (title: string): boolean =>
      !!(origin.isMoved || origin.isRecall) || (origin.callingAeTitle ?? title) === title;
    if (node && isSure(node.aeTitle) && !held && !origin.heldPath && deidentified === 'no')
      copies.add(studyUid, node, { instanceUid, checksum, how: 'retrieved' });
  } catch {
    context.observer.arrivalUnnoted?.();
  }
}

/** Notes the objects that came after `since` and have no record, as after a crash, by what their files say. */
export async function findUnnoted(context: LibraryContext, since: number): Promise<void> {
  const { store, state } = context;
  const lastOld = state.rules.watermarkPath();
  const sql = 'SELECT StudyInstanceUID AS uid FROM studies WHERE grownAt >= ? AND NOT synthetic';
  for (const { uid: studyUid } of context.catalog.db.all<{ uid: string }>(sql, since)) {
    for (const { uid: instanceUid, path } of context.catalog.instancesOfStudy(studyUid)) {
      if (path <= lastOld || state.rules.arrival(instanceUid)) continue;
      if ((statSync(store.absolute(path), { throwIfNoEntry: false })?.mtimeMs ?? 0) < since) continue;
      using file = await openDicomFile(store.absolute(path)).catch(() => undefined);
      const calledTitle = file?.meta?.string('ReceivingApplicationEntityTitle') ?? '';
      const source = file?.meta?.string('SourceApplicationEntityTitle') ?? '';
      state.rules.arrived({
        instanceUid,
        studyUid,
        via: calledTitle ? 'network' : source ? 'import' : 'made',
        callingTitle: calledTitle && source,
        calledTitle,
        node: '',
        echo: 0,
        at: Date.now(),
        stage: Stage.Stored,
      });
    }
  }
}
