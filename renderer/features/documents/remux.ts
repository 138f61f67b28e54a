import { concatBytes } from '#app/dicom/byte-source';
import type { Video } from '#app/objects/video/video';

const [PACKET, BLU_RAY_PACKET] = [188, 192];

/** Chromium reads no transport streams, so H.264 in one is moved, undecoded, into an MP4. */
export async function playableBytes({ codec, extension, bytes }: Video): Promise<Uint8Array<ArrayBuffer>> {
  if (codec !== 'H.264' || extension !== 'ts') return bytes;
  const { Transmuxer } = await import('mux.js/lib/mp4/transmuxer');
  const transmuxer = new Transmuxer();
  const parts: Uint8Array[] = [];
  transmuxer.on('data', ({ initSegment, data }) => parts.push(initSegment, data));
  if (bytes[0] === bytes[PACKET] && bytes[0] === bytes[2 * PACKET] && bytes[0] === 0x47)
    transmuxer.push(bytes);
  else
    for (let end = BLU_RAY_PACKET; end <= bytes.length; end += BLU_RAY_PACKET)
      transmuxer.push(bytes.subarray(end - PACKET, end));
  transmuxer.flush();
  return concatBytes(parts);
}
