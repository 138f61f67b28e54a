import type { Decoded, FrameShape } from './stream';

type Decode = (stream: Uint8Array, shape: FrameShape) => Decoded | Promise<Decoded>;

/** Each is loaded when a frame first needs it. */
export const decoders = {
  uncompressed: {
    name: 'encapsulated',
    load: async () => (await import('./plain-frames')).decodeUncompressed,
  },
  deflate: { name: 'deflated', load: async () => (await import('./plain-frames')).decodeDeflated },
  rle: { name: 'RLE', load: async () => (await import('./rle')).decodeRle },
  jpeg: { name: 'JPEG', load: async () => (await import('./jpeg-family')).decodeJpeg },
  'jpeg-ls': { name: 'JPEG-LS', load: async () => (await import('./jpeg-family')).decodeJpeg },
  'jpeg-2000': { name: 'JPEG 2000', load: async () => (await import('./jpeg-family')).decodeJpeg2000 },
  'jpeg-2000-part-2': {
    name: 'JPEG 2000',
    load: async () => (await import('./jpeg-family')).decodeJpeg2000Part2,
  },
  htj2k: { name: 'HTJ2K', load: async () => (await import('./jpeg-family')).decodeJpeg2000 },
  'jpeg-xl': { name: 'JPEG XL', load: async () => (await import('./jpeg-xl')).decodeJpegXl },
} satisfies Record<string, { name: string; load: () => Promise<Decode> }>;
