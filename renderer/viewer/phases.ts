import { isInSlice, middleOf, nearestSlice } from '#app/imaging/planes';
import { phasesOf } from '#app/view/second-axis';
import { planeAt, planesOf } from '#app/view/space';
import type { StoredStack } from '#app/view/stack';
import { clamp } from '#app/view/transform';
import { chooseWindow, resolveVoi } from '#app/view/windowing';
import { nameOf } from '#app/volume/image-name';
import { frames } from '../pixels/frames';
import { baseOf, volumeNameOf } from '../pixels/stacks';
import type { Showing } from './links';
import { imageOf } from './looks';
import {
  cellOf,
  changeCell,
  showingIn,
  tabState,
  withLinkedLooks,
  type ViewerState,
  type ViewportId,
} from './store';
import type { Cell, View } from './view';

export interface Phases extends Showing {
  stacks: StoredStack[];
  /** Of the one on show. */
  position: number;
}

/** Undefined for a viewport whose stack has no second axis. */
export function phasesAt(id: ViewportId, state?: ViewerState): Phases | undefined {
  const { studies } = tabState(id.tabId, state);
  const shown = showingIn(studies, cellOf(id, state));
  if (!shown || !baseOf(shown.place.stack).axis) return undefined;
  const stacks = phasesOf(studies[shown.view.studyUid]!, baseOf(shown.place.stack));
  return { ...shown, stacks, position: stacks.indexOf(baseOf(shown.place.stack)) };
}

/** Each phase may state a window of its own, which would hide how it differs from the last. */
function heldWindow({ view, place }: Showing): View['voi'] {
  const frame = frames.peek(place.stack.images[place.index]!.key)?.frame;
  const voi = frame && view.voi.kind === 'file' && !view.stateUid ? resolveVoi(frame, view.voi) : undefined;
  return frame && voi?.kind === 'window' ? chooseWindow(frame, voi) : view.voi;
}

function inPhase(shown: Showing, next: StoredStack): Cell {
  const { view, place } = shown;
  const [recipe, voi] = [place.stack.derived?.recipe, heldWindow(shown)];
  if (recipe)
    return { view: { ...view, voi, image: imageOf({ ...recipe, volume: volumeNameOf(next) }, place.index) } };
  const plane = planeAt(place);
  const nearest = plane && nearestSlice(planesOf(next), middleOf(plane), place.index, plane);
  const index = nearest ?? Math.min(place.index, next.images.length - 1);
  const unmatched = plane !== undefined && !isInSlice(planesOf(next), index, middleOf(plane));
  return { view: { ...view, voi, image: nameOf(next.images[index]!) }, unmatched };
}

/** Counted from 0. The slice, zoom and window stay. */
export function showPhase(id: ViewportId, position: number): void {
  const count = phasesAt(id)?.stacks.length;
  for (const one of withLinkedLooks(id)) {
    const phases = phasesAt(one);
    const next = phases?.stacks[clamp(position, 0, phases.stacks.length - 1)];
    if (phases && next && phases.stacks.length === count && next !== phases.stacks[phases.position])
      changeCell(one, inPhase(phases, next));
  }
}

export function stepPhase(id: ViewportId, step: number): void {
  showPhase(id, (phasesAt(id)?.position ?? 0) + step);
}
