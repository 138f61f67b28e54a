import {
  choosePrior,
  hang,
  protocolFrom,
  type Candidate,
  type Hanging,
  type HangingStudy,
} from '#app/view/hanging/match';
import type { Protocol } from '#app/view/hanging/protocol';
import { stockProtocols } from '#app/view/hanging/stock';
import { placementOf } from '#app/view/space';
import type { Place } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import { baseOf } from '../pixels/stacks';
import { breastLooks } from './breasts';
import { useViewerSettings } from './settings';
import { align, placeIn, tabState, updateTab } from './store';
import { openingView, type Cell } from './view';

interface Hangable extends Candidate, Place {
  studyUid: string;
}

const viewNameAt = (place: Place): string => {
  const { laterality, view } = placementOf(place).projection ?? {};
  return `${laterality} ${view}`;
};

function toHang({ row, stacks }: ViewerStudy): HangingStudy<Hangable> {
  const candidates = stacks.flatMap((stack) => {
    const places = stack.images.map((_, index): Place => ({ stack, index }));
    const views = placementOf(places[0]!).projection
      ? [...Map.groupBy(places, viewNameAt).values()]
      : [places];
    return views.map((images) => ({
      ...images[0]!,
      studyUid: row.uid,
      modality: stack.series.modality,
      description: stack.title,
      bodyPart: stack.series.bodyPart,
      imageCount: images.length,
      placement: placementOf(images[0]!),
    }));
  });
  return { row, candidates };
}

/** Every protocol as it would hang the tab's study, the reader's own first. */
export function hangingsOf(tabId: string, own: ViewerStudy): Hanging<Hangable>[] {
  const { studies, priors } = tabState(tabId);
  const current = toHang(own);
  const prior = choosePrior(
    current,
    priors.flatMap((uid) => (studies[uid] ? [toHang(studies[uid])] : [])),
  );
  return [...useViewerSettings.getState().protocols, ...stockProtocols].map((one) =>
    hang(one, current, prior),
  );
}

function cellsOf({ protocol, filled }: Hanging<Hangable>): Cell[] {
  const breasts = breastLooks(filled.map((one) => (one?.modality === 'MG' ? one.placement : undefined)));
  return filled.map((one, i) => {
    if (!one) return {};
    const { tiles, window } = protocol.slots[i]!;
    const view = openingView(one.studyUid, one.stack, one.index);
    if (window) view.voi = { kind: 'window', ...window, function: 'LINEAR', colour: false };
    return { view: { ...view, ...breasts[i] }, tiles };
  });
}

export function applyHanging(tabId: string, hanging: Hanging<Hangable>, automatic = false): void {
  const { name, grid } = hanging.protocol;
  const cells = cellsOf(hanging);
  const active = Math.max(
    0,
    cells.findIndex(({ view }) => view),
  );
  updateTab(tabId, { grid, cells, active, protocol: name, automatic });
  align({ tabId, cell: active });
}

/** Until the reader touches the tab, it hangs by the first protocol that fits what has arrived. */
export function hangAutomatically(tabId: string, own: ViewerStudy): void {
  const { automatic, protocol, studies, cells } = tabState(tabId);
  const hanging = automatic && hangingsOf(tabId, own).find(({ misfit }) => !misfit);
  if (!hanging) return;
  const stands = hanging.filled.every((one, i) => one?.stack === placeIn(studies, cells[i]?.view)?.stack);
  if (!stands || hanging.protocol.name !== protocol) applyHanging(tabId, hanging, true);
}

export function arrangementAsProtocol(tabId: string, own: ViewerStudy, name: string): Protocol {
  const { studies, cells, grid } = tabState(tabId);
  const candidates = Object.values(studies).flatMap((study) => toHang(study).candidates);
  const hung = cells.map(({ view, tiles }) => {
    const place = placeIn(studies, view);
    if (!place || !view) return undefined;
    const ofStack = candidates.filter(({ stack }) => stack === baseOf(place.stack));
    const candidate = ofStack.find((one) => viewNameAt(one) === viewNameAt(place)) ?? ofStack[0]!;
    const { voi } = view;
    const window =
      voi.kind === 'window' && candidate.modality === 'CT'
        ? { center: voi.center, width: voi.width }
        : undefined;
    return { candidate, prior: view.studyUid !== own.row.uid, tiles, window };
  });
  return protocolFrom(name, toHang(own), grid, hung);
}
