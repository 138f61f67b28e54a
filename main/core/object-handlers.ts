import { LIBRARY } from '#app/contract/studies';
import { readObjectBytes } from '../base/files/object-bytes';
import { failureOf } from '../base/files/system-errors';
import type { Session } from '../base/session';
import { storeOwn } from '../library/intake';
import { disagreements } from '../library/patient-identity';
import { LoadedAhead, Viewings } from './access/viewings';
import { authorshipOf, personOf } from './authorship';
import type { Core } from './core';
import type { HandlersOf } from './handlers';

export function objectHandlers(core: Core): HandlersOf<'frames' | 'objects'> {
  const { library, sources, pictures } = core;
  const [viewings, loadings, ahead] = [new Viewings(), new Viewings(), new LoadedAhead()];
  const record = ({ caller }: Session, source: string, studyUid: string): void => {
    if (source === LIBRARY && caller.via !== 'command-line' && ahead.has(caller.user, studyUid)) {
      if (loadings.isNew(caller.user, studyUid))
        core.audit.record(caller, 'preloaded', 'For the next reading, and not shown', [studyUid]);
    } else if (viewings.isNew(caller.user, studyUid))
      core.audit.record(caller, 'viewed', source === LIBRARY ? 'Opened' : 'Opened from files', [studyUid]);
  };
  /** The path of an object that the caller is about to see. */
  const view = async (session: Session, source: string, uid: string): Promise<string> => {
    const path = await sources.fetch(source, uid);
    const studyUid = sources.studyUidOf(source, uid);
    if (studyUid) record(session, source, studyUid);
    return path;
  };
  return {
    'frames.get': async ({ source, uid, frame }, session) =>
      pictures.frame(await view(session, source, uid), frame, sources.seriesIn(source)),
    'frames.prepare': () => pictures.prepare(),
    'frames.stackShare': ({ source, frame }) => pictures.stackShare(frame, sources.seriesIn(source)),
    'frames.thumbnail': async ({ source, uid, frame, size, bare }) =>
      pictures.thumbnail(await sources.fetch(source, uid), frame, size, bare, sources.seriesIn(source)),

    'objects.read': async ({ source, uid, pixels }, session) =>
      readObjectBytes(await view(session, source, uid), pixels),
    'objects.locate': ({ objects }, session) =>
      Promise.all(
        objects.map(({ source, uid }) =>
          view(session, source, uid)
            .then((path) => ({ path, ...sources.formOf(source, uid) }))
            .catch(failureOf),
        ),
      ),
    'objects.order': (study) => {
      const order = core.orders().ofStudy(study);
      // A study from elsewhere may bear the numbers of another patient here.
      return order && disagreements(study, order).length === 0 ? order : null;
    },
    'objects.loadAhead': ({ uids, on }, { caller }) => uids.forEach((uid) => ahead.set(caller.user, uid, on)),
    'objects.shown': ({ uids }, session) => {
      for (const uid of uids) {
        ahead.set(session.caller.user, uid, false);
        if (library.catalog.study(uid)) record(session, LIBRARY, uid);
      }
    },
    'objects.authorship': (_, session) => authorshipOf(core, personOf(core, session.caller)),
    'objects.store': async ({ files }, session) => {
      const uids: string[] = [];
      for (const file of files) uids.push(await storeOwn(library, file));
      await core.features.inTurn('objectsMade', uids, session);
      return uids;
    },
  };
}
