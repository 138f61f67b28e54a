import { studyUidsOf } from '#app/contract/print/film';
import type { Feature } from '../../core/feature';
import { CellRenderer, PREVIEW_FRAME_BYTES } from './cell-renderer';
import type { PrintCore } from './context';
import { filmHandlers, keptFilm } from './handlers';
import { printRunner } from './job';
import { sourceCallsOf } from './source-calls';

/** Composing film, and printing it on a printer or to a PDF. */
export function printFeature(core: PrintCore): Feature {
  // For previews. A job has one of its own.
  const renderer = new CellRenderer(sourceCallsOf(core), PREVIEW_FRAME_BYTES);
  return {
    handlers: filmHandlers(core, renderer),
    runners: { print: printRunner(core) },
    studyChanged: (uid) => renderer.forget(uid),
    studiesInUse() {
      const film = keptFilm(core.library);
      return (film ? studyUidsOf(film) : []).map((uid) => [uid, 'It is on the film that is being composed.']);
    },
    close: () => renderer[Symbol.asyncDispose](),
  };
}
