import type { Tag } from '#app/dicom/dictionary';

export type RejectionCause =
  | 'disk-full'
  | 'invalid'
  /** Starts as DICOM, but is truncated or cannot be parsed. */
  | 'damaged'
  /** Not DICOM at all. */
  | 'foreign'
  | 'fault'
  | 'patient-mismatch'
  | 'duplicate'
  | 'locked';

/** What was done to an object in order to store it. */
export type Alteration = 'values-changed' | 'elements-dropped' | 'does-not-fit-class';

/** What became of one object. Any kind but `rejected` means that it is safely on disk. */
export type Outcome =
  | { kind: 'stored'; uid: string; studyUid: string; alteration?: Alteration }
  | { kind: 'duplicate'; uid: string; studyUid: string }
  | { kind: 'held'; uid: string; studyUid: string; reason: string }
  /** The reason names no patient, because it goes to peers and logs. */
  | { kind: 'rejected'; cause: RejectionCause; reason: string; offending?: Tag[] };

export type Rejection = Extract<Outcome, { kind: 'rejected' }>;

/** What a C-STORE request and its association say about the data set that follows. */
export interface Announcement {
  sopClassUid: string;
  sopInstanceUid: string;
  transferSyntaxUid: string;
  callingAeTitle: string;
  calledAeTitle: string;
  /** Whether the C-STORE names the originator of a C-MOVE. */
  isMoved?: boolean;
  /** How to read text that declares no character set, where the sender's file says. */
  assumedCharacterSet?: string | undefined;
}

export interface Receiver {
  /**
   * Streams one data set to disk, pulling chunks only as fast as the disk takes them. It reads `data` to
   * its end even when the object is rejected. If `data` throws, nothing is kept and the error is rethrown.
   * The chunks are handed over: a buffer that holds nothing but this data set may be freed once it is written.
   */
  receive(announcement: Announcement, data: AsyncIterable<Uint8Array>): Promise<Outcome>;
}
