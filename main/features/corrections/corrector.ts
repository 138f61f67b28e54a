import { randomUUID } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Mutex } from 'async-mutex';
import { RequestError } from '#app/base/errors';
import type { Changes, CorrectionResult, Proposal, Rejection } from '#app/contract/corrections/changes';
import type { Job } from '#app/contract/jobs';
import type { Caller } from '#app/contract/users';
import type { Authorship } from '#app/objects/common-modules';
import { openDicomFile } from '../../base/files/dicom-file';
import { makeFolder, PRIVATE_FILE, syncFile, syncFolder } from '../../base/files/durable';
import { explain } from '../../base/files/system-errors';
import type { Task } from '../../base/task';
import { authorshipOf, personOf } from '../../core/authorship';
import { chosenFile } from '../../jobs/selection';
import { deleteObjects, deleteStudies } from '../../library/bin';
import { declareCharacterSet } from '../../library/character-set';
import type { ChangeMessage, CorrectionRecords, Received } from '../../library/correction-records';
import { applyCorrection, type Order } from './apply';
import { rejectionMessage } from './change-messages';
import type { CorrectionsCore } from './context';
import { changesOf, rejectedObjects, review } from './review';

const MOST_PROPOSALS_LISTED = 100;

function summaryOf(changes: Changes, altered: readonly string[]): string {
  if (changes.kind === 'merge') return 'Merged two patients';
  if (changes.kind === 'move') return 'Moved a series';
  // An edit that restates a study's values still rewrites any object that disagrees with them.
  return `Edited ${(altered.length > 0 ? altered : Object.keys(changes.values)).join(', ')}`;
}

type CorrectionRequest = Omit<Order, 'reason' | 'who'>;

/** Corrects the library for people and systems alike, tells other nodes, and acts on what they tell. */
export class Corrector {
  private readonly queueing = new Mutex();
  private readonly settling = new Mutex();
  private readonly unwatched: Task;
  private readonly records: CorrectionRecords;

  constructor(private readonly core: CorrectionsCore) {
    const { library, stopping } = core;
    this.unwatched = { signal: stopping, progress() {} };
    this.records = library.state.corrections;
  }

  private authorship(who: string): Authorship {
    return { ...authorshipOf(this.core, who), at: new Date() };
  }

  private resolved({ code, nodes }: Rejection): Rejection {
    return {
      code,
      nodes: [...new Set(nodes.map((node) => this.core.nodes.peer(node, 'send').node.id))],
    };
  }

  /** The one way to correct stored studies, for people and for systems alike. */
  async correct(wish: CorrectionRequest, by: Caller, task: Task = this.unwatched): Promise<CorrectionResult> {
    const { core } = this;
    const { library } = core;
    const who = personOf(core, by);
    const given = wish.changes;
    const changes =
      given.kind === 'move' && given.rejection
        ? { ...given, rejection: this.resolved(given.rejection) }
        : given;
    await library.ready;
    const {
      objects,
      studyUids,
      keywords,
      move,
      before = [],
    } = await applyCorrection(
      library,
      { ...wish, changes, who, reason: by.via === 'rule' ? 'COERCE' : 'CORRECT' },
      this.authorship(who),
      task,
    );
    const concerned = move ? [move.from, ...studyUids] : studyUids;
    core.audit.recordCorrection(by, summaryOf(changes, keywords), concerned, before);
    core.features.call('corrected', studyUids, changes);
    if (move) {
      const { from, to, instanceUids, draftKeys } = move;
      for (const place of [from, to]) core.people.draftsChanged(place, draftKeys);
      core.broadcast({ name: 'objects.moved', payload: { to, uids: instanceUids } });
    }
    return { objects, studyUids, jobs: await this.queueOutbox() };
  }

  async nameCharacterSet(
    studyUid: string,
    characterSet: string,
    by: Caller,
    task: Task,
  ): Promise<CorrectionResult> {
    const { library, audit } = this.core;
    const who = personOf(this.core, by);
    const objects = await library.exclusively(() =>
      declareCharacterSet(library, studyUid, characterSet, who, task),
    );
    const studyUids = objects > 0 ? [studyUid] : [];
    audit.record(by, 'changed', `Named the character set ${characterSet}`, [studyUid]);
    return { objects, studyUids, jobs: [] };
  }

  /** Moves studies to the bin. Each one's note is sent if and only if it goes. */
  async reject(studyUids: readonly string[], rejection: Rejection, by: Caller, why: string): Promise<Job[]> {
    const { library, audit } = this.core;
    const { code, nodes: nodeIds } = this.resolved(rejection);
    const recipients = { nodeIds, authorship: this.authorship(personOf(this.core, by)) };
    const detail = `Moved to the bin, with rejection note ${code}${why && `: ${why}`}`;
    await audit
      .deleting(by, detail, studyUids, () =>
        deleteStudies(library, studyUids, async (objects) => ({
          letters: [await rejectionMessage(library, objects, { code, description: why }, recipients)],
          withdrawal: { code, instanceUids: objects.map(({ uid }) => uid) },
        })),
      )
      .catch(async (error: unknown) => {
        await this.queueOutbox();
        throw error;
      });
    return this.queueOutbox();
  }

