import { z } from 'zod';
import { Grid, ViewportGrid, viewportsIn } from '../grid';
import { Look } from '../look';
import { SEQUENCES } from '../sequences';

const Text = z.string().max(256);
export const MAX_STEPS = 32;

/** What one viewport wants, and how it shows it. What is given must hold, except what only ranks. */
export const Slot = Look.extend({
  prior: z.boolean().optional(),
  modality: Text.optional(),
  /** As it was acquired. */
  plane: z.enum(['Axial', 'Coronal', 'Sagittal']).optional(),
  laterality: Text.optional(),
  /** Any of these. An empty one stands for an image that names no view. */
  views: z.array(Text).max(16).optional(),
  localizer: z.boolean().optional(),
  sequence: z.enum(SEQUENCES).optional(),
  /** These three only rank. Phases and echoes count from 1. */
  description: Text.optional(),
  bValue: z.number().min(0).optional(),
  phase: z.int().min(1).optional(),
  /** It is on show in no earlier step. */
  unseen: z.boolean().optional(),
  /** An earlier slot, whose series this one should be the counterpart of. */
  like: z.int().min(0).max(15).optional(),
  /** With `like`, it is the other plane of that slot's run. */
  biplane: z.enum(['A', 'B']).optional(),
  /** An earlier slot, whose very series this one shows again. */
  repeats: z.int().min(0).max(15).optional(),
  /** The protocol fits a study even if nothing fills this slot. */
  optional: z.boolean().optional(),
  tiles: Grid.optional(),
  play: z.boolean().optional(),
});
export type Slot = z.infer<typeof Slot>;

const StepFields = z.object({
  title: z.string().max(64).optional(),
  grid: ViewportGrid,
  /** Row by row. Null leaves a viewport empty. */
  slots: z.array(Slot.nullable()).max(16),
  /** It is gone through at 1:1, in as many parts as it takes to show every pixel. */
  actualPixels: z.boolean().optional(),
});
export type Step = z.infer<typeof StepFields>;

const isFull = ({ grid, slots }: Step): boolean => slots.length === viewportsIn(grid);
const NOT_FULL = 'Give one slot for each viewport';

/** It is its own first step. */
export const Protocol = StepFields.extend({
  name: z.string().trim().min(1).max(64),
  /** The study must have one of these. */
  modalities: z.array(Text).max(64),
  /** And one of these, unless there are none. */
  bodyParts: z.array(Text).max(64),
  nextSteps: z
    .array(StepFields.refine(isFull, NOT_FULL))
    .max(MAX_STEPS - 1)
    .optional(),
}).refine(isFull, NOT_FULL);
export type Protocol = z.infer<typeof Protocol>;

export const stepsOf = ({ title, grid, slots, actualPixels, nextSteps = [] }: Protocol): Step[] => [
  { title, grid, slots, actualPixels },
  ...nextSteps,
];

export function withSteps(
  { name, modalities, bodyParts }: Pick<Protocol, 'name' | 'modalities' | 'bodyParts'>,
  [first, ...nextSteps]: readonly Step[],
): Protocol {
  return { name, modalities, bodyParts, ...first!, ...(nextSteps.length > 0 && { nextSteps }) };
}
