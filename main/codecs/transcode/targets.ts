import {
  EXPLICIT_BIG_ENDIAN,
  EXPLICIT_LITTLE_ENDIAN,
  findTransferSyntax,
  IMPLICIT_LITTLE_ENDIAN,
} from '#app/dicom/transfer-syntaxes';

/** The lossless syntaxes that Viewbox can write, by the names that settings give them. */
export const compressions = {
  'jpeg-lossless': '1.2.840.10008.1.2.4.70',
  'jpeg-2000': '1.2.840.10008.1.2.4.90',
  rle: '1.2.840.10008.1.2.5',
} as const;

/** Every syntax that an object can be transcoded to, the most widely understood first. */
export const TARGETS: readonly string[] = [
  EXPLICIT_LITTLE_ENDIAN,
  IMPLICIT_LITTLE_ENDIAN,
  EXPLICIT_BIG_ENDIAN,
  ...Object.values(compressions),
];

/** False for video, and for a syntax that Viewbox does not know. */
export function canTranscodeFrom(uid: string): boolean {
  const codec = findTransferSyntax(uid)?.codec;
  return codec !== undefined && !['mpeg-2', 'h264', 'hevc'].includes(codec);
}

export const syntaxName = (uid: string): string => findTransferSyntax(uid)?.name ?? uid;
