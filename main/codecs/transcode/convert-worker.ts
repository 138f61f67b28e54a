import { ownBuffer } from '#app/imaging/stored-values';
import { serveFrames } from '#main/codecs/pictures/serve-frames';
import { convertFrame, type Conversion } from './convert-frame';

serveFrames(
  async (job: Conversion) => {
    const frame = await convertFrame(job);
    return { ...frame, bytes: new Uint8Array(ownBuffer(frame.bytes)) };
  },
  ({ bytes }) => bytes.buffer,
);
