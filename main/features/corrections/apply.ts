import { randomUUID } from 'node:crypto';
import { RequestError } from '#app/base/errors';
import type { Changes } from '#app/contract/corrections/changes';
import { entriesOf } from '#app/dicom/editable';
import { createUid } from '#app/dicom/uid';
import type { Authorship } from '#app/objects/common-modules';
import { explain } from '../../base/files/system-errors';
import type { Task } from '../../base/task';
import type { Amendment } from '../../library/amendment';
import type { StoredFile } from '../../library/catalog';
import type { ChangeMessage, Precedent } from '../../library/correction-records';
import { exchange, isRecorded } from '../../library/exchange';
import type { Library } from '../../library/library';
import { patientValuesOf } from '../../library/patients';
import { attributeChangeMessage, rejectionMessage } from './change-messages';
import { planCorrection, showPlan } from './plan';
import { Staging } from './staging';
import type { Plan, Reassignment, Rewrite } from './studies';

export interface Order {
  /** A rejection's nodes are given by ID. */
  changes: Changes;
  /** CORRECT by a person, COERCE automatically. */
  reason: 'CORRECT' | 'COERCE';
  /** The person or, for COERCE, the source, such as "HL7 ADT A08 from RIS". */
  who: string;
  why?: string;
  /** Of the plan that a person confirmed. If the library has since changed, nothing is done. */
  seal?: string | undefined;
  /** The ID of the node that the change came from, which is not told of it. */
  fromNode?: string | undefined;
}

export interface Applied {
  objects: number;
  studyUids: string[];
  /** Those that an edit made different. */
  keywords: string[];
  move?: Plan['move'];
  /** The studies as they were. */
  before?: Plan['studies'];
}

const alteredBy = ({ before, after }: Plan['edits'][number]): string[] =>
  entriesOf(after).flatMap(([keyword, value]) => (before[keyword] === value ? [] : keyword));

/** A correction to another person covers only the objects that are here now, since later ones may be either patient's. */
const reachOf = ({ person, removed }: Reassignment, objects: () => string[]): Partial<Precedent> => ({
  person,
  removed,
  ...(person === 'other' && { instanceUids: objects(), holdsTheRest: true }),
});

async function amendmentOf(
  library: Library,
  { edits, move, studies }: Plan,
  staged: readonly [Rewrite, StoredFile][],
  { changes, why = '', fromNode }: Order,
  authorship: Authorship,
): Promise<Amendment> {
  const nodeIds = library
    .settings()
    .nodes.known.filter(({ attributeChanges, id }) => attributeChanges && id !== fromNode)
    .map(({ id }) => id);
  const [precedents, messages]: [Precedent[], ChangeMessage[]] = [[], []];
  for (const { study, before, after, person, removed } of edits) {
    const studyUid = study.StudyInstanceUID;
    const copy = staged.find(([{ file }]) => file.studyUid === studyUid)?.[1];
    const isPurged = library.state.copies.isPurged(studyUid);
    // What purged objects hold beyond the index is unknown, so it is replaced whatever it is.
    const known = Object.fromEntries(entriesOf(before).filter(([keyword]) => !isPurged || keyword in study));
    const objects = (): string[] => [
      ...library.catalog.instancesOfStudy(studyUid).map(({ uid }) => uid),
      ...(library.state.copies.purged(studyUid)?.instanceUids ?? []),
    ];
    const reach = reachOf({ person, removed }, objects);
    if (copy || isPurged)
      precedents.push({ studyUid, patient: patientValuesOf(study), before: known, after, ...reach });
    if (copy)
      messages.push(
        ...(await attributeChangeMessage(library, copy, { before, after }, { nodeIds, authorship })),
      );
  }
  if (move) {
    const patient = patientValuesOf(studies[0]!);
    for (const seriesUid of move.seriesUids) {
      const objects = (): string[] =>
        move.instanceUids.filter((uid) => library.catalog.instance(uid)!.seriesUid === seriesUid);
      precedents.push({
        studyUid: move.from,
        seriesUid,
        patient,
        after: move.values,
        ...reachOf(move, objects),
      });
    }
    const rejection = changes.kind === 'move' ? changes.rejection : undefined;
    if (rejection) {
      const objects = move.instanceUids.map((uid) => library.catalog.instance(uid)!);
      const note = { code: rejection.code, description: why };
      messages.push(await rejectionMessage(library, objects, note, { nodeIds: rejection.nodes, authorship }));
    }
  }
  return {
    studies: edits.map(({ study, after }) => [study.StudyInstanceUID, after]),
    precedents,
    letters: messages,
    transfer: move,
  };
}

/** Rewrites every object concerned, or none. Objects go on arriving while the copies are made. */
export async function applyCorrection(
  library: Library,
  order: Order,
  authorship: Authorship,
  task: Task,
): Promise<Applied> {
  const { changes, reason, who, why = '', seal } = order;
  const [id, newStudyUid] = [randomUUID(), createUid()];
  const plan = async (): Promise<Plan> => {
    const planned = await planCorrection(
      library,
      changes,
      newStudyUid,
      reason === 'COERCE' && !order.fromNode,
    );
    if (seal !== undefined && seal !== showPlan(library, planned).seal)
      throw new RequestError('failed', 'The studies have changed since this was shown. Review it again.');
    return planned;
  };
  using staging = new Staging(library.store, { reason, at: authorship.at, author: { who, why } });
  try {
    // A failure can be ignored here, since the same work is repeated under the lock.
    await plan()
      .then(({ rewrites }) => staging.stage(rewrites, task))
      .catch(() => undefined);
    return await library.exclusively(async () => {
      const final = await plan();
      const staged = await staging.stage(final.rewrites, task);
      // A purged study has no file to rewrite. Its objects follow the precedent when they are recalled.
      const purged = final.edits
        .filter((edit) => alteredBy(edit).length > 0)
        .map(({ study }) => study.StudyInstanceUID)
        .filter((uid) => library.state.copies.isPurged(uid));
      if (staged.length + purged.length === 0) return { objects: 0, studyUids: [], keywords: [] };
      const amendment = await amendmentOf(library, final, staged, order, authorship);
      const remove = staged.map(([{ file }]) => file.path);
      const touched = new Set([...staged.map(([{ file }]) => file.studyUid), ...purged]);
      staging.release(remove);
      try {
        const add = staged.map(([, copy]) => copy);
        await exchange(library, {
          id,
          reason: 'corrected',
          study: final.studies[0]!,
          remove,
          add,
          amendment,
        });
      } finally {
        for (const uid of [...touched, ...(final.move ? [final.move.to] : [])])
          library.observer.studyChanged(uid);
      }
      return {
        objects: staged.length,
        studyUids: final.move ? [final.move.to] : [...touched],
        keywords: [...new Set(final.edits.flatMap(alteredBy))],
        move: final.move,
        before: final.studies,
      };
    });
  } catch (error) {
    if (error instanceof RequestError) throw error;
    const outcome = isRecorded(library, id)
      ? 'The correction is recorded, and will be completed at the next start or change to the library.'
      : 'Nothing was changed.';
    throw new RequestError('failed', `${explain(error)} ${outcome}`, { cause: error });
  }
}
