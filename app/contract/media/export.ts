import { z } from 'zod';
import { Deidentification } from '../deidentify/profiles';
import { Selection } from '../jobs';
import { AeTitle, FilePath } from '../names';

/** Capacities are in megabytes of 2^20 bytes, as on a CD's box. */
export const MEGABYTE = 2 ** 20;

const Path = z.string().min(1).max(32_768);
const Megabytes = z.number().min(1).max(1e8);

/** The FileSetID, which is also the disc's volume name. */
export const VolumeName = z
  .string()
  .regex(/^[A-Z0-9_]{1,16}$/, 'A volume name is 1 to 16 capital letters, digits and underscores');

export const Medium = z.enum(['cd', 'dvd']);
export type Medium = z.infer<typeof Medium>;

/** Paths are absolute. When an export spans, `X.iso`, `X.zip` and `X` become `X-1.iso`, `X-1.zip`, `X-1`… */
export const ExportTarget = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('drive'),
    /** A `Drive`'s ID. */
    drive: Path,
    /** False leaves the disc open for a later session. */
    finalize: z.boolean().default(true),
    /** Adds a session to the open disc in the drive, and does not wait for a blank. */
    append: z.boolean().default(false),
  }),
  z.object({ kind: z.enum(['iso', 'zip']), path: Path, overwrite: z.boolean().default(false) }),
  /** A file-set that is already in the folder is added to. */
  z.object({
    kind: z.literal('folder'),
    path: Path,
    /** Several file-sets go into subfolders by their volume names, and not beside it. */
    inside: z.boolean().optional(),
  }),
  z.object({
    kind: z.literal('usb'),
    /** Where the drive is mounted. It must be there already. */
    path: Path,
    /** Only a single file-set at the root meets the USB profiles. One that is there is added to. */
    place: z.enum(['subfolder', 'root']).default('subfolder'),
  }),
  /** A formatted disc that the system has mounted. The file-set at its root is made or added to. */
  z.object({ kind: z.literal('dvd-ram'), path: Path }),
]);
export type ExportTarget = z.infer<typeof ExportTarget>;

export const ExtraName = z.enum(['viewer', 'reports']);
export type ExtraName = z.infer<typeof ExtraName>;

/** What is left out follows `MediaSettings`. */
export const ExportOptions = z.object({
  target: ExportTarget,
  /** For a drive or an ISO. `auto` takes the smallest that holds everything, else spans DVDs. */
  medium: z.enum(['auto', ...Medium.options]).default('auto'),
  /** In place of the medium's own. A folder, ZIP or USB drive spans only when this is given. */
  capacityMegabytes: Megabytes.optional(),
  /** `explicit` converts to explicit little endian, which every profile allows. Video always stays as stored. */
  syntax: z.enum(['explicit', 'stored']).optional(),
  /** Left out, one is proposed. */
  volumeName: VolumeName.optional(),
  extras: z.array(ExtraName).max(8).optional(),
  /** The user has agreed to more than one patient on a disc. Otherwise each patient gets discs of their own. */
  mixPatients: z.boolean().default(false),
  deidentification: Deidentification.optional(),
  labelTemplate: z.string().max(2000).optional(),
  sourceAeTitle: AeTitle.optional(),
});
export type ExportOptions = z.infer<typeof ExportOptions>;

/** The input of `media.plan` and `media.export`. */
export const ExportOrder = z.object({ selection: Selection, options: ExportOptions });
export type ExportOrder = z.infer<typeof ExportOrder>;

/** What a label's template may name, in braces. A line with a study's field is repeated for each study. */
export const LABEL_FIELDS = {
  disc: ['patient', 'id', 'birthDate', 'institution', 'volume', 'disc'],
  study: ['date', 'description', 'modalities', 'accession'],
} as const;

