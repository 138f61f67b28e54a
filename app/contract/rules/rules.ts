import { z } from 'zod';
import { isKeyword } from '../../dicom/dictionary';
import { valueFault } from '../../dicom/editable';
import { fromTyped } from '../../dicom/typed-values';
import { Medium } from '../media/export';
import { ProfileName, AeTitle, FilePath, seconds, textLine, Uid } from '../names';

/** How an object came into the library. `made` covers what is acquired here. */
export const Via = z.enum(['network', 'made', 'import', 'retrieved']);
export type Via = z.infer<typeof Via>;

const Name = textLine(64).min(1, 'Give it a name');
const NodeId = z.string().max(64);
const Titles = z.array(AeTitle).max(1000).default([]);
const Uids = z.array(Uid).max(1000).default([]);
const Codes = z.array(textLine(16).min(1)).max(64).default([]);
const sources = (...initial: Via[]): z.ZodDefault<z.ZodArray<typeof Via>> =>
  z.array(Via).max(4).default(initial);
const Days = z.number().min(0).max(36_500).default(0);

function named<Item extends z.ZodType<{ name: string }>>(item: Item): z.ZodDefault<z.ZodArray<Item>> {
  return z
    .array(item)
    .max(1000)
    .refine((items) => new Set(items.map(({ name }) => name)).size === items.length, 'That name is taken')
    .default([]);
}

/** `attribute` is a keyword, `Sequence.Keyword`, or a tag such as `00091001`. `value` matches as a query's does. */
export const Condition = z.object({
  attribute: z
    .string()
    .max(256)
    .refine(
      (path) => path.split('.').every((part) => isKeyword(part) || /^[\da-f]{8}$/i.test(part)),
      'Name each attribute by its DICOM keyword, such as BodyPartExamined, or by a tag such as 00180015',
    ),
  value: z.string().min(1).max(1024),
});
export type Condition = z.infer<typeof Condition>;

/** An empty list sets no condition. */
export const Route = z.object({
  /** What was sent under a rule is remembered by this, or by its name if it has none. */
  id: z.string().max(64).default(''),
  name: Name,
  enabled: z.boolean().default(true),
  send: z.enum(['studies', 'objects']).default('studies'),
  nodes: z.array(NodeId).min(1, 'Choose a node').max(100),
  sources: sources('network', 'made', 'import'),
  callingTitles: Titles,
  calledTitles: Titles,
  sopClasses: Uids,
  conditions: z.array(Condition).max(64).default([]),
  /** With a profile, it sends de-identified copies. */
  deidentify: ProfileName,
});
export type Route = z.infer<typeof Route>;

export const Prefetch = z.object({
  name: Name,
  enabled: z.boolean().default(true),
  on: z
    .array(z.enum(['order', 'study']))
    .min(1, 'Choose when it applies')
    .default(['order', 'study']),
  /** Of the new order or study. */
  forModalities: Codes,
  nodes: z.array(NodeId).min(1, 'Choose a node').max(100),
  /** Of the priors. `SAME` stands for the new order's or study's. */
  modalities: Codes,
  bodyParts: Codes,
  years: z.number().positive().max(150).default(5),
  count: z.int().min(1).max(100).default(3),
});
export type Prefetch = z.infer<typeof Prefetch>;

/** What is accepted from a sender. An empty list accepts all. */
export const Terms = z.object({ name: AeTitle, sopClasses: Uids, transferSyntaxes: Uids });
export type Terms = z.infer<typeof Terms>;

const LongString = z
  .string()
  .trim()
  .refine(
    (value) => !valueFault('StudyDescription', value),
    'Give one line of at most 64 characters, with no backslash',
  );

/**
 * What a profile writes into the objects it receives. Empty writes nothing. Names, IDs, dates and accession
 * numbers are not offered, since one value for all would merge patients or orders.
 */
export const ReceiptValues = z.object({
  IssuerOfPatientID: LongString.default(''),
  InstitutionName: LongString.default(''),
  StudyDescription: LongString.default(''),
  ReferringPhysicianName: z
    .string()
    .overwrite((typed) => fromTyped('PN', typed))
    .refine((value) => !valueFault('ReferringPhysicianName', value), 'Give one name of at most 64 characters')
    .default(''),
});
export type ReceiptValues = z.infer<typeof ReceiptValues>;

