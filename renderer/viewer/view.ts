import { z } from 'zod';
import { FrameRef, Key } from '#app/contract/studies';
import { FITTED } from './transform';
import type { ViewerStack } from './study';

const VoiChoice = z.discriminatedUnion('kind', [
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
  }),
]);
export type VoiChoice = z.infer<typeof VoiChoice>;

/** All that a viewport shows, as plain data. */
export const View = z.object({
  /** The tab's own study or a related one. */
  studyUid: Key,
  image: FrameRef.omit({ source: true }),
  voi: VoiChoice,
  invert: z.boolean(),
  camera: z.object({ zoom: z.number().positive(), centre: z.tuple([z.number(), z.number()]) }),
});
export type View = z.infer<typeof View>;

export const AS_FILED: Pick<View, 'voi' | 'invert' | 'camera'> = {
  voi: { kind: 'file', index: 0 },
  invert: false,
  camera: FITTED,
};

export function openingView(studyUid: string, stack: ViewerStack): View {
  const { uid, frame } = stack.images[0]!;
  return { studyUid, image: { uid, frame }, ...AS_FILED };
}
