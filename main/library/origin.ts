export interface Origin {
  /** For people: an AE title, or "Import". */
  sender: string;
  callingAeTitle?: string;
  calledAeTitle?: string;
  /** It comes from another machine, by DIMSE or DICOMweb. */
  isRemote?: boolean;
  /** It was purged, and is coming back. */
  isRecall?: boolean;
  /** Its sender says that a C-MOVE asked for it. */
  isMoved?: boolean;
  /** When it first came. Set only for a file that was made here or is indexed again, and so does not count as new. */
  receivedAt?: number;
  /** For a copy of a held file: the original, which is about to leave and so is no duplicate of it. */
  heldPath?: string;
  /** A person wants it back, so a rejection note no longer keeps it out. */
  reinstates?: boolean;
  /** It was made here, and so does not change when its study was received. */
  isOwn?: boolean;
}