/** Its name is the title that senders call. */
export const JobProfile = Terms.extend({
  validation: z.enum(['station', 'off', 'identity', 'strict', 'repair']).default('station'),
  /** A de-identification profile's name, or empty. */
  deidentify: z.string().max(64).default(''),
  ...ReceiptValues.shape,
  /** Otherwise only empty attributes are filled. An issuer is never replaced. */
  replaceValues: z.boolean().default(false),
  keepReports: z.boolean().default(true),
  queryReport: z.boolean().default(false),
  record: z.enum(['off', 'drive', 'iso', 'folder']).default('off'),
  /** The drive's ID, or the folder in which each study gets an image or a folder. */
  recordTo: z.string().trim().max(4096).default(''),
  /** Besides the network, for the default profile. */
  recordAlso: z.array(z.enum(['made', 'import'])).default(['made']),
  medium: z.enum(['auto', ...Medium.options]).default('auto'),
  /** Empty follows the media settings, as does an empty title. */
  label: z.string().max(2000).default(''),
  /** The folder in which each recording's label is saved. Empty saves none. */
  labelsTo: FilePath.default(''),
  viewer: z.boolean().default(true),
  sourceAeTitle: z.union([z.literal(''), AeTitle], 'An AE title is at most 16 ASCII characters').default(''),
}).refine(
  ({ record, recordTo }) =>
    record === 'off' || (recordTo !== '' && (record === 'drive' || FilePath.safeParse(recordTo).success)),
  { path: ['recordTo'], message: 'Give the drive, or the whole path of a folder' },
);
export type JobProfile = z.infer<typeof JobProfile>;

export const RuleSettings = z
  .object({
    quietSeconds: seconds(60),
    routes: named(Route),

    archiveNode: NodeId.default(''),
    /** None leaves archiving to people. */
    archiveSources: sources(),
    archiveCallingTitles: Titles,
    archiveProof: z.enum(['commitment', 'delivery']).default('commitment'),
    answerPurged: z.boolean().default(true),

    prefetch: named(Prefetch),

    autopilot: z.boolean().default(false),
    autopilotMinutes: z.number().min(0.01).max(10_080).default(10),
    /** Since a study was last used. 0 never purges by age. */
    purgeDays: Days,
    purgeReadDays: Days,
    purgeUnread: z.boolean().default(false),
    highPercent: z.number().min(0).max(100).default(85),
    lowPercent: z.number().min(0).max(100).default(70),
    /** Also purges what no archive is known to have, and what this station has committed to. */
    cacheOnly: z.boolean().default(false),

    lock: z.boolean().default(false),

    /** A worklist node's ID, `OWN_ORDERS`, or empty. */
    verifyWith: NodeId.default(''),
    verifySources: sources('network'),

    profiles: named(JobProfile),
    defaultProfile: z.string().max(16).default(''),
    /** By calling title, in place of the profile's. */
    callerTerms: named(Terms),

    startScript: FilePath.default(''),
    endScript: FilePath.default(''),
    scriptSeconds: seconds(30),
  })
  .refine(({ lowPercent, highPercent }) => lowPercent <= highPercent, {
    path: ['lowPercent'],
    message: 'Purging must stop at or below the disk use at which it starts',
  });
export type RuleSettings = z.infer<typeof RuleSettings>;

export const OWN_ORDERS = 'orders';

export const RuleKind = z.enum([
  'routing',
  'archive',
  'prefetch',
  'autopilot',
  'lock',
  'verification',
  'profiles',
  'scripts',
]);
export type RuleKind = z.infer<typeof RuleKind>;

/** One line of a preview or of the record. */
export interface RuleLine {
  /** The rule's or profile's name, where there are several. */
  rule: string;
  /** A study, or a caller. */
  subject: string;
  message: string;
  failed: boolean;
}

export interface RuleEntry extends RuleLine {
  id: number;
  at: number;
  kind: RuleKind;
  studyUid: string;
}

export interface RulePreview {
  summary: string;
  lines: RuleLine[];
}

/** A worklist item, as the values that it would give a study. */
export type OrderDetails = Record<string, string>;
