import { z } from 'zod';
import { textFault } from '../dicom/encode-value';
import type { Vr } from '../dicom/vr';
import { Key } from '../imaging/references';
import type { Patient, StudyRow } from '../view/study-row';
import { BirthDate } from './birth-date';
import { textLine } from './names';

const single = (vr: Vr): z.ZodString =>
  textLine(256).superRefine((text, context) => {
    const fault = textFault(text, vr);
    if (fault) context.addIssue({ code: 'custom', message: `It ${fault}` });
  });

/** What a person may type for objects on their way in. An empty value empties the attribute. */
export const TypedValues = z
  .strictObject({
    PatientName: single('PN').min(1, 'A patient needs a name'),
    PatientID: single('LO').min(1, 'A patient needs an ID'),
    IssuerOfPatientID: single('LO'),
    PatientBirthDate: BirthDate,
    PatientSex: z.enum(['', 'F', 'M', 'O'], 'It must be F, M, O or empty'),
    AccessionNumber: single('SH'),
  })
  .partial();
export type TypedValues = z.infer<typeof TypedValues>;

/** Whose the objects of opened files are to be. Each member overrides those before it. */
export const Reconciliation = z.object({
  /** Whose patient values hold where the DICOMDIR and the files differ. */
  prefer: z.enum(['files', 'directory']).default('files'),
  /** A study in the library, whose patient they get. */
  assignTo: Key.optional(),
  values: TypedValues.default({}),
});
export type Reconciliation = z.infer<typeof Reconciliation>;

export interface ListedSeries {
  uid: string;
  number: string;
  modality: string;
  description: string;
  /** Objects that are there, and those that a DICOMDIR lists but that are missing. */
  count: number;
  lost: number;
}

export interface ListedStudy {
  study: StudyRow;
  series: ListedSeries[];
}

/** A patient as the files have them. */
export interface ReviewedPatient {
  patient: Patient;
  differences: { keyword: string; files: string; directory: string }[];
  /** False where the DICOMDIR's offsets are faulty, so that its patient may be another's. */
  adoptable: boolean;
}

export interface LibraryPatient extends Patient {
  /** One of the patient's studies, for `assignTo`. */
  studyUid: string;
  /** Such as "same ID". Empty for the result of a search. */
  why: string;
}

export interface MountedMedium {
  path: string;
  name: string;
}
