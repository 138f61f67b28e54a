import { z } from 'zod';
import { cornerItemNames } from '../view/corner-text';
import { Macro, ReportTemplate } from '../objects/report/templates';
import { Protocol } from '../view/hanging/protocol';
import { OwnPreset } from '../view/own-presets';
import { BackupSettings } from './backup/settings';
import { DeidentifySettings } from './deidentify/profiles';
import { ExamSettings } from './exams/settings';
import { MediaSettings } from './media/export';
import { AeTitle, FilePath, Host, Port, seconds, textLine, Uid } from './names';
import { Node } from './nodes';
import { Hl7Settings, OrderSettings } from './orders/orders';
import { PrintSettings } from './print/printers';
import { RuleSettings } from './rules/rules';
import { ReadingFilter, SearchText } from './studies';
import { AuditSettings, BrowserSettings, UserSettings } from './users';

export const DateChip = z.enum(['any', 'today', 'yesterday', 'week']);
export type DateChip = z.infer<typeof DateChip>;

export const SavedSearch = z.object({
  name: z.string().trim().min(1).max(64),
  text: SearchText,
  date: DateChip,
  modalities: z.array(z.string().max(16)).max(64),
  /** Further filters by attribute, as they were typed. */
  keys: z.record(z.string().max(128), z.string().max(64)).optional(),
  ...ReadingFilter.shape,
});
export type SavedSearch = z.infer<typeof SavedSearch>;

export const ServiceName = z.enum([
  'echo',
  'store',
  'find',
  'move',
  'get',
  'commitment',
  'worklist',
  'mpps',
  'study-management',
]);
export type ServiceName = z.infer<typeof ServiceName>;

/** A further port, on the station's address. */
export const ExtraListener = z.object({
  port: Port,
  /** Empty stands for the station's. */
  aeTitle: z.union([z.literal(''), AeTitle]).default(''),
  services: z
    .array(ServiceName)
    .min(1)
    .max(16)
    .default([...ServiceName.options]),
  /** `mutual` also demands a certificate of each caller. */
  tls: z.enum(['off', 'on', 'mutual']).default('off'),
});
export type ExtraListener = z.infer<typeof ExtraListener>;

const Station = z.object({
  aeTitle: AeTitle.default('VIEWBOX'),
  host: Host.default('127.0.0.1'),
  port: Port.default(11112),
  /** Whether the user has answered the first-run offer to let other machines send. */
  accessOffered: z.boolean().default(false),
  tls: z.enum(['off', 'on', 'mutual']).default('off'),
  /** The PEM certificate and key of every listener with TLS, and the certificates that `mutual` trusts. */
  certificateFile: FilePath.default(''),
  keyFile: FilePath.default(''),
  trustedFile: FilePath.default(''),
  listeners: z.array(ExtraListener).max(32).default([]),
});

const Network = z.object({
  maxAssociations: z.int().min(1).max(1000).default(32),
  /** 0 sets no cap on distinct hosts. */
  maxHosts: z.int().min(0).max(1000).default(0),
  maxPduLength: z.int().min(4096).max(16_777_216).default(131_072),
  connectTimeout: seconds(20),
  artimTimeout: seconds(30),
  pduTimeout: seconds(30),
  replyTimeout: seconds(60),
  /** 0 never times out. */
  idleTimeout: z.number().min(0).max(604_800).default(3600),
  calledTitle: z.enum(['own', 'any']).default('own'),
  /** `storage` admits everyone for echo and storage, and only known nodes for the rest. */
  callers: z.enum(['storage', 'known', 'everyone']).default('storage'),
  /** Whether a known node must also call from its own address. */
  checkAddresses: z.boolean().default(false),
  /** The most matches that a peer's query gets; 0 sets no cap. */
  maxAnswers: z.int().min(0).max(1e9).default(0),
  /** What a C-MOVE does when its requester goes away. */
  abandonedMove: z.enum(['stop', 'finish']).default('stop'),
  commitmentReport: z.enum(['new-association', 'same-association']).default('new-association'),
  extraStorageClasses: z.array(Uid).max(1000).default([]),
  /** `aeTitle` is the caller's; `*` stands for every caller. */
  disabledStorageClasses: z
    .array(z.object({ aeTitle: AeTitle, sopClassUid: Uid }))
    .max(10_000)
    .default([]),
});

