import { Composition } from '#app/contract/print/film';
import type { PrintCore } from './context';

/** The composition is a draft that belongs to no study. */
const [NO_STUDY, DRAFT] = ['', 'film'];

const read = ({ library }: PrintCore, owner: string): Composition | null =>
  Composition.safeParse(library.state.drafts.of(NO_STUDY, owner)[DRAFT]).data ?? null;

const hasImages = (film: Composition | null): boolean => film?.cells.some(Boolean) ?? false;

export const keepFilm = ({ library }: PrintCore, owner: string, film: Composition | null): void =>
  void library.state.drafts.put(NO_STUDY, { [DRAFT]: film }, owner);

/** A film whose owner has gone would keep its studies from being purged for good, so it goes to a user who has none. */
export function filmOf(core: PrintCore, user: string): Composition | null {
  const { state } = core.library;
  const left =
    !hasImages(read(core, user)) &&
    state.drafts.left(NO_STUDY, core.accounts.names()).find(({ owner }) => hasImages(read(core, owner)));
  if (left)
    state.durably(() => {
      const film = read(core, left.owner);
      keepFilm(core, left.owner, null);
      keepFilm(core, user, film);
    });
  return read(core, user);
}

export const everyFilm = (core: PrintCore): Composition[] =>
  core.library.state.drafts.owners(NO_STUDY).flatMap((owner) => read(core, owner) ?? []);
