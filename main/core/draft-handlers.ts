import { RequestError } from '#app/base/errors';
import type { LeftWork } from '#app/contract/users';
import { userOf } from '../base/session';
import { draftsPlace } from '../library/study-owner';
import type { Core } from './core';
import type { HandlersOf } from './handlers';

export function draftHandlers(core: Core): HandlersOf<'drafts'> {
  const { library, people, accounts } = core;
  const { drafts } = library.state;
  const leftAt = (place: string): LeftWork[] => drafts.left(place, accounts.names());
  const readersChanged = (): void => core.broadcast({ name: 'readers.changed', payload: {} });
  return {
    'drafts.get': ({ draftKey, common }, session) => {
      const place = draftsPlace(library, draftKey);
      return common && session.standing.account?.role !== 'referrer'
        ? drafts.common(place)
        : people.draftsOf(place, session, userOf(session));
    },
    'drafts.put': ({ draftKey, values }, session) => {
      const [place, user] = [draftsPlace(library, draftKey), userOf(session)];
      if (drafts.put(place, values, user)) {
        core.studyChanged(place);
        readersChanged();
      }
      people.draftsPut(place, values, user);
    },
    'drafts.left': ({ draftKey }) => leftAt(draftsPlace(library, draftKey)),
    'drafts.takeOver': ({ draftKey, owner }, session) => {
      const [place, user] = [draftsPlace(library, draftKey), userOf(session)];
      const find = (): LeftWork | undefined => leftAt(place).find((left) => left.owner === owner);
      const work = find();
      if (!work) throw new RequestError('not-found', 'That work is no longer there to take over.');
      const keys = drafts.takeOver(place, owner, user);
      const detail = `Took over the unsaved work of ${work.name || 'the station'}`;
      if (keys.length > 0) core.audit.record(session.caller, 'changed', detail, [place.split(' ')[0]!]);
      people.draftsChanged(place, keys, user);
      readersChanged();
      return !find();
    },
  };
}
