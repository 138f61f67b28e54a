import { create } from 'zustand';
import type { Vector } from '#app/imaging/geometry';
import { alongPath, MAX_PATH_POINTS, stationsOf, type Curved, type Sections } from '#app/volume/curved';
import { lengthOf } from '#app/volume/path';
import { requireLayout } from '../../../pixels/stacks';
import { toast } from '../../../ui/components/toast';
import { useNavigation } from '../../../ui/navigation';
import { workIn } from '../../../viewer/arranging';
import { activeTab } from '../../../viewer/command-helpers';
import { setTool, tabState, updateTab, useViewer } from '../../../viewer/store';
import { changeRecipe, ofKind, viewOf, volumeCells, type VolumeCell } from '../cells';
import { addViews } from '../layouts';

export const PATH_TOOL = 'path';
/** Millimetres across the path, until the reader says otherwise. */
const [CURVED_WIDTH, SECTION_WIDTH] = [140, 80];
const LEAST_LENGTH = 1;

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

export const pathCells = (cells: VolumeCell[]): VolumeCell<Curved | Sections>[] => [
  ...ofKind(cells, 'curved'),
  ...ofKind(cells, 'sections'),
];

export function finishPath(): void {
  const { sketch } = useSketch.getState();
  if (!sketch || lengthOf(sketch.points) < LEAST_LENGTH)
    return toast('Click at least two points along the structure.', { tone: 'warning' });
  const { begun, points, normal } = sketch;
  const along = (width: number): ReturnType<typeof alongPath> =>
    alongPath(begun.recipe.volume, requireLayout(begun.base), points, normal, width);
  const sections: Sections = { kind: 'sections', ...along(SECTION_WIDTH) };
  const views = [
    viewOf(begun.view, { kind: 'curved', ...along(CURVED_WIDTH) }),
    viewOf(begun.view, sections, stationsOf(sections).length >> 1),
  ];
  addViews(begun.tabId, views, (cell) => pathCells([cell]).length > 0);
  setTool('window');
}

/** Gives a curved view or its sections another path or width, in millimetres. */
export function reshape(
  cell: VolumeCell<Curved | Sections>,
  path = cell.recipe.path,
  width = (cell.recipe.width - 1) * cell.recipe.spacing,
): void {
  if (lengthOf(path) < LEAST_LENGTH) return;
  const { volume, reference } = cell.recipe;
  const recipe = { ...cell.recipe, ...alongPath(volume, requireLayout(cell.base), path, reference, width) };
  changeRecipe(
    cell,
    recipe,
    recipe.kind === 'sections' ? Math.min(cell.index, stationsOf(recipe).length - 1) : cell.index,
  );
}

export function removePath(tabId: string): void {
  if (ofKind(volumeCells(tabId), 'planes').length === 0) return;
  const removed = pathCells(volumeCells(tabId));
  addViews(tabId, [], (cell) => pathCells([cell]).length > 0);
  const built = { ...tabState(tabId).built };
  for (const { base } of removed) built[base.id] = built[base.id]!.filter((view) => workIn(view) !== 'path');
  updateTab(tabId, { built });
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
