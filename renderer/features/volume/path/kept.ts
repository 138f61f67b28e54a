import type { Vector } from '#app/imaging/geometry';
import type { StoredStack } from '#app/view/stack';
import { storedPlaceOf, type ViewerStudy } from '#app/view/study';
import { AS_FILED } from '#app/view/view';
import { alongPath, asLaidOut, stationsOf, type Curved, type Sections } from '#app/volume/curved';
import { recipeOf } from '#app/volume/image-name';
import { lengthOf, nearestOf } from '#app/volume/path';
import { baseOf, requireLayout } from '../../../pixels/stacks';
import { toast } from '../../../ui/components/toast';
import { tabState, updateTab } from '../../../viewer/store';
import { changeRecipe, ofKind, shownIn, viewOf, volumeCells, type VolumeCell } from '../cells';
import { addViews, leaveVolume } from '../layouts';
import { cutLike } from '../mpr/open';
import { addPath, changePath, changePaths, pathsOf, useEarlierShapes, type Path } from './store';

export type PathCell = VolumeCell<Curved | Sections>;

/** In millimetres. */
export const LEAST_LENGTH = 1;
/** Millimetres across the curved view and the cross-sections, until the reader says otherwise. */
export const USUAL_WIDTHS: Path['widths'] = [140, 80];
const MOST_UNDONE = 50;

export const pathCells = (cells: VolumeCell[]): PathCell[] => [
  ...ofKind(cells, 'curved'),
  ...ofKind(cells, 'sections'),
];

export const stackOfPath = (study: ViewerStudy, { volume }: Pick<Path, 'volume'>): StoredStack | undefined =>
  storedPlaceOf(study, volume)?.stack;

const studyOf = ({ tabId, view }: VolumeCell): ViewerStudy => tabState(tabId).studies[view.studyUid]!;

/** The viewports that show a path. Another phase of its series is not the same vessel to measure. */
export const cellsOfPath = (cells: VolumeCell[], study: ViewerStudy, path: Path): PathCell[] =>
  pathCells(cells).filter(
    ({ base, recipe }) => base === stackOfPath(study, path) && recipe.path.join() === path.points.join(),
  );

/** Undefined for views that came from a snapshot or an earlier layout, and whose path has since changed or gone. */
const keptPathOf = (cell: PathCell): Path | undefined =>
  pathsOf(studyOf(cell)).find((path) => cellsOfPath([cell], studyOf(cell), path).length > 0);

/** Shows its curved view and cross-sections, in place of any other path's, cut `at` a point or in the middle. */
export function showPath(
  tabId: string,
  study: ViewerStudy,
  path: Omit<Path, 'id' | 'name'>,
  at?: Vector,
): void {
  const base = stackOfPath(study, path);
  if (!base) throw new Error('Its series is not here.');
  const [curved, across] = path.widths.map((width) =>
    alongPath(path.volume, requireLayout(base), path.points, path.across, width),
  );
  const sections: Sections = { kind: 'sections', ...across! };
  const stations = stationsOf(sections).map(({ point }) => point);
  const shown = shownIn(tabId).find(({ stack }) => baseOf(stack) === base);
  const like = shown ? cutLike(shown) : { ...AS_FILED, studyUid: study.row.uid, image: path.volume };
  const voi = path.window
    ? ({ kind: 'window', ...path.window, function: 'LINEAR', colour: false } as const)
    : like.voi;
  const views = [
    viewOf({ ...like, voi }, { kind: 'curved', ...curved! }),
    viewOf({ ...like, voi }, sections, at ? nearestOf(stations, at) : stations.length >> 1),
  ];
  addViews(tabId, views, (cell) => pathCells([cell]).length > 0);
}

/** Takes the viewports away, so that MPR does not bring them back either. */
export function closePath(tabId: string, points: Vector[]): void {
  const isOwn = (recipe: ReturnType<typeof recipeOf>): boolean =>
    recipe !== undefined && 'path' in recipe && recipe.path.join() === points.join();
  const shown = shownIn(tabId).map(({ view }) => isOwn(recipeOf(view.image)));
  if (shown.includes(true))
    if (shown.includes(false)) addViews(tabId, [], ({ recipe }) => isOwn(recipe));
    else leaveVolume(tabId);
  const built = Object.entries(tabState(tabId).built).map(
    ([id, views]) => [id, views.filter(({ image }) => !isOwn(recipeOf(image)))] as const,
  );
  updateTab(tabId, { built: Object.fromEntries(built) });
}

export function deletePath(tabId: string, study: ViewerStudy, path: Path): void {
  closePath(tabId, path.points);
  void changePaths(study, (paths) => paths.filter(({ id }) => id !== path.id));
  const run = (): Promise<void> => changePaths(study, (paths) => [...paths, path]);
  toast(`Removed “${path.name}”.`, { action: { label: 'Undo', run } });
}

/** The one on show. */
export function removePath(tabId: string): void {
  const [cell] = pathCells(volumeCells(tabId));
  const path = cell && keptPathOf(cell);
  if (path) deletePath(tabId, studyOf(cell), path);
  else if (cell) closePath(tabId, cell.recipe.path);
}

/** Gives a curved view or its sections another path or width, in millimetres. The section stays where it was. */
export function reshape(
  cell: PathCell,
  path = cell.recipe.path,
  width = (cell.recipe.width - 1) * cell.recipe.spacing,
): void {
  if (lengthOf(path) < LEAST_LENGTH) return;
  const { volume, reference } = cell.recipe;
  const recipe = { ...cell.recipe, ...alongPath(volume, requireLayout(cell.base), path, reference, width) };
  if (recipe.kind === 'curved') return changeRecipe(cell, recipe, cell.index);
  const stations = stationsOf(recipe).map(({ point }) => point);
  changeRecipe(cell, recipe, nearestOf(stations, stationsOf(cell.recipe)[cell.index]!.point));
}

export function setWidth(cell: PathCell, width: number): void {
  const path = keptPathOf(cell);
  reshape(cell, undefined, width);
  const widths = path?.widths.with(cell.recipe.kind === 'curved' ? 0 : 1, width) as Path['widths'];
  if (path) void changePath(studyOf(cell), path.id, { widths });
}

/** Gives a path other points, on show and as it is kept. `cells` are its viewports as they were before. */
export function editPath(cells: PathCell[], edited: Vector[]): void {
  const [first] = cells as [PathCell];
  const [study, path] = [studyOf(first), keptPathOf(first)];
  const points = lengthOf(edited) < LEAST_LENGTH ? first.recipe.path : asLaidOut(edited);
  for (const cell of cells) reshape(cell, points);
  if (points.join() === first.recipe.path.join()) return;
  const { volume, reference } = first.recipe;
  if (!path)
    return void addPath(study, { volume, points, across: reference, widths: USUAL_WIDTHS, origin: 'drawn' });
  useEarlierShapes.setState(({ [path.id]: earlier = [] }) => ({
    [path.id]: [...earlier, { points: path.points, origin: path.origin }].slice(-MOST_UNDONE),
  }));
  void changePath(study, path.id, { points, origin: path.origin === 'drawn' ? 'drawn' : 'corrected' });
}

export function undoEdit(tabId: string, study: ViewerStudy, path: Path): void {
  const earlier = useEarlierShapes.getState()[path.id] ?? [];
  const shape = earlier.at(-1);
  if (!shape) return;
  useEarlierShapes.setState({ [path.id]: earlier.slice(0, -1) });
  for (const cell of cellsOfPath(volumeCells(tabId), study, path)) reshape(cell, shape.points);
  void changePath(study, path.id, shape);
}
