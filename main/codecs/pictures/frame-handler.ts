import { parentPort } from 'node:worker_threads';
import { PictureError } from '#app/imaging/frame';
import type { Reply } from './decoder-pool';

/** Makes this thread a worker of a DecoderPool. The buffer that `bufferOf` names is handed over, not copied. */
export function serveFrames<Input, Output>(
  work: (input: Input) => Promise<Output>,
  bufferOf: (output: Output) => ArrayBuffer,
): void {
  const port = parentPort!;
  port.on('message', (input: Input) => {
    work(input).then(
      (frame) => port.postMessage({ frame } satisfies Reply<Output>, [bufferOf(frame)]),
      (error: Error) =>
        port.postMessage({
          message: error.message,
          refused: error instanceof PictureError,
        } satisfies Reply<Output>),
    );
  });
}
