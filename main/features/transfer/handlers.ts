import { randomUUID } from 'node:crypto';
import { RequestError } from '#app/base/errors';
import type { Deidentification } from '#app/contract/deidentify/profiles';
import type { Job, Selection } from '#app/contract/jobs';
import { LIBRARY } from '#app/contract/studies';
import type { transferRequests } from '#app/contract/transfer/requests';
import { absolute, withProgress, type Session } from '../../base/session';
import { underProfile } from '../../core/access/audit-trail';
import type { HandlersOf } from '../../core/handlers';
import { gather } from '../../jobs/selection';
import type { NewJob } from '../../jobs/work';
import type { Peer } from '../../network/nodes/peer';
import { find } from '../../network/query/find';
import { keysOf, levelOf } from '../../network/retrieve/request';
import { echoPeer } from '../../network/verification/request';
import { renderByWadoUri } from '../../network/web/wado-uri';
import { spoolDeidentified, deidentifierFor } from '../deidentify';
import { leaseListener, type TransferCore } from './context';
import { tryNode } from './node-test';
import { subjectOf, type RetrievePlan } from './retrieve';

interface ObjectsRequest {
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
  core: TransferCore,
  session: Session,
  {
    kind,
    peer: { node },
    selection,
    once,
    commit,
    awaitReport = false,
    owed,
    deidentification,
  }: ObjectsRequest,
): Promise<Job> {
  if ('paths' in selection) absolute(selection.paths);
  const deidentifier = deidentification && deidentifierFor(core.library, deidentification);
  const originals = await withProgress(session, 'Reading the objects', (task) =>
    gather(core, selection, task),
  );
  const { warning, ...gathered } = deidentifier
    ? await withProgress(session, 'De-identifying', (task) =>
        spoolDeidentified(core.library, originals, deidentifier, task),
      )
    : { ...originals, warning: '' };
  const plan = { node: node.id, commit: commit ?? node.commitAfterSend, awaitReport, warning };
  const job = await core.jobs.submit({ ...gathered, kind, peer: node.alias, plan, owed }, once);
  const detail = `Queued for ${node.alias}${underProfile(node.deidentify ? { profile: node.deidentify } : deidentification)}`;
  if (kind === 'send') core.audit.record(session.caller, 'exported', detail, originals.studyUids);
  return job;
}

function sendBack(
  core: TransferCore,
  session: Session,
  studyUid: string,
  uids: string[],
  owed?: true,
): Promise<Job> {
  const peer = core.nodes.peer(core.library.originOf(studyUid));
  return queueObjects(core, session, {
    kind: 'send',
    peer,
    selection: { source: LIBRARY, uids },
    once: false,
    owed,
  });
}

/** Notes that objects were made here, and sends them back where their study's origin is set to have that. */
export async function objectsMade(
  core: TransferCore,
  session: Session,
  uids: readonly string[],
): Promise<void> {
  const { library, nodes } = core;
  const made = uids.flatMap((uid) => library.catalog.instance(uid) ?? []);
  for (const [studyUid, objects] of Map.groupBy(made, (object) => object.studyUid)) {
    for (const { uid } of objects) library.state.origins.made(studyUid, uid);
    core.studyChanged(studyUid);
    const origin = library.originOf(studyUid);
    if (origin && nodes.peer(origin).node.returnAutomatically)
      await sendBack(
        core,
        session,
        studyUid,
        objects.map(({ uid }) => uid),
        true,
      );
  }
}

export function transferHandlers(
  core: TransferCore,
): Omit<HandlersOf<typeof transferRequests>, `${'copies' | 'clashes'}.${string}`> {
  const { library, nodes, jobs } = core;
  const searches = new Map<AbortController, { search: string; session: Session }>();

  return {
    'nodes.save': async ({ node: draft, secret, was }, session) => {
      const node = await nodes.save(draft, secret, was);
      core.audit.record(session.caller, 'settings', `Saved the node ${node.alias}`);
      await core.settingsChanged();
      return node;
    },
    'nodes.remove': async ({ node: reference }, session) => {
      const node = await nodes.remove(reference);
      library.state.commitments.forgetUnsettled(node.id);
      core.audit.record(session.caller, 'settings', `Removed the node ${node.alias}`);
      core.studyChanged();
      await core.settingsChanged();
    },
    'nodes.test': ({ node: draft, secret }, { signal }) => {
      const peer = nodes.peerFor({ ...draft, id: draft.id ?? randomUUID() }, secret);
      return tryNode(peer, {
        signal,
        listen: () => leaseListener(core),
        divert: (uid, take) => core.receiveRouter.divert(uid, take),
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
    'nodes.preview': async ({ node, size, ...object }, { caller, signal }) => {
      const peer = nodes.peer(node);
      const picture = await renderByWadoUri(peer, { ...object, rows: size, columns: size }, signal);
      core.viewings.previewed(caller, `At ${peer.node.alias}`, object.studyUid);
      return picture;
    },

    'jobs.send': ({ node, ...request }, session) =>
      queueObjects(core, session, { ...request, kind: 'send', peer: nodes.peer(node, 'send') }),
    'jobs.commit': ({ node, ...request }, session) =>
      queueObjects(core, session, { ...request, kind: 'commit', peer: nodes.peer(node) }),
    'jobs.return': ({ uid }, session) => {
      const uids = library.unreturned(uid);
      if (uids.length === 0) throw new RequestError('not-found', 'This study has nothing new to send back.');
      return sendBack(core, session, uid, uids);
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
      core.audit.recordFor(
        session.caller,
        destination ? 'exported' : 'added',
        `Asked ${node.alias} to send ${destination ? `to ${destination}` : 'here'}`,
        targets.map(subjectOf),
      );
      return jobs.add(wanted, once);
    },
  };
}
