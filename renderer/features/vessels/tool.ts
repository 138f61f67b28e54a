import { create } from 'zustand';
import { median, underSurface } from '#app/analysis/vessel/lumen';
import { messageOf } from '#app/base/errors';
import { normalOf, type Vector } from '#app/imaging/geometry';
import { cutAt } from '#app/view/pet';
import type { StoredStack } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import { isUpright } from '#app/volume/curved';
import { locate } from '#app/volume/cut';
import { orientationAt } from '#app/volume/rendering/rendering';
import { onThread, runTask } from '../../pixels/analysis/tasks';
import { volumes } from '../../pixels/frames';
import { baseOf, requireLayout, volumeNameOf } from '../../pixels/stacks';
import { presentPlace, toast } from '../../ui/components/toast';
import { setTool, showPanel, studiesOf, useViewer } from '../../viewer/api';
import type { PointerAt, PointerTool } from '../../viewer/extensions';
import { addPath, pointSeen, showPath, type Path } from '../volume';
import { tryStenosis } from './measured';

export const VESSEL_TOOL = 'vessel';
export const PANEL = 'vessels';

/** The first of the two clicks. */
export const useStart = create<{ start?: { tabId: string; stackId: string; point: Vector } | undefined }>(
  () => ({}),
);

export function watchTool(): void {
  useViewer.subscribe(({ tool }, before) => tool !== before.tool && useStart.setState({ start: undefined }));
}

function pointUnder(at: PointerAt): Vector {
  const recipe = at.stack.derived?.recipe;
  const [seen, cut] = [pointSeen(at), cutAt(at)];
  if (recipe?.kind === 'rendering') {
    const volume = volumes.peek(baseOf(at.stack))?.volume;
    if (!seen || !volume) throw new Error('Nothing shows there.');
    return recipe.transfer ? underSurface(volume, seen, normalOf(orientationAt(recipe, at.index))) : seen;
  }
  if (!cut || (cut.slab && (cut.slab.mode !== 'max' || !seen)))
    throw new Error(
      'A point has no one depth on this image. Click on a slice, a plane, a MIP or a rendering.',
    );
  return seen ?? locate(cut, at.point);
}

async function trace(
  tabId: string,
  study: ViewerStudy,
  stack: StoredStack,
  from: Vector,
  to: Vector,
): Promise<void> {
  const traced = await runTask('Tracing the vessel', async (signal, progress) => {
    const volume = await volumes.want(stack, tabId).done;
    return onThread(signal, (tasks) => tasks.traceVessel(volume, from, to, progress));
  });
  // The tab may have been closed meanwhile, or the study deleted.
  const now = studiesOf(tabId)[study.row.uid];
  if (!traced || !now) return;
  const { path: points, calibre } = traced;
  const found = tryStenosis(calibre, {});
  const { blood, around } = calibre.lumen;
  const width =
    10 * Math.ceil(Math.max(3, 0.4 * median(calibre.sections.map(({ diameter }) => diameter || 0))));
  const path: Omit<Path, 'id' | 'name'> = {
    volume: volumeNameOf(stack),
    points,
    across: isUpright({ path: points }) ? [1, 0, 0] : [0, 0, 1],
    widths: [Math.max(60, width), width],
    // Blood is light grey, so that calcium and stents stand out from it.
    window: {
      center: Math.round((blood + around) / 2),
      width: Math.max(1, Math.round(2.4 * (blood - around))),
    },
    origin: 'traced',
    vessel: {},
  };
  await addPath(now, path);
  showPath(
    tabId,
    now,
    path,
    typeof found === 'string' ? undefined : calibre.sections[found.narrowest]!.position,
  );
  showPanel(PANEL);
  if (useViewer.getState().tool === VESSEL_TOOL) setTool('window');
}

async function click(at: PointerAt): Promise<void> {
  const [{ tabId }, stack, { start }] = [at, baseOf(at.stack), useStart.getState()];
  requireLayout(stack);
  const point = pointUnder(at);
  if (start?.tabId !== tabId || start.stackId !== stack.id)
    return useStart.setState({ start: { tabId, stackId: stack.id, point } });
  useStart.setState({ start: undefined });
  await trace(tabId, studiesOf(tabId)[at.row.uid]!, stack, start.point, point);
}

/** Two clicks in a vessel. */
export const vesselTool: PointerTool = {
  press(at) {
    if (at.tool !== VESSEL_TOOL) return false;
    const place = presentPlace();
    click(at).catch((error: unknown) => toast(messageOf(error), { tone: 'warning', place }));
    return true;
  },
  doubleClick: ({ tool }) => tool === VESSEL_TOOL,
  cursor: ({ tool }) => (tool === VESSEL_TOOL ? 'crosshair' : undefined),
};
