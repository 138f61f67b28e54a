import { z } from 'zod';
import { VoiChoice } from '../imaging/voi-choice';
import { Fusion } from '../volume/fusion/fusion';

/** How an image looked when it was measured or marked. This is a stored format. */
export const KeptWindow = z.object({ voi: VoiChoice, invert: z.boolean(), fusion: Fusion.optional() });
export type KeptWindow = z.infer<typeof KeptWindow>;
