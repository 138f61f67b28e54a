import type { Settings } from '#app/contract/settings';
import type { Chunks } from '../base/files/chunks';
import { gather } from '../base/files/gather';
import { LargeObjectLock } from '../base/files/large-objects';
import { isDamagedDatabase, unlessFull } from '../base/files/system-errors';
import { compressions } from '../codecs/transcode/targets';
import { Candidate } from './admission';
import { stageCompressed, stageInCharacterSet, stageWithCharacterSet } from './arrival-form';
import type { StoredFile } from './catalog';
import { holdChangedWhilePurged } from './changed-while-purged';
import { cautious, type Policy } from './conflicts';
import type { LibraryContext, Rewriter } from './context';
import type { Correction } from './corrections';
import type { Description } from './description';
import {
  examineOrdinary,
  rejectionFor,
  type Criteria,
  type Examined,
  type Finding,
} from './examination/examine';
import { holdOutdated, holdRejected, ruleOn, type Hold } from './late-arrivals';
import type { Origin } from './origin';
import type { Alteration, Announcement, Outcome, Rejection } from './outcome';
import { propose } from './proposals';
import { IMPORT, needsArrivals, noteArrival, type Intake } from './provenance';
import type { Repair } from './validation';

export interface IntakeOptions {
  origin: Origin;
  /** The settings, unless given. */
  policy?: Policy;
  announcement?: Announcement;
  /** In place of the policy's. */
  validation?: Policy['validation'] | undefined;
  /** An object for which this is true is acknowledged, and not kept. */
  unwanted?: ((description: Description) => boolean) | undefined;
  /** To be noted in the file's header, if its data set declares none. */
  characterSet?: string | undefined;
  compression?: Settings['intake']['compression'];
  /** If it gives one, only the de-identified object is kept, and a failure refuses the object. */
  deidentifier?: () => Rewriter | undefined;
  /** A person's change to make first. It is given what the object says of itself. */
  correction?: (description: Description) => Correction;
  /** Called as soon as the object has been parsed, even if it is then refused. */
  identified?: (description: Description) => void;
}

/** A larger object is written as it comes, and is never held whole. */
const MAX_POOLED_BYTES = 2 ** 20;

function alterationOf({ fitsClass, values }: Repair): Alteration {
  if (!fitsClass) return 'does-not-fit-class';
  return Object.keys(values).length > 0 ? 'values-changed' : 'elements-dropped';
}

/** Applies earlier corrections and rejections to an object. Returns why it must be held, if it must. */
async function applyEarlierCorrections(
  context: LibraryContext,
  candidate: Candidate,
  { policy, origin }: IntakeOptions,
): Promise<Hold | undefined> {
  if (origin.reinstates) return undefined;
  // A person who settles held objects has decided whose they are.
  if (!origin.heldPath) {
    const lateDecision = await ruleOn(context, candidate.description, candidate.file);
    if (!policy && lateDecision.action === 'follow') await candidate.follow(lateDecision.correction);
    else {
      const hold = holdOutdated(context, candidate.description, lateDecision);
      if (hold) return hold;
    }
  }
  const { description, file } = candidate;
  const isNews = !origin.heldPath && !origin.isRecall;
  const isCompared = isNews && (policy ?? context.settings().intake).duplicateInstance !== 'replace';
  return (
    holdRejected(context, description) ??
    (isCompared ? holdChangedWhilePurged(context, description, file) : undefined)
  );
}

/** Writes an object to `incoming`. If the pool does so, it has been examined too. */
async function stage(
  { store, pool }: LibraryContext,
  chunks: Chunks,
  criteria: Criteria,
): Promise<{ kind: 'staged'; file: StoredFile; finding?: Finding } | Rejection> {
  const gathered = pool.takesOrdinary ? await gather(chunks, MAX_POOLED_BYTES) : { chunks };
  if ('chunks' in gathered) return { kind: 'staged', file: await store.stage(gathered.chunks) };
  const [path, size] = [store.incomingPath(), gathered.whole.length];
  const task = { ...criteria, path: store.absolute(path), reserve: store.reserve, bytes: gathered.whole };
  const written = await pool.writeAndExamine(task);
  if (written.kind === 'written')
    return { kind: 'staged', file: { path, size, checksum: written.checksum }, finding: written.finding };
  store.discard(path);
  return written;
}

