import { availableParallelism } from 'node:os';
import { move, transferableSymbol, valueSymbol, workerData } from 'piscina';
import { messageOf } from '#app/base/errors';
import { tonesOf, type StackShare, type Tones } from '#app/imaging/automatic-window';
import { PictureError, type Frame } from '#app/imaging/frame';
import { codeOf } from '../../base/files/system-errors';
import { DecoderPool } from './decoder-pool';
import { fingerprintOf } from './fingerprint';
import { Pictures } from './pictures';
import type { Rendition } from './rendition';

const MAX_THREADS = 4;

// The build cannot give one worker the path of another.
const { decoderPath } = workerData as { decoderPath: string };
const pictures = new Pictures(
  new DecoderPool({ path: decoderPath, threads: Math.min(MAX_THREADS, availableParallelism()) }),
);

const calls = {
  prepare: async (): Promise<void> => void (await import('fast-png')),
  frame: (path: string, frameNumber: number) => pictures.frame(path, frameNumber),
  tones: async (path: string, frameNumber: number): Promise<Tones | undefined> =>
    tonesOf(await pictures.frame(path, frameNumber)),
  identityInStack: (path: string, frameNumber: number) => pictures.identityInStack(path, frameNumber),
  thumbnail: (path: string, frameNumber: number, size: number, bare: boolean, share: StackShare) =>
    pictures.thumbnail(path, frameNumber, size, bare, share),
  rendition: (path: string, frameNumber: number, wanted: Rendition, share: StackShare) =>
    pictures.rendition(path, frameNumber, wanted, share),
  state: (path: string) => pictures.state(path),
  samePixels: (pathA: string, pathB: string) => pictures.samePixels(pathA, pathB),
  fingerprint: (path: string) => fingerprintOf(pictures, path),
};
export type Calls = typeof calls;

/** An error loses its class and its code between threads, so it is sent as data. */
export type Reply = { value: unknown } | { message: string; code: string; refused: boolean };

export default async function answer({
  name,
  given,
}: {
  name: keyof Calls;
  given: never[];
}): Promise<unknown> {
  try {
    const value = await (calls[name] as (...given: never[]) => Promise<unknown>)(...given);
    if (name !== 'frame') return { value } satisfies Reply;
    return move({ [transferableSymbol]: (value as Frame).pixels.buffer, [valueSymbol]: { value } });
  } catch (error) {
    return {
      message: messageOf(error),
      code: codeOf(error),
      refused: error instanceof PictureError,
    } satisfies Reply;
  }
}
