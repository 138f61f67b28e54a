import { z } from 'zod';
import { minus } from '#app/imaging/planes';
import { Key } from '#app/imaging/references';
import { shifted, UNMOVED } from '#app/imaging/rigid';
import { Grid, ViewportGrid, viewportsIn } from '#app/view/grid';
import { Match, matchByHand } from '#app/view/matches';
import { Landmark, View } from '#app/view/view';

export { AS_FILED, openingView, View, type Landmark, type VoiChoice } from '#app/view/view';
export type { Grid, ViewportGrid };
export const SINGLE: Grid = { rows: 1, columns: 1 };

/** A viewport holds a view, a document or nothing. */
const Cell = z.object({
  view: View.optional(),
  document: z.object({ studyUid: Key, uid: Key }).optional(),
  /** Consecutive images side by side, from the view's own. */
  tiles: Grid.optional(),
  /** The point that the reader came to this view at. It keeps their place in the image when the plane changes. */
  focus: Landmark.optional(),
});
export interface Cell extends z.infer<typeof Cell> {
  /** The tile last pressed, counted from 0. Commands act on its image. */
  tile?: number;
  playing?: boolean | undefined;
  /** It runs through the phases of its slice. */
  playingPhases?: boolean;
  /** Of cine, as a multiple of the file's rate. */
  speed?: number;
  /** It was sent to a position where it has no slice, and shows the nearest. */
  unmatched?: boolean;
}

export type Links = Record<'scroll' | 'zoom' | 'window', boolean>;

/** Tabs that format 1 left have one point in each of several spaces, in place of matches. */
function migrated(stored: unknown): unknown {
  const { landmarks, ...rest } = Object(stored) as { landmarks?: unknown };
  const [first, ...others] = z.array(Landmark).safeParse(landmarks).data ?? [];
  if (!first) return stored;
  const matches = others.map(({ space, point }) =>
    matchByHand({ from: space, to: first.space }, shifted(UNMOVED, minus(first.point, point)), [], 0),
  );
  return { ...rest, matches };
}

export const Arrangement = z.preprocess(
  migrated,
  z
    .object({
      grid: ViewportGrid,
      cells: z.array(Cell),
      active: z.int().min(0),
      /** How different frames of reference lie to each other, with one for each two. */
      matches: z.array(Match).optional(),
    })
    .refine(({ grid, cells, active }) => cells.length === viewportsIn(grid) && active < cells.length),
);
export type Arrangement = z.infer<typeof Arrangement>;

/** What a tab keeps besides its arrangement, when it is closed, moved, or Viewbox ends. */
export const TabMemory = z.object({
  /** How the tab was laid out before it went to a volume. */
  flat: Arrangement.optional().catch(undefined),
  /** How each stack was left, by its id. */
  left: z.record(z.string(), View).catch({}),
  /** The planes, paths and rendering that were last made of each stack, by its id. */
  built: z.record(z.string(), z.array(View)).catch({}),
  /** The hanging protocol last applied, and which of its steps, from 0. */
  step: z
    .object({ protocol: z.string(), index: z.int().min(0) })
    .optional()
    .catch(undefined),
});
export type TabMemory = z.infer<typeof TabMemory>;

export const KeptTab = Arrangement.and(TabMemory);