const Nodes = z.object({
  known: z
    .array(Node)
    .max(1000)
    .refine(
      (nodes) =>
        new Set(nodes.map(({ alias }) => alias.toLowerCase())).size === nodes.length &&
        new Set(nodes.map(({ id }) => id)).size === nodes.length,
      'Each node needs an alias and an ID of its own',
    )
    .default([]),
  /** The window stops a node's search past this many; 0 never does. */
  maxMatches: z.int().min(0).max(1_000_000).default(100),
  parallelRetrievals: z.int().min(1).max(100).default(4),
  /** Whether a retrieval that ends in a warning marks its study. */
  warningMarksStudy: z.boolean().default(true),
  /** The titles by which documents can be sought. */
  documentTitles: z
    .array(
      z.object({
        value: z.string().min(1).max(16),
        scheme: z.string().min(1).max(16),
        meaning: z.string().min(1).max(64),
      }),
    )
    .max(500)
    .default([
      { value: '18748-4', scheme: 'LN', meaning: 'Diagnostic Imaging Report' },
      { value: '126000', scheme: 'DCM', meaning: 'Imaging Measurement Report' },
      { value: '113701', scheme: 'DCM', meaning: 'X-Ray Radiation Dose Report' },
      { value: '111036', scheme: 'DCM', meaning: 'Mammography CAD Report' },
      { value: '113000', scheme: 'DCM', meaning: 'Of Interest' },
    ]),
});

export const PatientField = z.enum(['PatientName', 'PatientID', 'PatientBirthDate', 'PatientSex']);
export type PatientField = z.infer<typeof PatientField>;

const Intake = z.object({
  validation: z.enum(['off', 'identity', 'strict', 'repair']).default('identity'),
  repairDefaults: z.record(z.string().max(64), z.string().max(64)).default({ Modality: 'OT' }),
  duplicateInstance: z.enum(['compare', 'replace', 'ignore', 'refuse']).default('compare'),
  instanceElsewhere: z.enum(['hold', 'keep-both', 'refuse']).default('hold'),
  seriesElsewhere: z.enum(['hold', 'new-uid']).default('hold'),
  patientMismatch: z.enum(['hold', 'refuse', 'adopt']).default('hold'),
  patientFields: z
    .array(PatientField)
    .refine((fields) => fields.length === 3 && new Set(fields).size === 3, 'Choose three different fields')
    .default(['PatientName', 'PatientID', 'PatientBirthDate']),
  /** Uncompressed images that arrive over the network are kept as received, or in this lossless syntax. */
  compression: z.enum(['none', 'rle', 'jpeg-lossless', 'jpeg-2000']).default('none'),
  attributeChanges: z.enum(['confirm', 'automatic']).default('confirm'),
  demographicUpdatesFrom: z.array(AeTitle).max(1000).default([]),
});

const Storage = z.object({
  reserveMegabytes: z.int().min(0).max(1e9).default(500),
  binDays: z.int().min(1).max(3650).default(7),
});

const Log = z.object({ level: z.enum(['error', 'warn', 'info', 'debug']).default('info') });

const shortText = (length: number): z.ZodDefault<z.ZodString> => textLine(length).default('');

/** Named in the objects that the reader saves. */
const Reader = z.object({
  /** `Family, Given` or `Family^Given`. Empty stands for the system's user name. */
  name: shortText(64),
  role: shortText(32),
  institution: shortText(64),
  /** The user's own titles for key images, latest first. */
  keyTitles: z.array(z.string().trim().min(1).max(64)).max(50).default([]),
  voiceEncoding: z.enum(['MB', 'AB', 'UB', 'SS']).default('MB'),
});

const Worklist = z.object({ savedSearches: z.array(SavedSearch).max(100).default([]) });

