import { randomUUID } from 'node:crypto';
import { RequestError } from '#app/base/errors';
import type { Deidentification } from '#app/contract/deidentify/profiles';
import { hasEnded, type Job, type Selection } from '#app/contract/jobs';
import { LIBRARY } from '#app/contract/studies';
import { spoolDeidentified } from '../../deidentify/selection';
import { deidentifierFor } from '../../deidentify/station';
import type { RetrievePlan } from '../../jobs/retrieve';
import { gather } from '../../jobs/selection';
import { waiveOwed } from '../../jobs/waiver';
import type { NewJob } from '../../jobs/work';
import type { Peer } from '../../nodes/peer';
import { tryNode } from '../../nodes/trial';
import { find } from '../../services/query/find';
import { keysOf, levelOf } from '../../services/retrieve/request';
import { echoPeer } from '../../services/verification/request';
import { renderByWadoUri } from '../../services/web/wado-uri';
import { underProfile } from '../../users/audit-trail';
import { changeJobs, subjectOf } from '../../users/job-entries';
import type { Engine } from '../engine';
import { absolute, withProgress, type Session } from '../session';
import type { HandlersOf } from './all';

interface ObjectsWish {
  kind: 'send' | 'commit';
  peer: Peer;
  selection: Selection;
  once: boolean;
  commit?: boolean;
  awaitReport?: boolean;
  owed?: true | undefined;
  deidentification?: Deidentification | undefined;
}

async function queueObjects(
  engine: Engine,
  session: Session,
  { kind, peer: { node }, selection, once, commit, awaitReport = false, owed, deidentification }: ObjectsWish,
): Promise<Job> {
  if ('paths' in selection) absolute(selection.paths);
  const deidentifier = deidentification && deidentifierFor(engine.library, deidentification);
  const originals = await withProgress(session, 'Reading the objects', (task) =>
    gather(engine, selection, task),
  );
  const { warning, ...gathered } = deidentifier
    ? await withProgress(session, 'De-identifying', (task) =>
        spoolDeidentified(engine.library, originals, deidentifier, task),
      )
    : { ...originals, warning: '' };
  const plan = { node: node.id, commit: commit ?? node.commitAfterSend, awaitReport, warning };
  const job = await engine.pacs.jobs.submit({ ...gathered, kind, peer: node.alias, plan, owed }, once);
  const detail = `Queued for ${node.alias}${underProfile(node.deidentify ? { profile: node.deidentify } : deidentification)}`;
  if (kind === 'send') engine.audit.record(session.caller, 'exported', detail, originals.studyUids);
  return job;
}

function sendBack(
  engine: Engine,
  session: Session,
  studyUid: string,
  uids: string[],
  owed?: true,
): Promise<Job> {
  const peer = engine.pacs.nodes.peer(engine.library.originOf(studyUid));
  return queueObjects(engine, session, {
    kind: 'send',
    peer,
    selection: { source: LIBRARY, uids },
    once: false,
    owed,
  });
}

/** Notes that objects were made here, and sends them back where their study's origin is set to have that. */
export async function objectsMade(engine: Engine, session: Session, uids: readonly string[]): Promise<void> {
  const { library, pacs } = engine;
  const made = uids.flatMap((uid) => library.catalog.instance(uid) ?? []);
  for (const [studyUid, objects] of Map.groupBy(made, (object) => object.studyUid)) {
    for (const { uid } of objects) library.state.origins.made(studyUid, uid);
    engine.studyChanged(studyUid);
    const origin = library.originOf(studyUid);
    if (origin && pacs.nodes.peer(origin).node.returnAutomatically)
      await sendBack(
        engine,
        session,
        studyUid,
        objects.map(({ uid }) => uid),
        true,
      );
  }
}

