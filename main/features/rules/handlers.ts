import { RequestError } from '#app/base/errors';
import type { RuleKind, RulePreview } from '#app/contract/rules/rules';
import type { Session } from '../../base/session';
import type { HandlersOf } from '../../core/handlers';
import { titleOf } from '../../jobs/selection';
import { archiveNode, previewArchive, startRecalls } from './archive';
import type { RuleContext } from './context';
import { previewLock } from './lock';
import { previewPrefetch } from './prefetch';
import { note } from './record';
import { previewProfiles } from './recording';
import { previewRouting } from './routing';
import type { Rules } from './rules';
import { recordsOf } from './store';
import { findOrders, matchStudy, MOST_ORDERS_LISTED, previewVerification } from './verification';

export function ruleHandlers(context: RuleContext, rules: Rules): HandlersOf<'rules'> {
  const { library, audit } = context;
  const holds = new WeakMap<Session, Disposable>();
  return {
    'rules.preview': ({ kind, route, prefetch }, { signal }) => {
      const previews: Record<RuleKind, () => RulePreview | Promise<RulePreview>> = {
        routing: () => previewRouting(context, route),
        archive: () => previewArchive(context),
        prefetch: () => previewPrefetch(context, prefetch, signal),
        autopilot: () => rules.autopilot(true),
        lock: () => previewLock(context),
        verification: () => previewVerification(context, signal),
        profiles: () => previewProfiles(library),
        scripts: () => rules.scripts.preview(),
      };
      return previews[kind]();
    },
    'rules.record': ({ kind, limit }) =>
      recordsOf(library)
        .entries(kind, limit)
        .map((entry) => {
          const study = library.catalog.study(entry.studyUid);
          return { ...entry, subject: study ? titleOf(study) : entry.subject || `Study ${entry.studyUid}` };
        }),
    'rules.purge': () => {
      if (!library.settings().rules.autopilot)
        throw new RequestError('failed', 'The cache autopilot is off.');
      return rules.autopilot(false);
    },
    'rules.archive': ({ uids }, { caller }) => {
      const { alias } = archiveNode(context);
      const absent = uids.find((uid) => !library.catalog.study(uid));
      if (absent) throw new RequestError('not-found', `The study ${absent} is not in the library.`);
      for (const uid of uids) recordsOf(library).oweArchiving(uid);
      audit.record(caller, 'exported', `Asked to archive at ${alias}`, uids);
    },
    'rules.recall': ({ uids }) => startRecalls(context, uids),
    'rules.using': ({ uids }, session) => {
      const earlier = holds.get(session);
      if (session.signal.aborted) return;
      if (!earlier) session.signal.addEventListener('abort', () => holds.get(session)![Symbol.dispose]());
      holds.set(session, library.inUse.hold(uids));
      earlier?.[Symbol.dispose]();
    },
    'rules.unlock': ({ uids }, { caller }) => {
      const unlocked = uids.filter((uid) => recordsOf(library).setLocked(uid, false));
      if (unlocked.length > 0) audit.record(caller, 'changed', 'Unlocked', unlocked);
      for (const studyUid of unlocked) {
        note(library, 'lock', { studyUid, message: `Unlocked${caller.user && ` by ${caller.user}`}.` });
        context.studyChanged(studyUid);
      }
    },
    'rules.orders': async ({ keys }, { signal }) =>
      (await findOrders(context, keys, signal)).slice(0, MOST_ORDERS_LISTED),
    'rules.match': ({ uid, values }, { caller }) => matchStudy(context, uid, values, caller),
  };
}
