import { MAX_FILM_CELLS, type FilmCell } from '#app/contract/print/film';
import { defaultPreset } from '#app/contract/print/printers';
import type { Markup } from '#app/objects/markup/markup';
import { allLaidOut, copiesFor } from '#app/view/own-parts';
import { sightingsOn } from '#app/view/sightings';
import { placeOf, type ViewerStudy } from '#app/view/study';
import type { StudyRow } from '#app/view/study-row';
import { AS_FILED, describeAids, UNAIDED, type View } from '#app/view/view';
import { nameOf, sameOrigin, uidOf, type ImageName } from '#app/volume/image-name';
import { layoutOf } from '../../../pixels/stacks';
import { count } from '../../../platform/count';
import { draftKeyOf } from '../../../platform/draft-key';
import { toast } from '../../../ui/components/toast';
import { showScreen, useNavigation } from '../../../ui/navigation';
import { activeViewport, studiesOf } from '../../../viewer/api';
import { readOwnParts } from '../../../viewer/extensions';
import { tabState } from '../../../viewer/store';
import { identityOf } from '../../../viewer/windows';
import { documentsOf, keyDrafts, referenceTo } from '../../documents';
import { markupsLoaded, markupsOf, useMarkupStore } from '../../markup';
import { usePrinters } from '../printers/store';
import { withShownCad } from './cad';
import { imagesIn, removed, type Cells } from './edits';
import { withLinesFor } from './lines';
import { printedOfOthers } from './printed';
import { changeFilm, filmCells, isFilmShown, useFilm } from './store';
import { readStudy, studiesOfCells } from './studies';

export type Look = Omit<View, 'studyUid' | 'image'>;

/** The film is kept at every change, so the copies of parts that one addition makes may have this much text. */
const MOST_PART_TEXT = 16 * 2 ** 20;

async function withOwnParts(row: StudyRow, cells: FilmCell[]): Promise<FilmCell[]> {
  const kept = await readOwnParts(row);
  const study = kept.length > 0 && (await readStudy(row));
  if (!study) return cells;
  const own = allLaidOut(study, kept, layoutOf);
  let room = MOST_PART_TEXT;
  return cells.map((cell) => {
    const place = placeOf(study, cell.view.image);
    const parts = place ? copiesFor(place, own) : [];
    if ((room -= JSON.stringify(parts).length) < 0)
      throw new Error('The parts on show are too large for so many images. Hide some, or add fewer images.');
    return parts.length > 0 ? { ...cell, parts } : cell;
  });
}

/** Cells that show images in one way, each with a copy of its markup and parts as the viewer shows them. */
export async function cellsOf(
  row: StudyRow,
  images: ImageName[],
  look: Look = AS_FILED,
): Promise<FilmCell[]> {
  await markupsLoaded(draftKeyOf(row));
  const all = markupsOf(draftKeyOf(row));
  const { hidden } = useMarkupStore.getState();
  if (describeAids(look)) toast(`Film leaves out ${describeAids(look)}.`);
  const study = all.length > 0 && !hidden ? await readStudy(row) : undefined;
  const markupsFor = (shown: ImageName): Markup[] => {
    const place = study && placeOf(study, shown);
    const seen = place ? sightingsOn(study, all, place, look.fusion?.volume).map(({ markup }) => markup) : [];
    // A calibration holds for all the frames of its image, and a disc is named by the vertebrae on either side.
    return all.filter((markup) =>
      markup.kind === 'calibration'
        ? [shown, ...seen.map(({ image }) => image)].some((image) => sameOrigin(image, markup.image))
        : seen.some((one) => one === markup || (one.kind === 'spine' && markup.kind === 'spine')),
    );
  };
  const cells = images.map((shown) => ({
    id: crypto.randomUUID(),
    source: row.source,
    view: { ...look, ...UNAIDED, studyUid: row.uid, image: nameOf(shown) },
    markups: markupsFor(shown),
  }));
  return withShownCad(row, await withOwnParts(row, cells));
}

let lastNotice = new AbortController();
useNavigation.subscribe(() => isFilmShown() && lastNotice.abort());

