import type { Candidate, HangingStudy } from '#app/view/hanging/candidate';
import {
  fillSteps,
  hang,
  isForModality,
  isShown,
  type FilledStep,
  type Hanging,
} from '#app/view/hanging/match';
import type { Protocol, Step } from '#app/view/hanging/protocol';
import { stepFrom } from '#app/view/hanging/record';
import { stockProtocols } from '#app/view/hanging/stock';
import { needsVolume } from '#app/view/look';
import { phasesOf } from '#app/view/second-axis';
import { placementOf, spaceOf } from '#app/view/space';
import type { Place, StoredStack } from '#app/view/stack';
import { storedPlaceOf, type ViewerStudy } from '#app/view/study';
import { baseOf } from '../pixels/stacks';
import { rearrange } from './arranging';
import { breastLooks } from './breasts';
import { lookOf, possibleView, viewWith } from './looks';
import { camerasAtOneScale } from './one-scale';
import { chosenPointOf } from './positions';
import { useViewerSettings } from './settings';
import { isUltrasoundLoop } from './showing';
import { followed, SCROLLED, showingIn, tabState, updateTab, type TabState } from './store';
import type { Cell } from './view';

export interface Hangable extends Candidate, Place {
  study: ViewerStudy;
  stack: StoredStack;
}

const viewNameAt = (place: Place): string => {
  const { laterality, view } = placementOf(place).projection ?? {};
  return `${laterality} ${view}`;
};

function candidatesIn(study: ViewerStudy, stack: StoredStack): Hangable[] {
  const places = stack.images.map((_, index): Place => ({ stack, index }));
  const views = placementOf(places[0]!).projection ? [...Map.groupBy(places, viewNameAt).values()] : [places];
  return views.map((images) => ({
    study,
    stack,
    index: images[0]!.index,
    modality: stack.series.modality,
    description: stack.axis ? stack.series.description : stack.title,
    bodyPart: stack.series.bodyPart,
    imageCount: images.length,
    placement: placementOf(images[0]!),
    axis: stack.axis && { key: stack.axis.key, phase: phasesOf(study, stack).indexOf(stack) + 1 },
    allows: (look) => !(needsVolume(look) || look.fusion) || possibleView(study, stack, look) !== undefined,
  }));
}

const prepared = new WeakMap<ViewerStudy, HangingStudy<Hangable>>();

export function toHang(study: ViewerStudy): HangingStudy<Hangable> {
  if (!prepared.has(study))
    prepared.set(study, {
      row: study.row,
      candidates: study.stacks.flatMap((stack) => candidatesIn(study, stack)),
    });
  return prepared.get(study)!;
}

export function candidateAt(study: ViewerStudy, place: Place): Hangable {
  const ofStack = toHang(study).candidates.filter(({ stack }) => stack === baseOf(place.stack));
  return ofStack.find((one) => viewNameAt(one) === viewNameAt(place)) ?? ofStack[0]!;
}

export const priorsIn = ({ studies, priors }: TabState): HangingStudy<Hangable>[] =>
  priors.flatMap((uid) => (studies[uid] ? [toHang(studies[uid])] : []));

/** The reader's own come first. */
export const allProtocols = (): Protocol[] => [...useViewerSettings.getState().protocols, ...stockProtocols];

/** Each protocol for the study's modality, as it would hang it. */
export function* hangingsOf(tabId: string, own: ViewerStudy): Generator<Hanging<Hangable>> {
  const priors = priorsIn(tabState(tabId));
  for (const protocol of allProtocols())
    if (isForModality(protocol, own)) yield hang(protocol, toHang(own), priors);
}

export function firstFit(tabId: string, own: ViewerStudy): Hanging<Hangable> | undefined {
  for (const hanging of hangingsOf(tabId, own)) if (!hanging.misfit) return hanging;
  return undefined;
}

export const filledSteps = (tabId: string, own: ViewerStudy, protocol: Protocol): FilledStep<Hangable>[] =>
  fillSteps(protocol, toHang(own), priorsIn(tabState(tabId))).filter(isShown);

