import { z } from 'zod';
import type { Plane, Vector } from '../../imaging/geometry';

export const NODE = 'Lymph node';

/** RECIST counts paired organs as one, and all nodes as one. */
// prettier-ignore
export const ORGANS = [
  NODE, 'Lung', 'Liver', 'Adrenal gland', 'Bladder', 'Bone', 'Brain', 'Breast', 'Colon', 'Esophagus', 'Gallbladder',
  'Kidney', 'Mediastinum', 'Muscle', 'Neck', 'Ovary', 'Pancreas', 'Peritoneum', 'Pleura', 'Prostate', 'Rectum', 'Skin',
  'Small intestine', 'Soft tissue', 'Spleen', 'Stomach', 'Thyroid', 'Uterus', 'Other',
] as const;
export type Organ = (typeof ORGANS)[number];

export const ROLES = ['target', 'non-target', 'new'] as const;
export type Role = (typeof ROLES)[number];

/** A stored format. */
export const Lesion = z.object({
  /** Its tracking UID, the same at every date and station. */
  uid: z.string(),
  name: z.string(),
  role: z.enum(ROLES),
  organ: z.enum(ORGANS),
  /** The UID of the study on which it was named. It belongs to whoever that study belongs to. */
  origin: z.string(),
  /** Several studies may describe it, and the latest description holds. */
  changedAt: z.number(),
  removed: z.boolean().optional(),
});
export type Lesion = z.infer<typeof Lesion>;

export const isNode = ({ organ }: Pick<Lesion, 'organ'>): boolean => organ === NODE;

/** What a reader can say of a lesion, besides or in place of measuring it. */
export const STATES = ['present', 'absent', 'too small', 'not evaluable', 'progressed', 'equivocal'] as const;
export const State = z.enum(STATES);
export type State = z.infer<typeof State>;

export const statesFor: Record<Role, State[]> = {
  target: ['absent', 'too small', 'not evaluable'],
  'non-target': ['present', 'absent', 'progressed', 'not evaluable'],
  new: ['present', 'equivocal', 'absent', 'not evaluable'],
};

/** These leave nothing to measure. */
export const excludesSize = (state: State | undefined): boolean =>
  state === 'absent' || state === 'too small' || state === 'not evaluable';

/** In millimetres to one decimal, so that what is shown is what is summed. One length has no `short`. */
export interface Size {
  long: number;
  short?: number | undefined;
  /** Of a segmented part. */
  millilitres?: number | undefined;
}

export const tenths = (value: number): number => Math.round(value * 10) / 10;

export const sizeOf = (long: number, short?: number, millilitres?: number): Size => ({
  long: tenths(long),
  short: short && tenths(short),
  millilitres: millilitres && Number(millilitres.toPrecision(4)),
});

/** A lesion as one study shows it. */
export interface Finding {
  /** The lesion's UID. */
  lesion: string;
  state?: State | undefined;
  size?: Size | undefined;
  /** Why its measurement gives no size, or none that RECIST can use. A sentence. */
  unusable?: string | undefined;
  modality?: string | undefined;
  plane?: Plane | undefined;
  /** Of the slice, in millimetres. */
  thickness?: number | undefined;
  /** The ends of its long axis, and then of any short one. */
  place?: { space: string; lines: Vector[][] } | undefined;
  image?: { seriesUid: string; sopClassUid: string; uid: string; frame?: number | undefined } | undefined;
  /** The tracking UID of the markup or part itself. */
  measurementUid?: string | undefined;
}

/** What is known of the lesions in one study. */
export interface Visit {
  studyUid: string;
  /** A DA and a TM. */
  date: string;
  time: string;
  lesions: Lesion[];
  findings: Finding[];
  /** The reader has begun anew here, as at a change of treatment. */
  isBaseline: boolean;
}

/** A node's short axis, or another lesion's long one. A single length is taken to be that axis. */
export const diameterOf = (lesion: Pick<Lesion, 'organ'>, { long, short = long }: Size): number =>
  isNode(lesion) ? short : long;

/** On PET or SPECT a size is the extent of the uptake, which cannot be set against that of the anatomy. */
export const isOfUptake = ({ modality }: Pick<Finding, 'modality'>): boolean =>
  modality === 'PT' || modality === 'NM';