export const MediaSettings = z.object({
  syntax: z.enum(['explicit', 'stored']).default('explicit'),
  extras: z.array(ExtraName).max(8).default(['viewer', 'reports']),
  /** Usable capacities. A "4.7 GB" DVD holds 4,482 of these megabytes. */
  cdMegabytes: Megabytes.default(700),
  dvdMegabytes: Megabytes.default(4480),
  /** In the header of every file. Empty stands for the station's. */
  sourceAeTitle: z.union([z.literal(''), AeTitle]).default(''),
  /** For keys that an object may leave empty and a DICOMDIR may not. Empty stands for a generated value. */
  missingPatientIdPrefix: z
    .string()
    .regex(/^[\w-]{0,32}$/, 'A prefix is at most 32 letters, digits, hyphens and underscores')
    .default('NOID'),
  missingStudyDate: z
    .string()
    .regex(/^(\d{8})?$/, 'A date is written YYYYMMDD')
    .default(''),
  missingStudyTime: z
    .string()
    .regex(/^(\d{6})?$/, 'A time is written HHMMSS')
    .default(''),
  missingStudyId: z
    .string()
    .regex(/^[\w-]{0,16}$/, 'A study ID is at most 16 letters, digits, hyphens and underscores')
    .default(''),
  /** The first line is the heading. See `LABEL_FIELDS`. */
  labelTemplate: z
    .string()
    .max(2000)
    .default(
      '{patient}\nID {id}\nBorn {birthDate}\n{date}  {modalities}  {description}\n{institution}\n{disc}',
    ),
  /** A picture's file on the station, or empty. */
  labelLogo: FilePath.default(''),
  /** Drives besides those that are found, such as xorriso's `stdio:FILE`. */
  drives: z.array(Path).max(32).default([]),
});
export type MediaSettings = z.infer<typeof MediaSettings>;

export interface MediaNotice {
  kind:
    | 'mixed-patients'
    | 'several-patients'
    | 'spanning'
    | 'viewer-size'
    | 'too-big'
    | 'outside-profile'
    | 'usb-subfolder'
    | 'appending'
    | 'already-there'
    | 'excluded'
    | 'identifying'
    | 'unreadable'
    | 'target';
  /** Whole sentences. */
  message: string;
  /** `media.export` refuses a plan with a blocking notice. */
  blocking: boolean;
}

/** As it will be on the disc, so de-identified if that was asked for. Values are in DICOM's own form. */
export interface PlannedStudy {
  uid: string;
  patientName: string;
  patientId: string;
  birthDate: string;
  date: string;
  description: string;
  accession: string;
  institution: string;
  modalities: string[];
  /** On this disc. */
  objects: number;
  bytes: number;
}

/** One disc, image, archive or folder. Its gauge is the sum of `bytes` against `capacity`. */
export interface PlannedDisc {
  /** "`number` of `of`", counted within one patient's discs unless patients are mixed. */
  number: number;
  of: number;
  volumeName: string;
  /** Null for a folder, ZIP, USB drive or DVD-RAM. */
  medium: Medium | null;
  /** Such as `STD-GEN-CD`. Empty when none is claimed or met. */
  profile: string;
  /** The file or folder that it becomes, or the drive's ID. */
  destination: string;
  /** Whether it takes the place of a file that is there, or that an unfinished job will write. */
  replaces?: true;
  /** In bytes. Null where there is no limit. */
  capacity: number | null;
  /** Estimates that err on the high side. `overhead` is the DICOMDIR and the file system. */
  bytes: { existing: number; objects: number; extras: number; overhead: number };
  objects: number;
  studies: PlannedStudy[];
  /** The label's lines. The first is its heading. */
  label: string[];
}

export const usedBytes = ({ bytes }: Pick<PlannedDisc, 'bytes'>): number =>
  bytes.existing + bytes.objects + bytes.extras + bytes.overhead;

/** The answer of `media.plan`, which writes nothing and is quick to repeat with other options. */
export interface ExportPlan {
  discs: PlannedDisc[];
  patients: number;
  objects: number;
  notices: MediaNotice[];
}

export interface Drive {
  /** For `ExportTarget`: the drive's address, or where a USB drive or DVD-RAM is mounted. */
  id: string;
  name: string;
  kind: 'optical' | 'usb' | 'dvd-ram';
  /** `open` takes another session, `closed` takes none, and a USB drive or DVD-RAM is `mounted`. */
  state: 'empty' | 'blank' | 'open' | 'closed' | 'mounted' | 'busy';
  /** Null when there is no disc, or its kind is not known. */
  medium: Medium | null;
  freeBytes: number;
  usedBytes: number;
  volumeName: string;
}

/** The answer of `media.drives`. */
export interface Drives {
  drives: Drive[];
  /** Why no disc can be burned on this machine, as a sentence, or empty. */
  cannotBurn: string;
}
