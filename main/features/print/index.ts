import { studyUidsOf } from '#app/contract/print/film';
import type { Core } from '../../core/core';
import type { Feature } from '../../core/feature';
import { Darkroom, PREVIEW_FRAME_BYTES } from './darkroom';
import { filmHandlers, keptFilm } from './handlers';
import { printRunner } from './job';
import { sourceCallsOf } from './source-calls';

/** Composing film, and printing it on a printer or to a PDF. */
export function printFeature(core: Core): Feature {
  // For previews. A job has one of its own.
  const darkroom = new Darkroom(sourceCallsOf(core), PREVIEW_FRAME_BYTES);
  return {
    handlers: filmHandlers(core, darkroom),
    runners: { print: printRunner(core) },
    studyChanged: (uid) => darkroom.forget(uid),
    studiesInUse() {
      const film = keptFilm(core.library);
      return (film ? studyUidsOf(film) : []).map((uid) => [uid, 'It is on the film that is being composed.']);
    },
    close: () => darkroom[Symbol.asyncDispose](),
  };
}