export function pacsHandlers(engine: Engine): HandlersOf<'nodes' | 'jobs'> {
  const { library, pacs } = engine;
  const { nodes, jobs } = pacs;
  const searches = new Map<AbortController, { search: string; session: Session }>();

  return {
    'nodes.save': async ({ node: draft, secret, was }, session) => {
      const node = await nodes.save(draft, secret, was);
      engine.audit.record(session.caller, 'settings', `Saved the node ${node.alias}`);
      await engine.settingsChanged();
      return node;
    },
    'nodes.remove': async ({ node: reference }, session) => {
      const node = await nodes.remove(reference);
      library.state.commitments.forgetUnsettled(node.id);
      engine.audit.record(session.caller, 'settings', `Removed the node ${node.alias}`);
      engine.studyChanged();
      await engine.settingsChanged();
    },
    'nodes.test': ({ node: draft, secret }, { signal }) => {
      const peer = nodes.peerFor({ ...draft, id: draft.id ?? randomUUID() }, secret);
      return tryNode(peer, {
        signal,
        listen: pacs.listen,
        divert: (uid, take) => pacs.divert(uid, take),
        committer: () => (draft.commitNode ? nodes.peer(draft.commitNode) : peer),
      });
    },
    'nodes.echo': async ({ node }, { signal }) => ({
      milliseconds: await echoPeer(nodes.peer(node), signal),
    }),
    'nodes.find': async ({ node, search, ...query }, session) => {
      const cancel = new AbortController();
      searches.set(cancel, { search, session });
      try {
        return await find(nodes.peer(node, 'query'), {
          ...query,
          signal: AbortSignal.any([cancel.signal, session.signal]),
        });
      } finally {
        searches.delete(cancel);
      }
    },
    'nodes.cancel': ({ search }, session) => {
      for (const [cancel, one] of searches)
        if (one.search === search && one.session === session) cancel.abort();
    },
    'nodes.preview': ({ node, size, ...object }, { signal }) =>
      renderByWadoUri(nodes.peer(node), { ...object, rows: size, columns: size }, signal),

    'jobs.send': ({ node, ...wish }, session) =>
      queueObjects(engine, session, { ...wish, kind: 'send', peer: nodes.peer(node, 'send') }),
    'jobs.commit': ({ node, ...wish }, session) =>
      queueObjects(engine, session, { ...wish, kind: 'commit', peer: nodes.peer(node) }),
    'jobs.return': ({ uid }, session) => {
      const uids = library.unreturned(uid);
      if (uids.length === 0) throw new RequestError('not-found', 'This study has nothing new to send back.');
      return sendBack(engine, session, uid, uids);
    },
    'jobs.retrieve': ({ node: reference, targets, once, by, destination: named }, session) => {
      const { node, ownTitle } = nodes.peer(reference, 'retrieve');
      const destination = named === ownTitle ? undefined : named;
      if (node.protocol === 'dicomweb' && (destination ?? by))
        throw new RequestError('usage', `${node.alias} is a DICOMweb node, which has no C-MOVE or C-GET.`);
      if (destination && by === 'get')
        throw new RequestError('usage', 'C-GET cannot send to another destination.');
      const wanted = targets.map((target): NewJob<RetrievePlan> => {
        const keys = Object.values(keysOf(target));
        // To a peer, these would name every patient or several studies.
        if (keys.some((key) => /[*?\\]/.test(key)))
          throw new RequestError('usage', `"${keys.at(-1)}" does not name one ${levelOf(target)}.`);
        return {
          kind: 'retrieve',
          title:
            target.title ||
            `${levelOf(target).replace(/^./, (letter) => letter.toUpperCase())} ${keys.at(-1)}`,
          peer: destination ? `${node.alias} to ${destination}` : node.alias,
          studyUids: target.studyUid && !destination ? [target.studyUid] : [],
          plan: { node: node.id, target, by, destination },
          name: JSON.stringify(['retrieve', node.id, keys, by, destination, once]),
        };
      });
      engine.audit.recordFor(
        session.caller,
        destination ? 'exported' : 'added',
        `Asked ${node.alias} to send ${destination ? `to ${destination}` : 'here'}`,
        targets.map(subjectOf),
      );
      return jobs.add(wanted, once);
    },
    'jobs.list': () => jobs.list(),
    'jobs.problems': ({ id }) => jobs.problems(id),
    'jobs.wait': ({ id }, { signal }) => jobs.wait(id, signal),
    'jobs.cancel': async ({ ids, reason }, session) => {
      await waiveOwed(engine, session, ids, reason);
      const applies = (job: Job): boolean => !hasEnded(job);
      await changeJobs(engine, session.caller, { ids, verb: 'Cancelled', applies }, () => jobs.cancel(ids));
    },
    'jobs.retry': ({ ids, once, done }, { caller }) => {
      const applies = ({ state }: Job): boolean => state !== 'running';
      return changeJobs(engine, caller, { ids, verb: 'Retried', applies }, () => jobs.retry(ids, once, done));
    },
    'jobs.remove': async ({ ids, reason }, session) => {
      await waiveOwed(
        engine,
        session,
        ids.filter((id) => hasEnded(jobs.get(id))),
        reason,
      );
      await changeJobs(engine, session.caller, { ids, verb: 'Removed', applies: hasEnded }, () =>
        jobs.remove(ids),
      );
    },
  };
}