  private async queue({ uid, title, file, nodeIds }: ChangeMessage): Promise<Job[]> {
    const { library } = this.core;
    const jobs: Job[] = [];
    for (const node of nodeIds) {
      const spool = library.store.absolute(`spool/${randomUUID()}`);
      const path = join(spool, '0');
      try {
        await makeFolder(spool);
        writeFileSync(path, Buffer.from(file, 'base64'), { mode: PRIVATE_FILE });
        await Promise.all([syncFile(path), syncFolder(spool)]);
        using opened = await openDicomFile(path);
        const data = chosenFile(opened);
        const job = {
          kind: 'send' as const,
          title,
          peer: library.settings().nodes.known.find(({ id }) => id === node)?.alias ?? node,
          studyUids: [data.studyUid],
          plan: { node, commit: false, awaitReport: false, isOwn: true },
          items: [{ key: uid, label: title, data }],
          name: JSON.stringify(['letter', uid, node]),
          spool,
          owed: true as const,
          // A later change builds on an earlier one.
          order: { line: `letters ${node} ${data.studyUid}`, subject: data.studyUid },
        };
        jobs.push(...this.core.jobs.add([job], false));
      } catch (error) {
        rmSync(spool, { recursive: true, force: true });
        throw error;
      }
    }
    return jobs;
  }

  /** Hands the outbox to the job queue. What cannot be handed over stays for the next time. */
  private queueOutbox(): Promise<Job[]> {
    return this.queueing.runExclusive(async () => {
      const jobs: Job[] = [];
      try {
        for (const message of this.records.outbox()) {
          jobs.push(...(await this.queue(message)));
          this.records.removeFromOutbox(message);
        }
      } catch (error) {
        if (!this.unwatched.signal.aborted)
          this.core.notify('Corrections', `Other nodes have yet to be told of a change. ${explain(error)}`);
      }
      return jobs;
    });
  }

  /** The oldest of those that wait. */
  async proposals(): Promise<Proposal[]> {
    const { library } = this.core;
    const proposals: Proposal[] = [];
    for (const received of this.records.inbox('waiting').slice(0, MOST_PROPOSALS_LISTED))
      proposals.push(await review(library, received));
    return proposals;
  }

  private async accept(received: Received, by: Caller, seal: string | undefined): Promise<CorrectionResult> {
    const { library, audit } = this.core;
    const { studyUid, request, sender, nodeId } = received;
    if (request.kind === 'change') {
      const changes = changesOf(library, studyUid, request.steps);
      return this.correct({ changes, seal, why: `Attribute change from ${sender}`, fromNode: nodeId }, by);
    }
    // A rejection note may delete objects of its own study only.
    const isOwn = (uid: string): boolean =>
      (library.catalog.instance(uid)?.studyUid ?? studyUid) === studyUid;
    const withdrawal = { code: request.code, instanceUids: request.uids.filter(isOwn) };
    const uids = await audit.deleting(by, `Followed a rejection note from ${sender}`, [studyUid], () =>
      deleteObjects(library, studyUid, () => rejectedObjects(library, received), withdrawal),
    );
    return { objects: uids.length, studyUids: [studyUid], jobs: [] };
  }

  /** A person's answer to a proposal. */
  settle(id: string, accepted: boolean, by: Caller, seal?: string): Promise<CorrectionResult> {
    return this.settling.runExclusive(async () => {
      const { audit } = this.core;
      const received = this.records.inbox('waiting').find((one) => one.id === id);
      if (!received) throw new RequestError('not-found', 'This is no longer waiting.');
      const result = accepted
        ? await this.accept(received, by, seal)
        : { objects: 0, studyUids: [], jobs: [] };
      this.records.setState(id, 'settled');
      if (!accepted)
        audit.record(by, 'changed', `Declined a ${received.request.kind} from ${received.sender}`, [
          received.studyUid,
        ]);
      this.core.heldChanged();
      return result;
    });
  }

  private async tryAutomatically(received: Received): Promise<boolean> {
    const { warnings, request } = await review(this.core.library, received);
    if (warnings.length > 0 || request.kind !== 'change') return false;
    await this.accept(received, { via: 'rule', user: received.sender }, request.plan?.seal);
    return true;
  }

  /** Takes up what needs no person: messages that a crash left, and changes that may be applied automatically. */
  catchUp(): void {
    const { core } = this;
    const { signal } = this.unwatched;
    this.settling
      .runExclusive(async () => {
        await core.library.ready;
        await this.queueOutbox();
        for (const received of this.records.inbox('automatic')) {
          const applied = await this.tryAutomatically(received).catch(() => false);
          if (!applied) signal.throwIfAborted();
          this.records.setState(received.id, applied ? 'settled' : 'waiting');
          if (!applied)
            core.notify(received.sender, 'An attribute change needs a look. It waits on the Held screen.');
          core.heldChanged();
        }
      })
      .catch((error: unknown) => signal.aborted || core.notify('Corrections', explain(error)));
  }

  /** Settles once no automatic change is under way. */
  idle(): Promise<void> {
    return this.settling.runExclusive(() => undefined);
  }
}