/** The readers' own. They are offered before the stock ones. */
const Reports = z.object({
  templates: z.array(ReportTemplate).max(1000).default([]),
  macros: z.array(Macro).max(2000).default([]),
});

/** From a wall display to the finest laptop's. */
export const PixelsPerMm = z.number().min(1).max(20);

const Viewer = z.object({
  /** The reader's own hanging protocols. The first that fits a study is used. */
  protocols: z.array(Protocol).max(500).default([]),
  monitors: z
    .array(z.object({ name: z.string().max(128), pixelsPerMm: PixelsPerMm }))
    .max(100)
    .default([]),
  presets: z.array(OwnPreset).max(200).default([]),
  /** What stands at the top right of each modality's images, where that is not the usual. */
  cornerText: z
    .array(z.object({ modality: z.string().max(16), items: z.array(z.enum(cornerItemNames)).max(50) }))
    .max(100)
    .default([]),
  /** What draws images. `gpu` also accepts WebGL in software. */
  backEnd: z.enum(['automatic', 'gpu', 'cpu']).default('automatic'),
});

/** The rules by which a stack counts as a volume. */
const Volume = z.object({
  modalities: z.array(z.string().min(1).max(16)).min(1).max(64).default(['CT', 'MR', 'PT', 'NM', 'XA']),
  leastSlices: z.int().min(2).max(1000).default(5),
  /** In per cent. */
  spacingTolerance: z.number().min(0).max(100).default(10),
  unevenSpacing: z.enum(['interpolate', 'refuse']).default('interpolate'),
  /** For one volume's voxels. 0 takes the window's share of memory, up to 2 GB. */
  memoryMegabytes: z.int().min(0).max(8192).default(0),
});

export const MAX_KEYS_PER_COMMAND = 8;

const Keys = z.object({
  /** Chords such as `Ctrl+Shift+O`, by command. A command that is not named keeps its own. */
  bindings: z
    .record(
      z.string().regex(/^[a-z][\w-]{0,63}$/i),
      z.array(z.string().min(1).max(40)).max(MAX_KEYS_PER_COMMAND),
    )
    .default({}),
});

const Drag = z.enum(['tool', 'window', 'pan', 'zoom', 'scroll', 'magnify', 'cursor', 'none']);
const Wheel = z.enum(['scroll', 'zoom', 'none']);
const Click = z.enum(['menu', 'fill', 'fit', 'reset', 'cine', 'none']);
const Mouse = z.object({
  left: Drag.default('tool'),
  middle: Drag.default('pan'),
  right: Drag.default('zoom'),
  wheel: Wheel.default('scroll'),
  ctrlWheel: Wheel.default('zoom'),
  rightClick: Click.default('menu'),
  doubleClick: Click.default('fill'),
});

export const Settings = z.object({
  station: Station.prefault({}),
  network: Network.prefault({}),
  nodes: Nodes.prefault({}),
  intake: Intake.prefault({}),
  storage: Storage.prefault({}),
  log: Log.prefault({}),
  reader: Reader.prefault({}),
  worklist: Worklist.prefault({}),
  reports: Reports.prefault({}),
  keys: Keys.prefault({}),
  mouse: Mouse.prefault({}),
  viewer: Viewer.prefault({}),
  volume: Volume.prefault({}),
  deidentify: DeidentifySettings.prefault({}),
  exams: ExamSettings.prefault({}),
  print: PrintSettings.prefault({}),
  media: MediaSettings.prefault({}),
  rules: RuleSettings.prefault({}),
  hl7: Hl7Settings.prefault({}),
  orders: OrderSettings.prefault({}),
  users: UserSettings.prefault({}),
  audit: AuditSettings.prefault({}),
  browser: BrowserSettings.prefault({}),
  backup: BackupSettings.prefault({}),
});
export type Settings = z.infer<typeof Settings>;

/** A setting's name, such as `station.port`. */
export type SettingKey = { [S in keyof Settings]: `${S}.${keyof Settings[S] & string}` }[keyof Settings];

export const defaultSettings = (): Settings => Settings.parse({});
