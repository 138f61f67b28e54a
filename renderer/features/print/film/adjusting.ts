import type { FilmCell } from '#app/contract/print/film';
import type { Frame, VoiWindow } from '#app/imaging/frame';
import type { Spatial } from '#app/imaging/spatial';
import { FITTED, panned, zoomed, type Camera, type Point } from '#app/view/transform';
import type { View } from '#app/view/view';
import { chooseWindow } from '#app/view/windowing';
import { recipeOf, storedBehind } from '#app/volume/image-name';
import { readStoredFrame } from '../../../pixels/stored-frames';
import { cameraAfter } from './linked-cells';
import { useDrawn, type Drawn } from './previews';
import { draft, filmCells, leadingCell, commitDraft, targetCells, useFilm } from './store';
import { studiesOfCells } from './studies';

function draftViews(targets: FilmCell[], change: (view: View) => Partial<View>): void {
  const ids = new Set(targets.map(({ id }) => id));
  draft({
    cells: filmCells().map((cell) =>
      cell && ids.has(cell.id) ? { ...cell, view: { ...cell.view, ...change(cell.view) } } : cell,
    ),
  });
}

export function changeViews(change: (view: View) => Partial<View>): void {
  draftViews(targetCells(), change);
  commitDraft();
}

export const turnViews = (turn: (spatial: Spatial) => Spatial): void =>
  changeViews(({ camera, rotation, flip }) => ({
    ...turn({ rotation, flip }),
    // An image that is held at an edge would swing out of sight.
    ...(camera.edge && { camera: { ...camera, edge: undefined, centre: FITTED.centre } }),
  }));

/** At true size only the centre counts, and each image keeps its zoom for when that is turned off. */
function draftCamera(camera: Camera): void {
  const { trueSize } = useFilm.getState().composition.look;
  const leader = leadingCell()?.view;
  if (!leader) return;
  draftViews(targetCells(), (view) => {
    const next = cameraAfter({ ...leader, camera }, view);
    return { camera: trueSize ? { ...view.camera, centre: next.centre, edge: next.edge } : next };
  });
}

/** Points are in the picture's pixels. */
export const draftPan = ({ shape, camera, size }: Drawn, by: Point): void =>
  draftCamera(panned(shape, camera, size, by));

export function draftZoom({ shape, camera, size }: Drawn, factor: number, anchor?: Point): void {
  if (useFilm.getState().composition.look.trueSize) return;
  const held = camera.edge === 'left' ? 0 : camera.edge === 'right' ? size.width : size.width / 2;
  draftCamera(zoomed(shape, camera, size, factor, anchor ?? [held, size.height / 2]));
}

/** How the leading cell is drawn, with its latest camera, which its picture may not have caught up with. */
export function leadingDrawn(): Drawn | undefined {
  const leader = leadingCell();
  const drawn = leader && useDrawn.getState()[leader.id];
  if (!drawn) return undefined;
  const { camera } = leader.view;
  if (JSON.stringify(camera) === JSON.stringify(FITTED)) return drawn;
  const { trueSize } = useFilm.getState().composition.look;
  return { ...drawn, camera: trueSize ? { ...drawn.camera, centre: camera.centre } : camera };
}

export interface Windowing {
  /** The leading image, or a slice of its volume. */
  frame: Frame;
  draft(window: VoiWindow): void;
}

export const isRendering = ({ view }: FilmCell): boolean => recipeOf(view.image)?.kind === 'rendering';

/** A window is in one modality's units, so of the targets only those of the leader's modality take it. */
export async function startWindowing(): Promise<Windowing> {
  const [leader, targets] = [leadingCell()!, targetCells()];
  if (isRendering(leader)) throw new Error('A 3D view takes its colours from the viewer.');
  const { source, view } = leader;
  const { uid, frame: number } = storedBehind(view.image);
  const [frame, { placeOf }] = await Promise.all([
    readStoredFrame({ source, uid, frame: number }),
    studiesOfCells(targets.length > 1 ? targets : []),
  ]);
  const modalityOf = (cell: FilmCell): string | undefined => placeOf(cell)?.stack.series.modality;
  const alike = targets.filter((cell) => !isRendering(cell) && modalityOf(cell) === modalityOf(leader));
  return { frame, draft: (window) => draftViews(alike, () => ({ voi: chooseWindow(frame, window) })) };
}

export async function setWindow(choose: (frame: Frame) => VoiWindow | undefined): Promise<void> {
  const windowing = await startWindowing();
  const window = choose(windowing.frame);
  if (window) windowing.draft(window);
  commitDraft();
}
