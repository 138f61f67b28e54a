import { concatBytes } from '../../dicom/byte-source';
import { decodeAscii } from '../../dicom/decode-text';
import type { DicomFile } from '../../dicom/parse-file';
import { findTransferSyntax } from '../../dicom/transfer-syntaxes';

const codecNames = { 'mpeg-2': 'MPEG-2', h264: 'H.264', hevc: 'HEVC' } as const;
export type VideoCodec = (typeof codecNames)[keyof typeof codecNames];

export function videoCodecOf(transferSyntaxUid: string): VideoCodec | undefined {
  return codecNames[findTransferSyntax(transferSyntaxUid)?.codec as keyof typeof codecNames];
}

export interface Video {
  codec: VideoCodec;
  /** The container, by its usual file extension. */
  extension: 'mp4' | 'ts' | 'mpg' | 'h264' | 'hevc';
  bytes: Uint8Array<ArrayBuffer>;
}

const SYNC_BYTE = 0x47;

function containerOf(bytes: Uint8Array, codec: VideoCodec): Video['extension'] {
  if (['ftyp', 'moov', 'mdat'].includes(decodeAscii(bytes.subarray(4, 8)))) return 'mp4';
  const packets = (start: number, size: number): boolean =>
    [0, 1, 2].every((i) => bytes[start + i * size] === SYNC_BYTE);
  // Blu-ray puts four bytes of time before each packet.
  if (packets(0, 188) || packets(4, 192)) return 'ts';
  return codec === 'MPEG-2' || bytes[3] === 0xba ? 'mpg' : codec === 'H.264' ? 'h264' : 'hevc';
}

/** PS3.5 8.2.5 to 8.2.11: the fragments together are one stream. */
export function readVideo({ dataSet, transferSyntaxUid }: DicomFile): Video {
  const codec = videoCodecOf(transferSyntaxUid);
  if (!codec) throw new Error('It is not a video.');
  const fragments = dataSet.element('PixelData')?.fragments?.slice(1) ?? [];
  const bytes = concatBytes(fragments.map(({ offset, length }) => dataSet.source.read(offset, length)));
  if (bytes.length === 0) throw new Error('It holds no video stream.');
  return { codec, extension: containerOf(bytes, codec), bytes };
}
