export type Codec =
  | 'native'
  | 'uncompressed'
  | 'deflate'
  | 'rle'
  | 'jpeg'
  | 'jpeg-ls'
  | 'jpeg-2000'
  | 'jpeg-2000-part-2'
  | 'htj2k'
  | 'jpeg-xl'
  | 'mpeg-2'
  | 'h264'
  | 'hevc';

export interface Encoding {
  readonly explicitVr: boolean;
  readonly littleEndian: boolean;
}

export interface TransferSyntax extends Encoding {
  readonly uid: string;
  readonly name: string;
  readonly codec: Codec;
  readonly deflated: boolean;
  /** `maybe` where the syntax carries both lossy and lossless streams. */
  readonly lossy: 'yes' | 'no' | 'maybe';
}

export const IMPLICIT_LITTLE_ENDIAN = '1.2.840.10008.1.2';
export const EXPLICIT_LITTLE_ENDIAN = '1.2.840.10008.1.2.1';
export const EXPLICIT_BIG_ENDIAN = '1.2.840.10008.1.2.2';
export const DEFLATED_LITTLE_ENDIAN = '1.2.840.10008.1.2.1.99';

function syntax(suffix: string, name: string, codec: Codec, lossy: TransferSyntax['lossy']): TransferSyntax {
  const uid = IMPLICIT_LITTLE_ENDIAN + suffix;
  return {
    uid,
    name,
    codec,
    lossy,
    explicitVr: uid !== IMPLICIT_LITTLE_ENDIAN,
    littleEndian: uid !== EXPLICIT_BIG_ENDIAN,
    deflated: uid === DEFLATED_LITTLE_ENDIAN,
  };
}

/** Every syntax that Viewbox accepts for storage. */
export const transferSyntaxes: readonly TransferSyntax[] = [
  syntax('', 'Implicit little endian', 'native', 'no'),
  syntax('.1', 'Explicit little endian', 'native', 'no'),
  syntax('.2', 'Explicit big endian', 'native', 'no'),
  syntax('.1.99', 'Deflated explicit little endian', 'native', 'no'),
  syntax('.1.98', 'Encapsulated uncompressed', 'uncompressed', 'no'),
  syntax('.8.1', 'Deflated frames', 'deflate', 'no'),
  syntax('.5', 'RLE', 'rle', 'no'),
  syntax('.4.50', 'JPEG baseline', 'jpeg', 'yes'),
  syntax('.4.51', 'JPEG extended', 'jpeg', 'yes'),
  syntax('.4.53', 'JPEG spectral selection', 'jpeg', 'yes'),
  syntax('.4.55', 'JPEG full progression', 'jpeg', 'yes'),
  syntax('.4.57', 'JPEG lossless', 'jpeg', 'no'),
  syntax('.4.70', 'JPEG lossless, first-order', 'jpeg', 'no'),
  syntax('.4.80', 'JPEG-LS lossless', 'jpeg-ls', 'no'),
  syntax('.4.81', 'JPEG-LS near-lossless', 'jpeg-ls', 'maybe'),
  syntax('.4.90', 'JPEG 2000 lossless', 'jpeg-2000', 'no'),
  syntax('.4.91', 'JPEG 2000', 'jpeg-2000', 'maybe'),
  syntax('.4.92', 'JPEG 2000 part 2 lossless', 'jpeg-2000-part-2', 'no'),
  syntax('.4.93', 'JPEG 2000 part 2', 'jpeg-2000-part-2', 'maybe'),
  syntax('.4.201', 'HTJ2K lossless', 'htj2k', 'no'),
  syntax('.4.202', 'HTJ2K lossless, RPCL', 'htj2k', 'no'),
  syntax('.4.203', 'HTJ2K', 'htj2k', 'maybe'),
  syntax('.4.110', 'JPEG XL lossless', 'jpeg-xl', 'no'),
  syntax('.4.111', 'JPEG XL JPEG recompression', 'jpeg-xl', 'yes'),
  syntax('.4.112', 'JPEG XL', 'jpeg-xl', 'maybe'),
  syntax('.4.100', 'MPEG-2 main level', 'mpeg-2', 'yes'),
  syntax('.4.101', 'MPEG-2 high level', 'mpeg-2', 'yes'),
  syntax('.4.102', 'H.264 level 4.1', 'h264', 'yes'),
  syntax('.4.103', 'H.264 level 4.1, Blu-ray', 'h264', 'yes'),
  syntax('.4.104', 'H.264 level 4.2, 2D', 'h264', 'yes'),
  syntax('.4.105', 'H.264 level 4.2, 3D', 'h264', 'yes'),
  syntax('.4.106', 'H.264 stereo level 4.2', 'h264', 'yes'),
  syntax('.4.107', 'HEVC main', 'hevc', 'yes'),
  syntax('.4.108', 'HEVC main 10', 'hevc', 'yes'),
];

const byUid = new Map(transferSyntaxes.map((entry) => [entry.uid, entry]));

export function findTransferSyntax(uid: string): TransferSyntax | undefined {
  return byUid.get(uid);
}
