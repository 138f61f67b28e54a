import { PictureError } from '#app/imaging/frame';
import { ownBuffer } from '#app/imaging/stored-values';
import { frameHandler } from '../../codecs/pictures/frame-handler';
import { convertFrame, type Conversion } from '../../codecs/transcode/convert-frame';

function toPlanes(cells: Uint8Array, samples: number, cellBytes: number): Uint8Array {
  const planes = new Uint8Array(cells.length);
  let to = 0;
  for (let sample = 0; sample < samples; sample++)
    for (let from = sample * cellBytes; from < cells.length; from += samples * cellBytes)
      for (let byte = 0; byte < cellBytes; byte++) planes[to++] = cells[from + byte]!;
  return planes;
}

/** The caller has only the object's own attributes to read the cells by, so they are laid out as those say. */
async function decompress(job: Conversion): Promise<{ bytes: Uint8Array<ArrayBuffer> }> {
  const { bitsAllocated, samples, planar } = job.layout;
  const { bytes, layout } = await convertFrame(job);
  if (layout.bitsAllocated !== bitsAllocated)
    throw new PictureError(
      'Its compressed pixels are not of the size that it states. Retrieve the instance.',
    );
  return { bytes: new Uint8Array(ownBuffer(planar ? toPlanes(bytes, samples, bitsAllocated / 8) : bytes)) };
}

export default frameHandler(decompress, ({ bytes }) => bytes.buffer);
