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

export interface Painter {
  show(key: string, preview: CellPreview): void;
  fail(key: string, error: unknown): void;
  /** It is under the user's hand, and goes before the rest. */
  urgent(): boolean;
}

const waiting = new Map<Painter, { key: string; order: CellOrder; pixelsPerMm: number }>();
const running = new Set<Painter>();

function pump(): void {
  const ready = [...waiting.keys()].filter((painter) => !running.has(painter));
  const painter = ready.find((one) => one.urgent()) ?? ready[0];
  if (!painter || running.size >= AT_ONCE) return;
  const { key, ...input } = waiting.get(painter)!;
  waiting.delete(painter);
  running.add(painter);
  transport
    .request('film.preview', input)
    .then((preview) => painter.show(key, preview))
    .catch((error: unknown) => painter.fail(key, error))
    .finally(() => {
      running.delete(painter);
      pump();
    });
  pump();
}

/** Asks for a picture, in place of any that the painter still waits for. */
export function wantPreview(painter: Painter, key: string, order: CellOrder, pixelsPerMm: number): void {
  waiting.set(painter, { key, order, pixelsPerMm });
  queueMicrotask(pump);
}

export const dropPreview = (painter: Painter): void => void waiting.delete(painter);
