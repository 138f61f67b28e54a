import { create } from 'zustand';
import { combined, isEmpty, type Mask } from '#app/analysis/segment/mask';
import { ballMask, dabsAlong, seenInside } from '#app/analysis/segment/shapes';
import { messageOf } from '#app/base/errors';
import type { Vector } from '#app/imaging/geometry';
import { minus, toPatient, type ImagePlane } from '#app/imaging/planes';
import { lesionSource } from '#app/view/fused';
import { cutAt } from '#app/view/pet';
import type { ViewerStudy } from '#app/view/study';
import type { Point } from '#app/view/transform';
import { baseOf } from '../../pixels/stacks';
import { draftKeyOf } from '../../platform/draft-key';
import { toast } from '../../ui/components/toast';
import { studiesOf } from '../../viewer/api';
import { slotOf } from '../../viewer/displayed';
import type { PointerAt, PointerTool } from '../../viewer/extensions';
import { find, orSayWhy } from './actions';
import { blankPart, chosenPart, keep, type Placed } from './parts';
import { partDrafts, useSegments } from './store';

export const TOOLS = ['lesion', 'brush', 'eraser', 'scissors'] as const;
export type Tool = (typeof TOOLS)[number];
export const isPartTool = (tool: string): tool is Tool => (TOOLS as readonly string[]).includes(tool);

/** What follows the pointer in one viewport, in its image's pixels: a circle of so many millimetres, or an outline. */
export const useGuide = create<{ guide?: { slot: string; points: Point[]; radius?: number } | undefined }>(
  () => ({}),
);

/** In millimetres. A shorter drag is a click. */
const LEAST_RADIUS = 3;

interface Stroke {
  move(at: PointerAt): void;
  end(): Promise<void>;
}

let stroke: (Stroke & { key: string }) | undefined;

function outline(at: PointerAt, study: ViewerStudy, plane: ImagePlane): Stroke {
  const [seed, slot] = [toPatient(plane, at.point), slotOf(at)];
  const stack = lesionSource(study, studiesOf(at.tabId), at.stack, at.view.fusion);
  if (typeof stack === 'string') throw new Error(stack);
  let radius = 0;
  return {
    move(to) {
      radius = Math.hypot(...minus(toPatient(plane, to.point), seed));
      useGuide.setState({ guide: { slot, points: [at.point], radius } });
    },
    end: () => find(at.tabId, study, stack, { seed, radius: radius >= LEAST_RADIUS ? radius : undefined }),
  };
}

function paint(at: PointerAt, one: Placed, plane: ImagePlane): Stroke {
  const { brush, ball } = useSegments.getState();
  const adds = at.tool === 'brush';
  let [mask, last]: [Mask, Vector] = [one.mask, toPatient(plane, at.point)];
  const move = (to: PointerAt): void => {
    const point = toPatient(plane, to.point);
    for (const dab of dabsAlong(one.layout, last, point, brush / 2))
      mask = combined(
        mask,
        ballMask(one.layout, dab, brush / 2, ball ? undefined : plane.normal),
        adds ? 'add' : 'remove',
      );
    last = point;
    useSegments.setState({ live: { ...one, mask, slot: slotOf(at) } });
  };
  move(at);
  const end = async (): Promise<void> => {
    if (!adds || !isEmpty(mask)) await keep(one, { mask, step: 'Edited by hand' }, false);
  };
  return { move, end };
}

function cut(at: PointerAt, one: Placed, plane: ImagePlane): Stroke {
  const points = [at.point];
  return {
    move(to) {
      points.push(to.point);
      useGuide.setState({ guide: { slot: slotOf(at), points: [...points] } });
    },
    async end() {
      const inside = seenInside(one.mask, one.layout, plane, points, !useSegments.getState().through);
      if (isEmpty(inside)) throw new Error(`Nothing of “${one.part.name}” lies inside that outline.`);
      await keep(one, { mask: combined(one.mask, inside, 'remove'), step: 'Edited by hand' }, false);
    },
  };
}

function begin(at: PointerAt): NonNullable<typeof stroke> {
  const study = studiesOf(at.tabId)[at.row.uid]!;
  const { plane, slab, frameOfReference } = cutAt(at) ?? {};
  if (!plane || slab)
    throw new Error('Parts are made on slices and thin planes, where a point has one depth.');
  if (partDrafts.peek(draftKeyOf(at.row)) === undefined)
    throw new Error('The study’s parts are still being read.');
  const common = { key: at.image.key };
  if (at.tool === 'lesion') return { ...outline(at, study, plane), ...common };
  const chosen = chosenPart(study);
  const isHere =
    chosen &&
    (chosen.stack === baseOf(at.stack) ||
      (frameOfReference && frameOfReference === chosen.layout.frameOfReference));
  if (!isHere && at.tool !== 'brush') throw new Error('Choose a part that lies on this image first.');
  const one = isHere ? chosen : blankPart(study, baseOf(at.stack));
  return { ...(at.tool === 'scissors' ? cut : paint)(at, one, plane), ...common };
}

function clear(): void {
  stroke = undefined;
  useGuide.setState({ guide: undefined });
  useSegments.setState({ live: undefined });
}

export const partTool: PointerTool = {
  press(at) {
    if (!isPartTool(at.tool)) return false;
    try {
      stroke = begin(at);
    } catch (error) {
      toast(messageOf(error), { tone: 'warning' });
    }
    return true;
  },
  move(at, claimed) {
    if (at.tool === 'brush' || at.tool === 'eraser')
      useGuide.setState({
        guide: { slot: slotOf(at), points: [at.point], radius: useSegments.getState().brush / 2 },
      });
    // A stroke belongs to the image that it began on.
    if (claimed && stroke?.key === at.image.key) stroke.move(at);
  },
  release() {
    const ended = stroke?.end();
    clear();
    void orSayWhy(async () => ended);
  },
  cancel: clear,
  leave: () => useGuide.setState({ guide: undefined }),
  doubleClick: ({ tool }) => isPartTool(tool),
  cursor: ({ tool }) => (isPartTool(tool) ? 'crosshair' : undefined),
};
