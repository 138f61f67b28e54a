import { ownBuffer } from '#app/imaging/stored-values';
import { frameHandler } from '#main/codecs/pictures/frame-handler';
import { convertFrame, type Conversion } from './convert-frame';

export default frameHandler(
  async (job: Conversion) => {
    const frame = await convertFrame(job);
    return { ...frame, bytes: new Uint8Array(ownBuffer(frame.bytes)) };
  },
  ({ bytes }) => bytes.buffer,
);
