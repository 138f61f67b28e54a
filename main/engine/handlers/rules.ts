import { RequestError } from '#app/base/errors';
import type { RuleKind, RulePreview } from '#app/contract/rules/rules';
import { titleOf } from '../../jobs/selection';
import { archiveNode, previewArchive, startRecalls } from '../../rules/archive';
import { note } from '../../rules/doings';
import { previewLock } from '../../rules/lock';
import { previewPrefetch } from '../../rules/prefetch';
import { previewProfiles } from '../../rules/recording';
import { previewRouting } from '../../rules/routing';
import { findOrders, matchStudy, MOST_ORDERS_LISTED, previewVerification } from '../../rules/verification';
import type { Engine } from '../engine';
import type { Session } from '../session';
import type { HandlersOf } from './all';
import { copyHandlers } from './copies';

export function ruleHandlers(engine: Engine): HandlersOf<'rules' | 'copies'> {
  const { library, rules, audit } = engine;
  const holds = new WeakMap<Session, Disposable>();
  return {
    ...copyHandlers(engine),
    'rules.preview': ({ kind, route, prefetch }, { signal }) => {
      const previews: Record<RuleKind, () => RulePreview | Promise<RulePreview>> = {
        routing: () => previewRouting(engine, route),
        archive: () => previewArchive(engine),
        prefetch: () => previewPrefetch(engine, prefetch, signal),
        autopilot: () => rules.autopilot(true),
        lock: () => previewLock(engine),
        verification: () => previewVerification(engine, signal),
        profiles: () => previewProfiles(library),
        scripts: () => rules.scripts.preview(),
      };
      return previews[kind]();
    },
    'rules.record': ({ kind, limit }) =>
      library.state.rules.entries(kind, limit).map((entry) => {
        const study = library.catalog.study(entry.studyUid);
        return { ...entry, subject: study ? titleOf(study) : entry.subject || `Study ${entry.studyUid}` };
      }),
    'rules.purge': () => {
      if (!library.settings().rules.autopilot)
        throw new RequestError('failed', 'The cache autopilot is off.');
      return rules.autopilot(false);
    },
    'rules.archive': ({ uids }, { caller }) => {
      const { alias } = archiveNode(engine);
      const absent = uids.find((uid) => !library.catalog.study(uid));
      if (absent) throw new RequestError('not-found', `The study ${absent} is not in the library.`);
      for (const uid of uids) library.state.rules.oweArchiving(uid);
      audit.record(caller, 'exported', `Asked to archive at ${alias}`, uids);
    },
    'rules.recall': ({ uids }) => startRecalls(engine, uids),
    'rules.using': ({ uids }, session) => {
      const earlier = holds.get(session);
      if (session.signal.aborted) return;
      if (!earlier) session.signal.addEventListener('abort', () => holds.get(session)![Symbol.dispose]());
      holds.set(session, library.uses.hold(uids));
      earlier?.[Symbol.dispose]();
    },
    'rules.unlock': ({ uids }, { caller }) => {
      const unlocked = uids.filter((uid) => library.state.rules.setLocked(uid, false));
      if (unlocked.length > 0) audit.record(caller, 'changed', 'Unlocked', unlocked);
      for (const studyUid of unlocked) {
        note(library, 'lock', { studyUid, message: `Unlocked${caller.user && ` by ${caller.user}`}.` });
        engine.studyChanged(studyUid);
      }
    },
    'rules.orders': async ({ keys }, { signal }) =>
      (await findOrders(engine, keys, signal)).slice(0, MOST_ORDERS_LISTED),
    'rules.match': ({ uid, values }, { caller }) => matchStudy(engine, uid, values, caller),
  };
}
