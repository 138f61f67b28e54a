import { z } from 'zod';
import { Grid } from '#app/view/hanging/protocol';
import { Key } from '#app/imaging/references';
import { Landmark, View } from '#app/view/view';

export { AS_FILED, openingView, View, type Landmark, type VoiChoice } from '#app/view/view';
export type { Grid };
export const SINGLE: Grid = { rows: 1, columns: 1 };

/** A viewport holds a view, a document or nothing. */
const Cell = z.object({
  view: View.optional(),
  document: z.object({ studyUid: Key, uid: Key }).optional(),
  /** Consecutive images side by side, from the view's own. */
  tiles: Grid.optional(),
});
export interface Cell extends z.infer<typeof Cell> {
  /** The tile last pressed, counted from 0. Commands act on its image. */
  tile?: number;
  playing?: boolean;
  /** Of cine, as a multiple of the file's rate. */
  speed?: number;
  /** It was sent to a position where it has no slice, and shows the nearest. */
  unmatched?: boolean;
}

export type Links = Record<'scroll' | 'zoom' | 'window', boolean>;

export const Arrangement = z
  .object({
    grid: Grid,
    cells: z.array(Cell),
    active: z.int().min(0),
    /** The same anatomy in several frames of reference, as the reader matched it. */
    landmarks: z.array(Landmark).optional(),
  })
  .refine(({ grid, cells, active }) => cells.length === grid.rows * grid.columns && active < cells.length);
export type Arrangement = z.infer<typeof Arrangement>;

/** What a tab takes to a new window: its arrangement, the one that Back to 2D returns to, and its other stacks' views. */
export const MovedTab = Arrangement.and(
  z.object({ flat: Arrangement.optional().catch(undefined), left: z.record(z.string(), View).catch({}) }),
);
