import { requests } from '#app/contract/requests';
import { LIBRARY } from '#app/contract/studies';
import { readObjectBytes } from '../base/files/object-bytes';
import { failureOf } from '../base/files/system-errors';
import { demand } from '../base/guard';
import type { Session } from '../base/session';
import { disagreements } from '../library/patient-identity';
import { authorshipOf, personOf } from './authorship';
import type { Core } from './core';
import type { HandlersOf } from './handlers';
import { ReportGate } from './report-gate';

/** In pixels. A larger thumbnail is as good as the image. */
const LARGEST_PREVIEW = 512;

export function objectHandlers(core: Core): HandlersOf<'frames' | 'objects'> {
  const { library, sources, pictures, viewings } = core;
  const reports = new ReportGate(core);
  const fetch = (session: Session, source: string, uid: string): Promise<string> => {
    if (source !== LIBRARY) demand(session, requests['held.list'].access);
    return sources.fetch(source, uid);
  };
  /** The path of an object that the caller is about to see. */
  const view = async (session: Session, source: string, uid: string): Promise<string> => {
    const path = await fetch(session, source, uid);
    viewings.viewed(session.caller, source, uid);
    return path;
  };
  return {
    'frames.get': async ({ source, uid, frame }, session) =>
      pictures.frame(await view(session, source, uid), frame, sources.seriesIn(source)),
    'frames.prepare': () => pictures.prepare(),
    'frames.stackShare': ({ source, frame }) => pictures.stackShare(frame, sources.seriesIn(source)),
    'frames.thumbnail': async ({ source, uid, frame, size, bare }, session) => {
      const path = await fetch(session, source, uid);
      viewings[size > LARGEST_PREVIEW ? 'viewed' : 'thumbnail'](session.caller, source, uid);
      return pictures.thumbnail(path, frame, size, bare, sources.seriesIn(source));
    },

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
    'objects.loadAhead': ({ uids, on }, { caller }) =>
      uids.forEach((uid) => viewings.setAhead(caller.user, uid, on)),
    'objects.shown': ({ uids }, session) => {
      for (const uid of uids) {
        viewings.setAhead(session.caller.user, uid, false);
        if (library.catalog.study(uid)) viewings.viewedStudy(session.caller, LIBRARY, uid);
      }
    },
    'objects.authorship': (_, session) => authorshipOf(core, personOf(core, session.caller)),
    'objects.store': async ({ files, report }, session) => {
      const uids: string[] = [];
      for (const file of files) uids.push(await reports.store(file, report, session));
      await core.features.inTurn('objectsMade', uids, session);
      return uids;
    },
  };
}
