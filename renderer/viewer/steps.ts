import { hang, type FilledStep } from '#app/view/hanging/match';
import { cameraForPart, partsFor } from '#app/view/hanging/parts';
import type { Protocol } from '#app/view/hanging/protocol';
import type { ViewerStudy } from '#app/view/study';
import type { Point } from '#app/view/transform';
import { toast } from '../ui/components/toast';
import { breastLooks } from './breasts';
import {
  allProtocols,
  cellsOf,
  filledSteps,
  firstFit,
  priorsIn,
  showCells,
  toHang,
  type Hangable,
} from './hanging';
import { tabState } from './store';

/** What one press of the key shows: a step, or a part of one that is gone through at 1:1. */
export interface Stop {
  title: string;
  step: FilledStep<Hangable>;
  part?: { n: number; of: Point };
}

/** A viewport's scrollbar and border, in CSS pixels. */
const [SCROLLBAR, BORDER] = [14, 3];

/** The device pixels that each image of the step will have. */
function roomIn({ grid }: FilledStep<Hangable>): Point {
  const all = document.querySelector('.screen:not([inert]) .viewports');
  const [width, height] = [all?.clientWidth ?? innerWidth, all?.clientHeight ?? innerHeight];
  const sides = [width / grid.columns - SCROLLBAR - BORDER, height / grid.rows - BORDER];
  return sides.map((side) => Math.max(100, Math.floor(side * devicePixelRatio))) as Point;
}

function stopsIn(step: FilledStep<Hangable>, number: number): Stop[] {
  const title = step.title || `Step ${number}`;
  if (!step.actualPixels) return [{ title, step }];
  const breasts = breastLooks(step.filled.map((one) => one?.placement));
  const images = step.filled.flatMap((one, i) => {
    const { rotation = 0, flip = false } = breasts[i] ?? step.slots[i] ?? {};
    return one ? [{ ...one.placement, rotation, flip }] : [];
  });
  const of = partsFor(images, roomIn(step));
  const count = of[0] * of[1];
  return Array.from({ length: count }, (_, n) => ({
    title: count > 1 ? `${title}, part ${n + 1} of ${count}` : title,
    step,
    part: { n, of },
  }));
}

export const stopsOf = (tabId: string, own: ViewerStudy, protocol: Protocol): Stop[] =>
  filledSteps(tabId, own, protocol).flatMap((step, i) => stopsIn(step, i + 1));

export const protocolOf = (tabId: string): Protocol | undefined =>
  allProtocols().find(({ name }) => name === tabState(tabId).step?.protocol);

/** `index` counts its stops from 0. */
export function applyProtocol(tabId: string, own: ViewerStudy, protocol: Protocol, index = 0): void {
  const { step, part } = stopsOf(tabId, own, protocol)[index]!;
  const cells = cellsOf(tabId, step).map((cell, i) => {
    if (!part || !cell.view) return cell;
    const { rotation, flip, camera } = cell.view;
    const image = { ...step.filled[i]!.placement, rotation, flip };
    return {
      ...cell,
      view: {
        ...cell.view,
        camera: cameraForPart(image, camera.edge ?? 'left', roomIn(step), part.of, part.n),
      },
    };
  });
  showCells(tabId, step, cells, { protocol: protocol.name, index });
}

/** After the last step comes the first. With no protocol, or one that no longer fits, the first that does is applied. */
export function stepProtocol(tabId: string, own: ViewerStudy, by: 1 | -1): void {
  const last = protocolOf(tabId);
  const current = last && !hang(last, toHang(own), priorsIn(tabState(tabId))).misfit ? last : undefined;
  const protocol = current ?? firstFit(tabId, own)?.protocol;
  if (!protocol)
    return void toast('No hanging protocol fits this study. Lay it out, and save the arrangement.');
  const { length } = stopsOf(tabId, own, protocol);
  applyProtocol(
    tabId,
    own,
    protocol,
    current ? (Math.min(tabState(tabId).step!.index, length - 1) + by + length) % length : 0,
  );
}
