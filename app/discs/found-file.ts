import type { ByteRange } from '../dicom/byte-source';

export interface IsoFile {
  /** With slashes between its folders. */
  name: string;
  extents: ByteRange[];
  /** Why it cannot be read, if it cannot. */
  fault?: string | undefined;
}
