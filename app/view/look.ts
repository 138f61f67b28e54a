import { z } from 'zod';
import { Fusion } from '../volume/fusion/fusion';
import { Directions } from '../volume/planes';
import { Transfer } from '../volume/rendering/transfer';
import { Slab } from '../volume/sheet';
import { Aids } from './view';

const Window = z.object({ center: z.number(), width: z.number().positive() });

/** How a viewport shows a series, in terms that hold for any series. Empty, it shows it as acquired. */
export const Look = z.object({
  reformat: z.object({ orientation: Directions, slab: Slab.optional() }).optional(),
  /** Without a transfer function it is a rotating MIP. */
  rendering: z.object({ orientation: Directions, transfer: Transfer.optional() }).optional(),
  /** The study's PET or SPECT is laid over it. */
  fusion: Fusion.omit({ volume: true }).optional(),
  /** In HU. */
  window: Window.optional(),
  suvWindow: Window.optional(),
  invert: z.boolean().optional(),
  rotation: z.literal([0, 90, 180, 270]).optional(),
  flip: z.boolean().optional(),
  ...Aids.omit({ tilt: true }).shape,
});
export type Look = z.infer<typeof Look>;

export const needsVolume = ({ reformat, rendering }: Look): boolean => Boolean(reformat ?? rendering);
