import { z } from 'zod';
import { AeTitle, FilePath, Host, Port, textLine } from '../names';
import { SearchText } from '../studies';
import { mappingFault, stockLookups } from './hl7-tables';

/** By DICOM keyword, in DICOM's own form. A code's parts go as `RequestedProcedureCodeSequence.CodeValue`. */
export type OrderValues = Record<string, string>;

/** One scheduled step, with the values of its request, visit and patient side by side. */
export interface Order {
  id: number;
  receivedAt: number;
  values: OrderValues;
}

/** The worklist hides steps in these states, unless it is told to list them. */
export const FINISHED = ['COMPLETED', 'DISCONTINUED', 'CANCELLED'];
/** A step that must not be done for now. The worklist hides it too. */
export const ON_HOLD = 'ON HOLD';

export const OrderSettings = z.object({
  /** Not standard: a leading `!` negates a key of a worklist query. */
  negation: z.boolean().default(false),
  finishedSteps: z.enum(['hidden', 'listed']).default('hidden'),
  /** For orders that lack them. An empty title stands for the station's. */
  defaultStationTitle: z.union([z.literal(''), AeTitle]).default(''),
  defaultModality: z
    .string()
    .trim()
    .regex(/^[A-Z0-9_]{1,16}$/, 'Give a modality in capitals, such as CT')
    .default('OT'),
  defaultStart: z.enum(['received', 'today']).default('received'),
  defaultDescription: textLine(64).min(1).default('Examination'),
  /** For performed steps that name none. */
  unknownIssuer: textLine(64).default('UNKNOWN'),
  studyUidFromReference: z.boolean().default(false),
  /** The IDs of the nodes that get every accepted MPPS message. */
  forwardTo: z.array(z.string().min(1).max(300)).max(1000).default([]),
});

export const hl7CharacterSets = {
  'UNICODE UTF-8': 'UTF-8',
  '8859/1': 'Latin-1',
  '8859/2': 'Latin-2',
  '8859/3': 'Latin-3',
  '8859/4': 'Latin-4',
  '8859/5': 'Cyrillic (ISO 8859-5)',
  '8859/6': 'Arabic',
  '8859/7': 'Greek',
  '8859/8': 'Hebrew',
  '8859/9': 'Turkish',
  '8859/15': 'Latin-9',
  'WINDOWS-1250': 'Windows-1250',
  'WINDOWS-1251': 'Windows-1251',
  'GB 18030-2000': 'Chinese (GB 18030)',
  'BIG-5': 'Chinese (Big5)',
  'KS X 1001': 'Korean',
  'ISO IR87': 'Japanese (ISO 2022)',
  SHIFT_JIS: 'Japanese (Shift JIS)',
} as const;
type CharacterSet = keyof typeof hl7CharacterSets;

export const Mapping = z.object({ source: z.string().trim().max(512), required: z.boolean().default(false) });
export type Mapping = z.infer<typeof Mapping>;

const Name = z.string().min(1).max(64);

/** The messages of one sending system. */
export const Feed = z.object({
  name: textLine(64).min(1),
  /** MSH-3.1, MSH-4.1 and the sender's IP address. Empty takes any. */
  application: textLine(227).default(''),
  facility: textLine(227).default(''),
  address: z.union([z.literal(''), z.ipv4(), z.ipv6()], 'Give an IP address').default(''),
  /** For messages with no MSH-18. */
  characterSet: z.enum(Object.keys(hl7CharacterSets) as CharacterSet[]).default('UNICODE UTF-8'),
  /** Whether messages that MSH-11 marks as training or debugging are applied. */
  takesTests: z.boolean().default(false),
  patientIssuer: textLine(64).default(''),
  admissionIssuer: textLine(64).default(''),
  language: z
    .string()
    .trim()
    .regex(/^[a-z]{2,3}(-[a-z0-9]{2,8}){0,3}$/i, 'Give a language tag such as en or de-CH')
    .default('en'),
  /** Of those who verify results. Empty stands for the sending facility. */
  organization: textLine(64).default(''),
  /** For a PDF with no OBX-5.4. */
  pdfEncoding: z.enum(['Base64', 'Hex']).default('Base64'),
  /** Only what differs from the stock tables. */
  mappings: z
    .record(Name, Mapping)
    .superRefine((mappings, context) => {
      for (const [name, { source }] of Object.entries(mappings)) {
        const fault = mappingFault(name, source);
        if (fault) context.addIssue({ code: 'custom', message: `${name}: ${fault}` });
      }
    })
    .default({}),
  lookups: z
    .record(Name, z.record(Name, textLine(64)))
    .refine(
      (lookups) => Object.keys(lookups).every((name) => Object.hasOwn(stockLookups, name)),
      'There is no such lookup',
    )
    .default({}),
});
export type Feed = z.infer<typeof Feed>;

export const Hl7Settings = z.object({
  enabled: z.boolean().default(false),
  /** Empty stands for the station's. */
  host: z.union([z.literal(''), Host]).default(''),
  port: Port.default(2575),
  /** With the station's certificate. */
  tls: z.enum(['off', 'on', 'mutual']).default('off'),
  logDays: z.int().min(1).max(3650).default(90),
  /** Where reports are sent. With no host, they are not. */
  risHost: z.union([z.literal(''), Host]).default(''),
  risPort: z.int().min(1).max(65_535).default(2575),
  /** `mutual` presents the station's certificate. */
  risTls: z.enum(['off', 'on', 'mutual']).default('off'),
  /** PEM certificates to trust in place of the system's. */
  risTrustedFile: FilePath.default(''),
  /** MSH-5 and MSH-6. */
  risApplication: textLine(227).default(''),
  risFacility: textLine(227).default(''),
  risRetrySeconds: z.number().min(1).max(3600).default(60),
  /** Whether each report, preliminary report and addendum is sent as it is saved. */
  sendOnSigning: z.boolean().default(false),
  feeds: z
    .array(Feed)
    .max(100)
    .refine(
      (feeds) => new Set(feeds.map(({ name }) => name.toLowerCase())).size === feeds.length,
      'Each feed needs a name of its own',
    )
    .prefault([{ name: 'Any sender' }]),
});

export type AckCode = 'AA' | 'AE' | 'AR';

export interface LoggedMessage {
  id: number;
  at: number;
  feed: string;
  sender: string;
  /** Such as `ORM O01`. */
  type: string;
  controlId: string;
  patientId: string;
  accession: string;
  code: AckCode;
  /** What it did, or why it was refused. */
  outcome: string;
  /** What a person should look at, though the message was accepted. */
  warning: string;
}

export const ListQuery = z.object({
  text: SearchText.trim().default(''),
  /** Only refused messages and those with a warning, unfinished orders, or unmatched steps. */
  narrow: z.boolean().default(false),
  limit: z.int().min(1).max(10_000).default(100),
});
export type ListQuery = z.infer<typeof ListQuery>;

/** What a message would do. */
export interface Trial {
  code: AckCode;
  outcome: string;
  warning: string;
  /** For each order of the message, or else for its patient and visit. */
  values: OrderValues[];
}

/** A step that a modality reported by MPPS. */
export interface PerformedStep {
  uid: string;
  at: number;
  sender: string;
  values: OrderValues;
  /** Why it is linked to no order, or empty. */
  unmatched: string;
  /** The accession numbers of the orders that it is linked to. */
  orders: string[];
}
