import { Composition } from '#app/contract/film';
import { RequestError } from '#app/contract/transport';
import type { Engine } from './engine';
import type { Handlers } from './handlers';

type FilmHandlers = Pick<Handlers, Extract<keyof Handlers, `film.${string}` | `printers.${string}`>>;

/** The composition is a draft that belongs to no study. */
const [NO_STUDY, DRAFT] = ['', 'film'];

export function filmHandlers(engine: Engine): FilmHandlers {
  const { state } = engine.library;
  const unavailable = (): never => {
    throw new RequestError('failed', 'Printing is not available in this build.');
  };
  return {
    'film.get': () => Composition.safeParse(state.drafts(NO_STUDY)[DRAFT]).data ?? null,
    'film.keep': ({ composition }) => state.putDrafts(NO_STUDY, { [DRAFT]: composition }),
    'film.preview': unavailable,
    'film.check': unavailable,
    'film.print': unavailable,
    'film.pdf': unavailable,
    'printers.status': unavailable,
  };
}