/** Adds to the end of the film. Another patient's images always start a sheet. */
export async function addCells(row: StudyRow, added: FilmCell[], newSheet = false): Promise<void> {
  if (!useFilm.getState().loaded) throw new Error('The film has not been read yet.');
  const hasScout = filmCells().some((cell) => cell?.scoutOf && cell.view.studyUid === row.uid);
  const study = hasScout ? await readStudy(row) : undefined;
  const printed = await printedOfOthers(row);
  const kept = (): Cells => (printed.size > 0 ? removed(filmCells(), printed) : filmCells());
  const last = imagesIn(kept()).slice(-1);
  const [before] = (await studiesOfCells(last)).studies;
  const other = last.length > 0 && (!before || identityOf(before.row) !== identityOf(row));
  const cells = [
    ...(study ? withLinesFor(kept(), added, (image) => placeOf(study, image)) : kept()),
    ...added.map((cell, i) => (i === 0 && (newSheet || other) ? { ...cell, newSheet: true } : cell)),
  ];
  if (cells.length > MAX_FILM_CELLS)
    throw new Error(`A film holds at most ${count(MAX_FILM_CELLS, 'image')}. Print or clear it first.`);

  const [printer] = usePrinters.getState();
  const { printerId, preset } = useFilm.getState().composition;
  const untouched = JSON.stringify(preset) === JSON.stringify(defaultPreset());
  const fresh = last.length === 0 && printerId === '' && untouched && printer;
  changeFilm({ cells, ...(fresh && { printerId: printer.id, preset: printer.presets[0]! }) });

  lastNotice.abort();
  lastNotice = new AbortController();
  if (isFilmShown() && printed.size === 0) return;
  const total = last.length > 0 ? `, which now has ${imagesIn(cells).length.toLocaleString()}` : '';
  toast(
    `Added ${count(added.length, 'image')} to the film${total}.` +
      (printed.size > 0 ? ' What was printed for the patient before was taken off.' : '') +
      (other ? ' It also holds another patient, so a new sheet was started.' : ''),
    {
      tone: other ? 'warning' : 'info',
      action: { label: 'Show film', run: () => showScreen('film') },
      signal: lastNotice.signal,
    },
  );
}

export async function addShownView(): Promise<void> {
  const { study, image, view } = activeViewport()!;
  await addCells(study.row, await cellsOf(study.row, [image!], view));
}

/** Every viewport of the tab, such as the three planes of an MPR. */
export async function addShownViews(): Promise<void> {
  const { tabId } = activeViewport()!;
  for (const { view } of tabState(tabId).cells) {
    const row = view && studiesOf(tabId)[view.studyUid]?.row;
    if (row) await addCells(row, await cellsOf(row, [view.image], view));
  }
}

/** The study's key images: those of its current selections, and marks that are not yet saved. */
export async function keyCells(study: ViewerStudy): Promise<FilmCell[]> {
  const saved = (await documentsOf(study)).flatMap(({ selection, superseded }) =>
    selection && !superseded && !isRejection(selection.title) ? selection.references : [],
  );
  const marked = (await keyDrafts.get(draftKeyOf(study.row)))?.images.map(referenceTo) ?? [];
  const cells = new Map<string, FilmCell>();
  for (const { uid, frames, stateUid, window } of [...saved, ...marked]) {
    const all = placeOf(study, { uid, frame: 1 })?.stack.images.filter((image) => uidOf(image) === uid) ?? [];
    const named = frames.length > 0 ? frames.map((frame) => ({ uid, frame })) : all;
    const images = named.filter((image) => placeOf(study, image));
    for (const cell of await cellsOf(study.row, images, {
      ...AS_FILED,
      ...window,
      stateUid: stateUid || undefined,
    }))
      cells.set(`${uid} ${cell.view.image.frame} ${stateUid}`, cell);
  }
  return [...cells.values()];
}

/** Selections that withdraw their images (PS3.16 CID 7010). */
const isRejection = ({ value, scheme }: { value: string; scheme: string }): boolean =>
  scheme === 'DCM' && ['113001', '113037', '113038', '113039'].includes(value);

export async function addKeyImages(study: ViewerStudy): Promise<void> {
  const cells = await keyCells(study);
  if (cells.length > 0) await addCells(study.row, cells);
  else toast('This study has no key images. Mark some in the viewer first.', { tone: 'warning' });
}
