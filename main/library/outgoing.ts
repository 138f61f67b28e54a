import type { FileIdentity } from '#app/dicom/write-file';

/** A file to send. */
export interface Outgoing extends FileIdentity {
  path: string;
  /** The profile by which this station has just made it, leaving nothing that may identify. */
  deidentifiedBy?: string | undefined;
}
