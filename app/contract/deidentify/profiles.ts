import { z } from 'zod';
import { Risk } from '../../objects/identifying';
import { BirthDate } from '../birth-date';
import { AeTitle, textLine } from '../names';

export const ActionName = z.enum(['keep', 'remove', 'empty', 'dummy', 'value', 'remap', 'shift']);
export type ActionName = z.infer<typeof ActionName>;

/** Another action for an attribute, at any depth. */
export const Override = z.object({
  /** Group and element, as eight hexadecimal digits. */
  tag: z.string().regex(/^[0-9A-F]{8}$/),
  action: ActionName,
  /** For the action `value`, in DICOM's own form. */
  value: z.string().max(1024).optional(),
});
export type Override = z.infer<typeof Override>;

/** A private attribute by its creator, its group and the last byte of its element. */
export const SafePrivate = z.object({
  creator: textLine(64).min(1),
  group: z.string().regex(/^[0-9A-F]{3}[13579BDF]$/),
  element: z.string().regex(/^[0-9A-F]{2}$/),
});
export type SafePrivate = z.infer<typeof SafePrivate>;

const safe = (creator: string, group: string, ...elements: string[]): SafePrivate[] =>
  elements.map((element) => ({ creator, group, element }));

/** The numbers that SUV, diffusion and MR scaling need. */
const USUALLY_SAFE = [
  ...safe('Philips PET Private Group', '7053', '00', '09'),
  ...safe('SIEMENS MR HEADER', '0019', '0C', '0D', '0E', '27'),
  ...safe('GEMS_PARM_01', '0043', '39'),
  ...safe('Philips Imaging DD 001', '2001', '03', '04'),
  ...safe('Philips MR Imaging DD 001', '2005', '0D', '0E'),
];

/** The basic profile of PS3.15 Annex E, with its options. */
export const Profile = z.object({
  name: textLine(64).min(1),
  dates: z.enum(['shift', 'keep', 'remove']).default('shift'),
  keepPatientCharacteristics: z.boolean().default(false),
  keepDeviceIdentity: z.boolean().default(false),
  keepUids: z.boolean().default(false),
  privates: z.enum(['remove', 'safe', 'keep']).default('remove'),
  safePrivates: z.array(SafePrivate).max(2000).default(USUALLY_SAFE),
  overrides: z.array(Override).max(2000).default([]),
});
export type Profile = z.infer<typeof Profile>;

export const BASIC_PROFILE: Profile = Profile.parse({ name: 'basic' });

export const isSameProfile = (a: string | undefined, b: string): boolean =>
  a?.toLowerCase() === b.toLowerCase();

const Pixel = z.int().min(0).max(65_535);

export const Blackout = z.object({
  /** The images that it applies to, as `likenessOf` names them. */
  likeness: z.string().max(512),
  /** In pixels from 0. The right and bottom edges are left out. */
  rectangles: z
    .array(z.object({ left: Pixel, top: Pixel, right: Pixel, bottom: Pixel }))
    .min(1)
    .max(100),
});
export type Blackout = z.infer<typeof Blackout>;

/** One use of a profile. */
export const Deidentification = z.object({
  profile: z.string().min(1).max(64),
  /** In place of the pseudonym, or of nothing. */
  values: z
    .object({
      PatientName: textLine(64),
      PatientID: textLine(64),
      PatientBirthDate: BirthDate.min(1),
      AccessionNumber: textLine(16),
      SeriesDescription: textLine(64),
      InstitutionalDepartmentName: textLine(64),
    })
    .partial()
    .default({}),
  /** What dates move by. Without it, each patient has a number of their own. */
  shiftDays: z.int().min(-100_000).max(100_000).optional(),
  /** The risks that the user has looked into, and those whose objects are left out. */
  reviewed: z.array(Risk).max(16).default([]),
  excluded: z.array(Risk).max(16).default([]),
  blackouts: z.array(Blackout).max(1000).default([]),
});
export type Deidentification = z.infer<typeof Deidentification>;

export const DeidentifySettings = z.object({
  /** Beside `basic`, which cannot be changed. */
  profiles: z
    .array(Profile)
    .max(100)
    .refine(
      (profiles) =>
        new Set([BASIC_PROFILE, ...profiles].map(({ name }) => name.toLowerCase())).size > profiles.length,
      'Each profile needs a name of its own',
    )
    .default([]),
  /** Callers of whose objects only a de-identified copy is kept. `*` stands for every caller. */
  onReceipt: z
    .array(z.object({ aeTitle: AeTitle, profile: textLine(64).min(1) }))
    .max(1000)
    .default([]),
});

/** Images that are alike enough for one blackout. */
export interface Likeness {
  likeness: string;
  label: string;
  columns: number;
  rows: number;
  risk: Risk | undefined;
  uids: string[];
  /** How many each of them has. */
  frames: number[];
}

/** What a selection holds that the user should know of first. */
export interface Survey {
  patients: number;
  /** The earliest study date, or empty. */
  date: string;
  risks: Partial<Record<Risk, number>>;
  likenesses: Likeness[];
  /** One object of each series, to preview. `suv` marks PET that has one. */
  samples: { uid: string; label: string; suv: boolean }[];
}

export interface Change {
  /** Tags and item numbers, from the top. */
  place: string;
  name: string;
  before: string | null;
  after: string | null;
}

export interface Comparison {
  changes: Change[];
  losesSuv: boolean;
}
