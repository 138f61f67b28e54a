import { z } from 'zod';

export const VoiChoice = z.discriminatedUnion('kind', [
  /** Each image's own window or table with this index. */
  z.object({ kind: z.literal('file'), index: z.int().min(0) }),
  z.object({
    kind: z.literal('window'),
    center: z.number(),
    width: z.number().positive(),
    function: z.enum(['LINEAR', 'LINEAR_EXACT', 'SIGMOID']),
    explanation: z.string().optional(),
    /** A window made for grey images means nothing on colour ones in the same stack, and vice versa. */
    colour: z.boolean(),
    /** Of the PET image that it was chosen on. On any other it covers the same SUVs. */
    suvFactor: z.number().positive().optional(),
  }),
]);
export type VoiChoice = z.infer<typeof VoiChoice>;
