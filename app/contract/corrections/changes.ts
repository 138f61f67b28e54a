import { z } from 'zod';
import { editableKeywords, type EditableKeyword } from '../../dicom/editable';
import { Key } from '../../imaging/references';
import { RejectionCode } from '../../objects/changes/rejection-note';
import type { StudyRow } from '../../view/study-row';
import type { Job } from '../jobs';
import { NodeRef } from '../nodes';

export const Values = z.partialRecord(z.enum(editableKeywords), z.string().trim().max(65_536));

/** The patient of a study: all studies that agree with it on ID, issuer, name and birth date. Or every study with an ID. */
export const PatientRef = z.union([
  z.object({ studyUid: Key }),
  z.object({ patientId: z.string().min(1).max(1024), issuer: z.string().max(1024).default('') }),
]);
export type PatientRef = z.infer<typeof PatientRef>;

/** A rejection note to send. */
export const Rejection = z.object({ code: RejectionCode, nodes: z.array(NodeRef).min(1).max(100) });
export type Rejection = z.infer<typeof Rejection>;

export const Changes = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('patient'), patient: PatientRef, values: Values }),
  /** Patient attributes reach the study's whole patient, unless `alone` says that it was filed under the wrong one. */
  z.object({ kind: z.literal('study'), studyUid: Key, values: Values, alone: z.boolean().optional() }),
  z.object({ kind: z.literal('merge'), from: PatientRef, into: PatientRef }),
  /** With no `studyUid` the series starts a new study, which is like its present one but for `values`. */
  z.object({
    kind: z.literal('move'),
    seriesUid: Key,
    studyUid: Key.optional(),
    values: Values.optional(),
    rejection: Rejection.optional(),
  }),
]);
export type Changes = z.infer<typeof Changes>;

/** A study's words in one character set. */
export interface Reading {
  characterSet: string;
  patientName: string;
  /** Its other words that have letters outside ASCII. */
  others: string[];
  isPresent: boolean;
}

export interface ValueChange {
  keyword: EditableKeyword;
  before: string;
  after: string;
}

/** What a correction would do. */
export interface CorrectionPlan {
  /** Those whose objects it rewrites, as they now are. */
  studies: StudyRow[];
  /** The studies of the surviving patient, or the one that a series joins. */
  into: StudyRow[];
  changes: ValueChange[];
  /** What goes along, or is left as it is. Whole sentences. */
  notes: string[];
  /** What breaks or may be a mistake. */
  warnings: string[];
  /** A digest of the plan. Applying with it fails if the plan has changed since the user confirmed it. */
  seal: string;
}

export interface CorrectionResult {
  /** How many objects were rewritten or deleted. */
  objects: number;
  /** The studies that they now belong to. */
  studyUids: string[];
  /** These tell other nodes. */
  jobs: Job[];
}

/** What another system asks of the library. It waits for a person. */
export interface Proposal {
  id: string;
  sender: string;
  receivedAt: number;
  /** Null if the library lacks the study. */
  study: StudyRow | null;
  /** The patient that the sender names. */
  patientName: string;
  patientId: string;
  warnings: string[];
  request:
    | { kind: 'change'; plan: CorrectionPlan | null }
    | {
        kind: 'rejection';
        code: RejectionCode;
        description: string;
        named: number;
        /** Those of the named objects that the study has. */
        series: { label: string; count: number; total: number }[];
      };
}
