import { parentPort } from 'node:worker_threads';
import { PictureError } from '#app/imaging/frame';
import type { EncodedFrame } from '#app/imaging/read-frame';
import { decodeFrame } from './decode-frame';
import type { Reply } from './decoder-pool';

const port = parentPort!;

port.on('message', (encoded: EncodedFrame) => {
  decodeFrame(encoded).then(
    (frame) => port.postMessage({ frame } satisfies Reply, [frame.pixels.buffer]),
    (error: Error) =>
      port.postMessage({ message: error.message, refused: error instanceof PictureError } satisfies Reply),
  );
});
