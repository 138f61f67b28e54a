import { z } from 'zod';
import type { Events } from '#app/contract/events';
import { Composition, emptyComposition } from '#app/contract/print/film';
import { LIBRARY } from '#app/contract/studies';
import { storedBehind } from '#app/volume/image-name';
import { ownKey, pageStorage } from '../../../platform/page-storage';
import { transport } from '../../../platform/transport';
import { noteUnkept } from '../../../platform/unkept';
import { attempt } from '../../../ui/components/toast';
import { afterFailedKeeping } from '../../../ui/keeping';
import { reopen, SavedSource, useSources } from '../../../ui/sources';
import { imagesIn } from './edits';
import { replaceFilm, useFilm } from './store';

const PATHS_KEY = 'film-paths';
/** Version 0.1 saved only the paths. */
const BarePaths = SavedSource.shape.paths.transform((paths) => ({ paths }));
const SavedSources = z.record(z.string(), SavedSource.or(BarePaths));

let otherWindows: BroadcastChannel | undefined;
/** What the engine is known to have. */
let kept: Composition | undefined;
let writing = false;
let firstRead: Promise<void> | undefined;

async function write(): Promise<void> {
  if (writing) return;
  writing = true;
  noteUnkept('film', true);
  while (kept !== useFilm.getState().settled) {
    const composition = useFilm.getState().settled;
    try {
      await transport.request('film.keep', { composition });
      kept = composition;
      otherWindows?.postMessage(composition);
    } catch (error) {
      await afterFailedKeeping('film', error);
    }
  }
  writing = false;
  noteUnkept('film', false);
}

async function read(): Promise<void> {
  if (useFilm.getState().loaded) return;
  await attempt('The film could not be read', async () => {
    kept = (await transport.request('film.get', {})) ?? emptyComposition();
    replaceFilm(kept, { loaded: true });
  });
}

/** For a change that the user made in a browser, or at the station. */
async function readAgain(): Promise<void> {
  const before = kept;
  const film = await transport.request('film.get', {});
  if (film && !writing && kept === before) replaceFilm((kept = film), { done: [], undone: [] });
}

function followMove({ to, uids }: Events['objects.moved']): void {
  const moved = new Set(uids);
  const { settled } = useFilm.getState();
  const cells = settled.cells.map((cell) =>
    cell?.source === LIBRARY && moved.has(storedBehind(cell.view.image).uid)
      ? { ...cell, view: { ...cell.view, studyUid: to } }
      : cell,
  );
  if (cells.some((cell, i) => cell !== settled.cells[i]))
    replaceFilm({ ...settled, cells }, { done: [], undone: [] });
}

/** Reads the film, keeps each change, and shares it with the other windows. */
export function watchFilm(): void {
  useFilm.subscribe(({ settled, loaded }) => void (loaded && settled !== kept && write()));
  otherWindows = new BroadcastChannel(ownKey('film'));
  otherWindows.onmessage = ({ data }) => {
    if (!writing) replaceFilm((kept = Composition.parse(data)), { done: [], undone: [] });
  };
  transport.on('film.changed', () => void readAgain().catch(() => undefined));
  transport.on('objects.moved', followMove);
  transport.on('reconnected', () => void read());
  firstRead = read();
}

function notePaths(): void {
  const used = new Set(imagesIn(useFilm.getState().settled.cells).map(({ source }) => source));
  const sources = useSources.getState().sources.filter(({ id }) => used.has(id));
  try {
    pageStorage.setItem(
      ownKey(PATHS_KEY),
      JSON.stringify(Object.fromEntries(sources.map((s) => [s.id, SavedSource.parse(s)]))),
    );
  } catch {
    // Too many paths to keep. Next time the film says that those images are missing.
    pageStorage.removeItem(ownKey(PATHS_KEY));
  }
}

/** Opened files are a source only until the program ends, so those on the film are opened again. */
export async function reopenFilmSources(): Promise<void> {
  await firstRead;
  await attempt('The files on the film could not be opened again', async () => {
    for (const [old, saved] of Object.entries(
      SavedSources.parse(JSON.parse(pageStorage.getItem(ownKey(PATHS_KEY)) ?? '{}')),
    )) {
      const source = await reopen(saved);
      if (!source || source === old) continue;
      const { settled } = useFilm.getState();
      const cells = settled.cells.map((cell) => (cell?.source === old ? { ...cell, source } : cell));
      replaceFilm({ ...settled, cells });
    }
  });
  useFilm.subscribe((now, before) => now.settled !== before.settled && notePaths());
  useSources.subscribe(notePaths);
  notePaths();
}
