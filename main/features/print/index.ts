import { studyUidsOf } from '#app/contract/print/film';
import type { Feature } from '../../core/feature';
import { CellRenderer, PREVIEW_FRAME_BYTES } from './cell-renderer';
import type { PrintCore } from './context';
import { filmHandlers } from './handlers';
import { printRunner } from './job';
import { everyFilm } from './kept-films';
import { sourceCallsOf } from './source-calls';

/** Composing film, and printing it on a printer or to a PDF. */
export function printFeature(core: PrintCore): Feature {
  // For previews. A job has one of its own.
  const renderer = new CellRenderer(sourceCallsOf(core), PREVIEW_FRAME_BYTES);
  return {
    handlers: filmHandlers(core, renderer),
    runners: { print: printRunner(core) },
    studyChanged: (uid) => renderer.forget(uid),
    studiesInUse: () =>
      everyFilm(core)
        .flatMap(studyUidsOf)
        .map((uid) => [uid, 'It is on the film that is being composed.']),
    close: () => renderer[Symbol.asyncDispose](),
  };
}
