import type { Patient, StudyRow } from '../view/study-row';

export interface SkippedFile {
  path: string;
  reason: string;
  /** False for a file that was merely found in a folder and is not DICOM. */
  failure: boolean;
  /** Set where it looks like an object that should have been there, so that a study beside it may be short. */
  lost?: true;
  /** Set where an opened source knows of it from a DICOMDIR. */
  listed?: true;
  /** Whose it was, where that is known. */
  identity?: { studyUid: string; uid: string };
}

export interface ImportReport {
  stored: number;
  duplicates: number;
  held: { path: string; reason: string }[];
  skipped: SkippedFile[];
  studyUids: string[];
  /** Of what de-identification has left in the objects. */
  warning?: string;
}

/** Files opened for viewing, outside the library. */
export interface OpenedSource {
  id: string;
  /** Of what was found on opening. */
  fingerprint: string;
  label: string;
  paths: string[];
  /** The one that the user named for their text. */
  characterSet?: string | undefined;
  studyCount: number;
  instanceCount: number;
  skipped: SkippedFile[];
}

export interface CheckProblem {
  kind: 'missing' | 'altered' | 'unindexed' | 'unreadable' | 'index' | 'records';
  path: string;
  detail: string;
  repaired: boolean;
}

export interface CheckReport {
  checked: number;
  problems: CheckProblem[];
}

export type ConflictKind =
  'instance-differs' | 'instance-elsewhere' | 'series-elsewhere' | 'patient-differs' | 'rejected';

/** Held objects that one decision settles: the same conflict, study and patient. */
export interface HeldGroup {
  id: string;
  conflict: ConflictKind;
  reason: string;
  count: number;
  sender: string;
  heldAt: number;
  arrived: Patient & {
    studyUid: string;
    date: string;
    description: string;
    accessionNumber: string;
    modalities: string[];
  };
  /** The study in the library that the objects clash with, unless it has since been deleted. */
  existing: StudyRow | null;
  /** Instances to preview, in the `held` source and in the library. */
  preview: { held: string; existing: string | null };
}

export interface BinEntry extends Patient {
  id: string;
  reason: 'deleted' | 'replaced' | 'discarded' | 'corrected';
  description: string;
  date: string;
  count: number;
  binnedAt: number;
  expiresAt: number;
}

/** One item of an object's OriginalAttributesSequence. */
export interface ChangeRecord {
  /** DICOM DT. */
  at: string;
  system: string;
  reason: string;
  /** The person or source, and their own words. Empty where the record does not say. */
  who: string;
  why: string;
  changes: { keyword: string; before: string; now: string }[];
  /** How many of the study's objects carry this change. */
  count: number;
}
