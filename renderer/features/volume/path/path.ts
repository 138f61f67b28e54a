import { create } from 'zustand';
import type { Vector } from '#app/imaging/geometry';
import { asLaidOut, MAX_PATH_POINTS } from '#app/volume/curved';
import { lengthOf } from '#app/volume/path';
import { toast } from '../../../ui/components/toast';
import { useNavigation } from '../../../ui/navigation';
import { activeTab } from '../../../viewer/command-helpers';
import { setTool, tabState, useViewer } from '../../../viewer/store';
import { ofKind, volumeCells, type VolumeCell } from '../cells';
import { LEAST_LENGTH, showPath, USUAL_WIDTHS } from './kept';
import { addPath } from './store';

export const PATH_TOOL = 'path';

/** A path that is being drawn. Its points may lie on different planes. */
interface Sketch {
  /** The viewport of its first point. */
  begun: VolumeCell;
  normal: Vector;
  points: Vector[];
}

export const useSketch = create<{ sketch?: Sketch | undefined }>(() => ({}));

export function addPoint(cell: VolumeCell, normal: Vector, point: Vector): void {
  const { sketch } = useSketch.getState();
  const going =
    sketch?.begun.tabId === cell.tabId && sketch.begun.base.id === cell.base.id ? sketch : undefined;
  if (going?.points.length === MAX_PATH_POINTS)
    return toast(`A path can have ${MAX_PATH_POINTS} points. Press Enter to end it.`, { tone: 'warning' });
  useSketch.setState({
    sketch: { begun: cell, normal, ...going, points: [...(going?.points ?? []), point] },
  });
}

export function finishPath(): void {
  const { sketch } = useSketch.getState();
  if (!sketch || lengthOf(sketch.points) < LEAST_LENGTH)
    return toast('Click at least two points along the structure.', { tone: 'warning' });
  const { begun, points, normal } = sketch;
  const study = tabState(begun.tabId).studies[begun.view.studyUid]!;
  const path = {
    volume: begun.recipe.volume,
    points: asLaidOut(points),
    across: normal,
    widths: USUAL_WIDTHS,
    origin: 'drawn' as const,
  };
  void addPath(study, path);
  showPath(begun.tabId, study, path);
  setTool('window');
}

/** While a path is being drawn, Enter ends it and Backspace takes its last point back. Leaving the planes gives it up. */
export function watchPathKeys(): void {
  const endWithPlanes = (): void => {
    if (useViewer.getState().tool !== PATH_TOOL) return;
    const tabId = activeTab() ?? '';
    const begunIn = useSketch.getState().sketch?.begun.tabId ?? tabId;
    if (begunIn !== tabId || ofKind(volumeCells(tabId), 'planes').length === 0) setTool('window');
  };
  useNavigation.subscribe(endWithPlanes);
  useViewer.subscribe(({ tool }, before) => {
    if (tool !== before.tool) useSketch.setState({ sketch: undefined });
    endWithPlanes();
  });
  window.addEventListener(
    'keydown',
    (event) => {
      const { sketch } = useSketch.getState();
      if (!sketch || event.target instanceof HTMLInputElement) return;
      const points = sketch.points.slice(0, -1);
      if (event.key === 'Enter') finishPath();
      else if (event.key === 'Backspace')
        useSketch.setState({ sketch: points.length > 0 ? { ...sketch, points } : undefined });
      else return;
      event.preventDefault();
    },
    { capture: true },
  );
}
