import { z } from 'zod';
import type { FramePlacement } from '../imaging/placement';
import type { CommitmentCounts, Difference } from './jobs';
import type { RuleMarks } from './rules';

/** The source that is this station's library. Any other source is a set of opened files. */
export const LIBRARY = 'library';
/** Starts the key that stands in for a UID which an object lacks. */
export const PLACEHOLDER = '~';

export const SourceId = z.string().min(1).max(64);
/** A UID as a source lists it. Among opened files, clashing UIDs get a `#n` suffix. */
export const Key = z.string().min(1).max(256);

/** An image made from a volume is named by its recipe, which is far longer than a UID. */
export const MAX_IMAGE_NAME = 16_384;

export const StudyRef = z.object({ source: SourceId, uid: Key });
export type StudyRef = z.infer<typeof StudyRef>;

/** `uid` names an instance; frames count from 1. */
export const FrameRef = z.object({ source: SourceId, uid: Key, frame: z.int().min(1) });
export type FrameRef = z.infer<typeof FrameRef>;

const DicomDate = z.string().regex(/^\d{8}$/);

/** Room for a pasted list of some thousands of accession numbers. */
export const SearchText = z.string().max(50_000, 'A search may have at most 50,000 characters');

export const StudyFilter = z.object({
  source: SourceId,
  /** Words and dates to find, or a list of IDs or accession numbers. */
  text: SearchText.default(''),
  /** Set to find a patient, whom a study's descriptions say nothing of. */
  withoutDescriptions: z.boolean().optional(),
  from: DicomDate.optional(),
  to: DicomDate.optional(),
  modalities: z.array(z.string().max(16)).max(64).default([]),
  /** Indexed attributes of any level, matched as in a query but without regard to case or accents. */
  keys: z.record(z.string().max(128), z.string().max(256)).optional(),
});
export type StudyFilter = z.infer<typeof StudyFilter>;

export const SortColumn = z.enum([
  'date',
  'patientName',
  'patientId',
  'birthDate',
  'accessionNumber',
  'description',
  'modalities',
  'instanceCount',
  'receivedAt',
]);
export type SortColumn = z.infer<typeof SortColumn>;

export const StudyQuery = StudyFilter.extend({
  sort: SortColumn.default('date'),
  descending: z.boolean().default(true),
  offset: z.int().min(0).default(0),
  limit: z.int().min(1).max(1000).default(100),
});
export type StudyQuery = z.infer<typeof StudyQuery>;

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
  protected: false,
  arriving: false,
  heldCount: 0,
  identifying: 0,
  fault: '',
  commitment: { pending: 0, committed: 0, failed: 0 },
  origin: '',
  unreturned: 0,
} as const satisfies Partial<StudyRow>;

export interface InstanceRow {
  uid: string;
  /** Changes whenever the file's bytes do. Part of any cache key. */
  revision: string;
  sopClassUid: string;
  instanceNumber: number | null;
  /** One for each frame; none for an object that is not an image. */
  frames: FramePlacement[];
}

export interface SeriesRow {
  uid: string;
  number: number | null;
  modality: string;
  description: string;
  date: string;
  time: string;
  bodyPart: string;
  instances: InstanceRow[];
}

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
