import type { Samples } from './stream';

type Encode = (frame: Samples) => Uint8Array | Promise<Uint8Array>;

/** All are lossless. Each is loaded when a frame first needs it. */
export const encoders = {
  rle: async () => (await import('./rle')).encodeRle,
  jpeg: async () => (await import('./jpeg-family')).encodeJpegLossless,
  'jpeg-2000': async () => (await import('./jpeg-family')).encodeJpeg2000,
} satisfies Record<string, () => Promise<Encode>>;