async function stageAndAdmit(
  context: LibraryContext,
  chunks: Chunks,
  options: IntakeOptions,
): Promise<Outcome> {
  const { store, pool } = context;
  const usual = options.policy ?? context.settings().intake;
  const policy = options.validation ? { ...usual, validation: options.validation } : usual;
  const criteria: Criteria = {
    policy: { validation: policy.validation, repairDefaults: policy.repairDefaults },
    announcement: options.announcement,
    // Restored and recovered objects come with their own policy, and are not read as requests for changes.
    isNews: !options.policy,
  };
  const first = await stage(context, chunks, criteria);
  if (first.kind === 'rejected') return first;
  let { file: staged, finding } = first;
  using turn = new LargeObjectLock();
  const swapFor = (copy: StoredFile | undefined): boolean => {
    if (!copy) return false;
    store.discard(staged.path);
    [staged, finding] = [copy, undefined];
    return true;
  };
  const examine = async (): Promise<Examined | Rejection> => {
    const { path, checksum } = staged;
    const task = { ...criteria, path: store.absolute(path), checksum, reserve: store.reserve };
    const found = finding ?? (await examineOrdinary(task));
    if (found.kind !== 'large') return found;
    await turn.take();
    return pool.examineLarge(task);
  };
  const { characterSet, compression = 'none' } = options;
  let candidate: Candidate | undefined;
  let deidentified: Intake['deidentified'] = 'no';
  try {
    if (characterSet) swapFor(await stageWithCharacterSet(store, staged, characterSet, turn));
    const deidentifier = options.deidentifier?.();
    if (deidentifier) {
      swapFor(
        await (async () => {
          using file = await store.openNew(staged, turn);
          deidentified = file.dataSet.string('PatientIdentityRemoved') === 'YES' ? 'again' : 'once';
          return await store.stage(deidentifier.bytesOf(file));
        })(),
      );
      criteria.announcement = undefined;
    }
    if (compression === 'none') store.beginSync(staged);
    let examined = await examine();
    if (examined.kind === 'rejected') return examined;
    const named = criteria.isNews && context.state.corrections.characterSetOf(examined.ownStudyUid);
    if (named && swapFor(await stageInCharacterSet(store, staged, named, turn))) examined = await examine();
    if (examined.kind === 'rejected') return examined;
    const { description, verdict, compressible, request } = examined;
    if (options.unwanted?.(description))
      return {
        kind: 'duplicate',
        uid: description.instance.SOPInstanceUID,
        studyUid: description.study.StudyInstanceUID,
      };
    options.identified?.(description);
    if (verdict.kind === 'rejected') return verdict;
    if (request?.kind === 'change') {
      const kind = propose(context, request, description, options.origin) ? 'stored' : 'duplicate';
      return { kind, uid: description.instance.SOPInstanceUID, studyUid: description.study.StudyInstanceUID };
    }
    if (compressible && compression !== 'none' && swapFor(await stageCompressed(store, staged, compression)))
      description.instance.TransferSyntaxUID = compressions[compression];

    const durable = (candidate = new Candidate(
      context,
      await store.publish(staged),
      description,
      options.origin,
      policy,
    ));
    if (verdict.kind === 'repair') {
      await durable.correct({ ...verdict, reason: 'COERCE' });
      durable.alteration = alterationOf(verdict);
    }
    if (options.correction) await durable.correct(options.correction(description));
    const noted = (admitted: Outcome): Outcome => {
      const held = admitted.kind === 'held';
      if (admitted.kind === 'stored' && options.origin.sender === IMPORT)
        unlessFull(() => context.state.outside.add(admitted.studyUid));
      if ((held || admitted.kind === 'stored') && needsArrivals(context.settings().rules)) {
        const { description, file } = durable;
        noteArrival(context, {
          description,
          checksum: file.checksum,
          origin: options.origin,
          held,
          deidentified,
        });
      }
      if (admitted.kind === 'stored' && !options.origin.isRecall)
        context.observer.objectStored?.(admitted.studyUid);
      return admitted;
    };
    const admitAlone = async (): Promise<Outcome> => {
      // A failure here, such as a rebuild closing the index, would show again under the lock.
      await durable.compareEarly().catch(() => undefined);
      const admit = async (): Promise<Outcome> =>
        noted(await durable.admit(await applyEarlierCorrections(context, durable, options)));
      return context.exclusively(admit).catch((error: unknown) => {
        // A damaged index is rebuilt before the next change.
        if (durable.taken || !isDamagedDatabase(error)) throw error;
        return context.exclusively(admit);
      });
    };
    const entry = { add: () => durable.addIfRoutine(), committed: () => noted(durable.added()) };
    const outcome = (await context.writer.write(entry)) ?? (await admitAlone());
    if (request && outcome.kind !== 'rejected')
      propose(context, request, durable.description, options.origin);
    return outcome;
  } finally {
    if (!candidate?.taken) store.discard((candidate?.file ?? staged).path);
  }
}

/** The one way into the library. `chunks` are a Part 10 file. Every failure becomes a stated outcome. */
export async function takeIn(
  context: LibraryContext,
  chunks: Chunks,
  options: IntakeOptions,
): Promise<Outcome> {
  using _underWay = context.pool.enter();
  try {
    const outcome = await stageAndAdmit(context, chunks, options);
    if (outcome.kind !== 'rejected') context.state.instanceArrived(outcome.uid);
    return outcome;
  } catch (error) {
    return rejectionFor(error);
  }
}

export class NotStoredError extends Error {
  constructor(readonly outcome: Extract<Outcome, { kind: 'rejected' | 'held' }>) {
    super(`${outcome.kind === 'held' ? 'It is held, and waits on the Held screen. ' : ''}${outcome.reason}`);
  }
}

/** Stores an object that we made, and returns its UID. Making one does not undo the reading of its study. */
export async function storeOwn(context: LibraryContext, file: Uint8Array): Promise<string> {
  const policy: Policy = { ...cautious(context.settings().intake), validation: 'identity' };
  const outcome = await takeIn(context, [file], {
    origin: { sender: 'Viewbox', receivedAt: Date.now(), isOwn: true },
    policy,
  });
  if (outcome.kind === 'rejected' || outcome.kind === 'held') throw new NotStoredError(outcome);
  return outcome.uid;
}
