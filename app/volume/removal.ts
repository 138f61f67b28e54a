import { z } from 'zod';
import { toOrientation } from '../imaging/geometry';

/** With these, a recipe's text stays short enough to be a key, and to be kept with a measurement. */
export const [MOST_REMOVALS, MOST_CORNERS] = [50, 64];

/** What a method finds by itself in a CT. */
export const Tissue = z.object({ kind: z.enum(['table', 'bone']) });
export type Tissue = z.infer<typeof Tissue>;

const [Cosine, Coordinate] = [z.number(), z.number().min(-1e6).max(1e6)];

/** All that is seen inside an outline, or with `keep` outside it, at any depth. */
const Scalpel = z.object({
  kind: z.literal('scalpel'),
  /** Of the screen that it was drawn on. */
  orientation: z
    .tuple([Cosine, Cosine, Cosine, Cosine, Cosine, Cosine])
    .refine((values) => toOrientation(values) !== undefined),
  /** In millimetres from the patient's origin, along the screen's rows and columns. */
  outline: z
    .array(z.tuple([Coordinate, Coordinate]))
    .min(3)
    .max(MOST_CORNERS),
  keep: z.boolean(),
});
export type Scalpel = z.infer<typeof Scalpel>;

/** Something that a picture leaves out. It is kept as how it is found, and not as voxels. A stored format. */
export const Removal = z.discriminatedUnion('kind', [Tissue, Scalpel]);
export type Removal = z.infer<typeof Removal>;

/** Such as `Edited: table and bone removed, 2 scalpel cuts`. */
export function describeRemovals(removals: readonly Removal[]): string {
  const tissues = Tissue.shape.kind.options.filter((one) => removals.some(({ kind }) => kind === one));
  const cuts = removals.filter(({ kind }) => kind === 'scalpel').length;
  const said = [
    tissues.length > 0 && `${tissues.join(' and ')} removed`,
    cuts > 0 && `${cuts} scalpel ${cuts === 1 ? 'cut' : 'cuts'}`,
  ];
  return `Edited: ${said.filter(Boolean).join(', ')}`;
}
