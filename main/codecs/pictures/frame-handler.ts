import { move, transferableSymbol, valueSymbol } from 'piscina';
import { messageOf } from '#app/base/errors';
import { PictureError } from '#app/imaging/frame';
import type { Reply } from './decoder-pool';

/** What a DecoderPool's worker exports. The buffer that `bufferOf` names is handed over, not copied. */
export function frameHandler<Input, Output>(
  work: (input: Input) => Promise<Output>,
  bufferOf: (output: Output) => ArrayBuffer,
): (input: Input) => Promise<unknown> {
  return async (input) => {
    try {
      const frame = await work(input);
      return move({
        [transferableSymbol]: bufferOf(frame),
        [valueSymbol]: { frame } satisfies Reply<Output>,
      });
    } catch (error) {
      return { message: messageOf(error), refused: error instanceof PictureError } satisfies Reply<Output>;
    }
  };
}
