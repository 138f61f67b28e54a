import { z } from 'zod';

const Text = z.string().max(256);
export const Grid = z.object({ rows: z.int().min(1).max(4), columns: z.int().min(1).max(4) });
export type Grid = z.infer<typeof Grid>;

/** What one viewport wants. Whatever is given must hold, except `description`, which only ranks. */
export const Slot = z.object({
  prior: z.boolean().optional(),
  modality: Text.optional(),
  plane: z.enum(['Axial', 'Coronal', 'Sagittal']).optional(),
  laterality: Text.optional(),
  /** Any of these. An empty one stands for an image that names no view. */
  views: z.array(Text).max(16).optional(),
  localizer: z.boolean().optional(),
  description: Text.optional(),
  /** An earlier slot, whose series this one should be the counterpart of. */
  like: z.int().min(0).max(15).optional(),
  /** With `like`, it is the other plane of that slot's run. */
  biplane: z.enum(['A', 'B']).optional(),
  /** An earlier slot, whose very series this one shows again. */
  repeats: z.int().min(0).max(15).optional(),
  /** The protocol fits a study even if nothing fills this slot. */
  optional: z.boolean().optional(),
  tiles: Grid.optional(),
  /** In HU. */
  window: z.object({ center: z.number(), width: z.number().positive() }).optional(),
});
export type Slot = z.infer<typeof Slot>;

export const Protocol = z
  .object({
    name: z.string().trim().min(1).max(64),
    /** The study must have one of these. */
    modalities: z.array(Text).max(64),
    /** And one of these, unless there are none. */
    bodyParts: z.array(Text).max(64),
    grid: Grid,
    /** Row by row. Null leaves a viewport empty. */
    slots: z.array(Slot.nullable()).max(16),
  })
  .refine(({ grid, slots }) => slots.length === grid.rows * grid.columns, 'Give one slot for each viewport');
export type Protocol = z.infer<typeof Protocol>;
