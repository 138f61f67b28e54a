import { create } from 'zustand';
import type { CellOrder, CellPreview } from '#app/contract/print/film';
import { transport } from '../../../platform/transport';

/** More would only queue in the engine, where one that is no longer wanted cannot be withdrawn. */
const AT_ONCE = 2;

/** How each cell on the screen is drawn, by its ID. */
export const useDrawn = create<Record<string, Drawn | undefined>>(() => ({}));
export type Drawn = Omit<CellPreview, 'picture'> & {
  size: { width: number; height: number; pixelsPerMm: number };
};

export function noteDrawn(id: string, preview: CellPreview | undefined): void {
  const { [id]: _old, ...rest } = useDrawn.getState();
  if (!preview) return useDrawn.setState(rest, true);
  const { picture, ...drawn } = preview;
  const size = { width: picture.columns, height: picture.rows, pixelsPerMm: drawn.pixelsPerMm };
  useDrawn.setState({ ...rest, [id]: { ...drawn, size } }, true);
}

export interface PreviewTarget {
  show(key: string, preview: CellPreview): void;
  fail(key: string, error: unknown): void;
  /** Whether the user is adjusting this cell, which is then drawn first. */
  urgent(): boolean;
}

const waiting = new Map<PreviewTarget, { key: string; order: CellOrder; pixelsPerMm: number }>();
const running = new Set<PreviewTarget>();

function startWaiting(): void {
  const ready = [...waiting.keys()].filter((target) => !running.has(target));
  const target = ready.find((one) => one.urgent()) ?? ready[0];
  if (!target || running.size >= AT_ONCE) return;
  const { key, ...input } = waiting.get(target)!;
  waiting.delete(target);
  running.add(target);
  transport
    .request('film.preview', input)
    .then((preview) => target.show(key, preview))
    .catch((error: unknown) => target.fail(key, error))
    .finally(() => {
      running.delete(target);
      startWaiting();
    });
  startWaiting();
}

/** Asks for a picture, in place of any that the target still waits for. */
export function wantPreview(target: PreviewTarget, key: string, order: CellOrder, pixelsPerMm: number): void {
  waiting.set(target, { key, order, pixelsPerMm });
  queueMicrotask(startWaiting);
}

export const dropPreview = (target: PreviewTarget): void => void waiting.delete(target);