/** A series that is on show keeps the reader's place, and their window unless the slot has one. */
export function cellsOf(tabId: string, { slots, filled }: FilledStep<Hangable>, afresh = false): Cell[] {
  const { studies, cells, active } = tabState(tabId);
  const shown = (afresh ? [] : [active, ...cells.keys()]).flatMap((cell) => {
    const showing = showingIn(studies, cells[cell]!);
    return showing ? [{ ...showing, at: chosenPointOf({ tabId, cell }) }] : [];
  });
  const breasts = breastLooks(filled.map((one) => (one?.modality === 'MG' ? one.placement : undefined)));
  const hung = filled.map((one, i): Cell => {
    if (!one) return {};
    const slot = slots[i]!;
    const focus = shown.find(({ at }) => at?.space === spaceOf(one))?.at;
    const view = viewWith(one.study, one.stack, slot, focus?.point, one.index);
    const before = shown.find(
      ({ place }) => baseOf(place.stack) === one.stack && place.stack.derived?.recipe.kind !== 'rendering',
    )?.view;
    if (before?.voi.kind === 'window' && view.voi.kind === 'file' && !slot.rendering) view.voi = before.voi;
    const playing = slot.play && (one.modality !== 'US' || isUltrasoundLoop(one.stack)) && one.imageCount > 1;
    return { view: { ...view, ...breasts[i] }, tiles: slot.tiles, focus, playing };
  });
  const cameras = camerasAtOneScale(hung.map((cell) => showingIn(studies, cell)));
  return hung.map((cell, i) =>
    cameras[i] ? { ...cell, view: { ...cell.view!, camera: cameras[i] } } : cell,
  );
}

const firstFilled = (cells: readonly Cell[]): number =>
  Math.max(
    0,
    cells.findIndex(({ view }) => view),
  );

/** Each study's viewports go to where its first one is. Only the first study moves those of another. */
function alignStudies(tabId: string, hung: readonly Cell[]): void {
  const uids = [...new Set(hung.flatMap(({ view }) => view?.studyUid ?? []))];
  for (const uid of uids.toReversed()) {
    const { cells } = tabState(tabId);
    const moved = followed(
      { tabId, cell: hung.findIndex(({ view }) => view?.studyUid === uid) },
      cells,
      SCROLLED,
    );
    updateTab(tabId, {
      cells: moved.map((cell, i) => (uid === uids[0] || cell.view?.studyUid === uid ? cell : cells[i]!)),
    });
  }
}

export function showCells(tabId: string, { grid }: Step, cells: Cell[], step: TabState['step']): void {
  rearrange(tabId, { grid, cells, active: firstFilled(cells), flat: undefined, step });
  alignStudies(tabId, cells);
}

/** Which series and PETs are where. */
const contentsOf = ({ studies }: TabState, cells: readonly Cell[]): string =>
  JSON.stringify(
    cells.map((cell) => {
      const { view, place } = showingIn(studies, cell) ?? {};
      const pet = view?.fusion && storedPlaceOf(studies[view.studyUid]!, view.fusion.volume);
      return [place?.stack.id, pet?.stack.id];
    }),
  );

/** Until the reader touches the tab, it hangs by the first protocol that fits what has arrived. */
export function hangAutomatically(tabId: string, own: ViewerStudy): void {
  const tab = tabState(tabId);
  const hanging = tab.automatic && firstFit(tabId, own);
  if (!hanging) return;
  const [cells, protocol] = [cellsOf(tabId, hanging, true), hanging.protocol.name];
  if (protocol === tab.step?.protocol && contentsOf(tab, cells) === contentsOf(tab, tab.cells)) return;
  updateTab(tabId, { grid: hanging.grid, cells, active: firstFilled(cells), step: { protocol, index: 0 } });
  alignStudies(tabId, cells);
}

/** A curved view belongs to one patient, so its viewport is left empty. */
export function arrangementAsStep(tabId: string, own: ViewerStudy): Step {
  const { studies, cells, grid } = tabState(tabId);
  const hung = cells.map((cell) => {
    const shown = showingIn(studies, cell);
    const look = shown && lookOf(shown);
    if (!shown || !look || (shown.place.stack.derived && !needsVolume(look))) return undefined;
    const { view, place } = shown;
    const candidate = candidateAt(studies[view.studyUid]!, place);
    return {
      candidate,
      prior: view.studyUid !== own.row.uid,
      tiles: cell.tiles,
      play: cell.playing || undefined,
      look,
    };
  });
  return stepFrom(grid, hung);
}
