import { z } from 'zod';
import { SourceId, Key, type SeriesRow } from '../imaging/references';
import type { Priority, ReadingStatus } from './reading-status';

/** Counts of a study's objects. Those that were never asked about are in none. */
export interface CommitmentCounts {
  pending: number;
  committed: number;
  failed: number;
}

/**
 * `outdated`: changed here since the node got it. `unsure`: sent again, and the node may have kept the first.
 * `different` and `absent` were found by fetching it back.
 */
export type DifferenceKind = 'outdated' | 'unsure' | 'different' | 'absent';

/** Objects of a study that a node does not have as the library does. */
export interface Difference {
  /** Its reference, and its name. */
  node: string;
  peer: string;
  kind: DifferenceKind;
  count: number;
}

/** What the rules know of a study. */
export interface RuleMarks {
  /** Objects that were purged, and can be recalled. */
  purged?: number;
  locked?: true;
  /** Why it needs matching by hand. */
  unmatched?: string;
}

export const StudyRef = z.object({ source: SourceId, uid: Key });
export type StudyRef = z.infer<typeof StudyRef>;

/** Values keep DICOM's own form (`Doe^Jane`, `20240131`); what is absent is empty. */
export interface Patient {
  patientName: string;
  patientId: string;
  issuer: string;
  birthDate: string;
  sex: string;
}

export interface StudyRow extends StudyRef, Patient, RuleMarks {
  date: string;
  time: string;
  age: string;
  description: string;
  accessionNumber: string;
  referringPhysician: string;
  institution: string;
  modalities: string[];
  seriesCount: number;
  instanceCount: number;
  /** When the latest instance came, in milliseconds since 1970. */
  receivedAt: number;
  synthetic: boolean;
  read: boolean;
  status: ReadingStatus;
  priority: Priority;
  /** Set while the priority is a user's choice, and not that of the order or the images. */
  priorityChosen?: true;
  protected: boolean;
  /** A sender or an import is still adding to it. */
  arriving: boolean;
  /** Objects of this study that wait for a decision. */
  heldCount: number;
  /** Its objects that were de-identified, and are marked as still identifying. */
  identifying: number;
  /** Why the study may lack images: a broken transfer, a refused object, a lost file. Else empty. */
  fault: string;
  commitment: CommitmentCounts;
  /** Set while a node has, or may have, some of it in another version. */
  differences?: Difference[];
  /** The node that it was retrieved or received from, as a `NodeRef`. Else empty. */
  origin: string;
  /** Objects made here that have not been sent to `origin`. */
  unreturned: number;
  /** Set while its text declares no character set that fits it. */
  textInDoubt?: true;
  /** Set while a DICOMDIR is all that is known of some of its objects. Asking for the study reads them. */
  listed?: true;
  /** For opened files: what names its drafts, in place of its UID. */
  draftKey?: string;
}

/** The marks of a study that the library keeps nothing about. */
export const UNMARKED = {
  read: false,
  status: 'unread',
  priority: 'routine',
  protected: false,
  arriving: false,
  heldCount: 0,
  identifying: 0,
  fault: '',
  commitment: { pending: 0, committed: 0, failed: 0 },
  origin: '',
  unreturned: 0,
} as const satisfies Partial<StudyRow>;

export interface StudyDetail {
  study: StudyRow;
  /** By series number. Instances are in no set order. */
  series: SeriesRow[];
}

export interface RelatedStudy {
  study: StudyRow;
  /** `same` when ID, issuer, name and birth date all agree. */
  match: 'same' | 'possible';
}
