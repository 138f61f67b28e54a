import { z } from 'zod';
import { FilePath, Host, Port, textLine } from './names';

/** Each role may do all that those before it may. */
export const Role = z.enum(['referrer', 'reader', 'technologist', 'administrator']);
export type Role = z.infer<typeof Role>;

export const UserName = z
  .string()
  .trim()
  .normalize('NFKC')
  .toLowerCase()
  .regex(/^[\p{L}\p{N}][\p{L}\p{M}\p{N}._@-]{0,63}$/u, 'A user name is 1 to 64 letters, digits and . _ @ -');

export const MAX_PASSWORD_LENGTH = 1024;
export const Password = z.string().min(8, 'A password needs at least 8 characters').max(MAX_PASSWORD_LENGTH);

export const Account = z.object({
  name: UserName,
  /** In DICOM's form, `Family^Given`. It is written into what the user saves. */
  fullName: textLine(64).default(''),
  role: Role,
});
export type Account = z.infer<typeof Account>;

export const TokenName = textLine(64).min(1, 'A token needs a name');

/** A token lets a program act as `user`. */
export const NewToken = z.object({ name: TokenName, user: UserName });
export type NewToken = z.infer<typeof NewToken>;

export interface TokenRecord extends NewToken {
  madeAt: number;
  /** To the minute. */
  usedAt: number | null;
}

export interface Standing {
  /** Whether one must sign in, which is so once there is an account. */
  accounts: boolean;
  account: Account | null;
}

export interface OwnStanding extends Standing {
  /** Names what a page keeps for this user. One who is removed and added again gets another. */
  userKey?: string;
}

/** The owner of drafts and settings while there are no accounts. What it has afterwards is common to all. */
export const STATION = '';

/** Unsaved work on a study whose author has no account. */
export interface LeftWork {
  owner: string;
  /** The user name that they had, or empty for work from before there were accounts. */
  name: string;
  hasReport: boolean;
}

export const AuditAction = z.enum([
  'viewed',
  'previewed',
  'preloaded',
  'exported',
  'printed',
  'added',
  'changed',
  'deleted',
  'settings',
  'accounts',
  'access',
]);
export type AuditAction = z.infer<typeof AuditAction>;

/** One act, on one study if it concerns any. The study is as it was then, and is named without its patient's name. */
export interface AuditEntry {
  id: number;
  at: number;
  user: string;
  via: string;
  /** Of a browser. */
  address: string;
  action: AuditAction;
  detail: string;
  studyUid: string;
  patientId: string;
  accession: string;
  studyDate: string;
  modalities: string;
}

export const MAX_AUDIT_ROWS = 100_000;

export const AuditQuery = z.object({
  /** Part of a user name, patient ID, accession number, study UID or detail. */
  text: z.string().trim().max(256).default(''),
  action: AuditAction.optional(),
  /** Milliseconds since 1970. */
  from: z.number().default(0),
  until: z.number().default(Number.MAX_SAFE_INTEGER),
  limit: z.int().min(1).max(MAX_AUDIT_ROWS).default(200),
});
export type AuditQuery = z.infer<typeof AuditQuery>;

export const UserSettings = z.object({
  /** Signs out a window or browser that nobody touches. 0 never does. */
  idleMinutes: z.number().min(0).max(10_080).default(30),
});

/** Kept as a browser states it, so that the two can be compared as text. */
const WebOrigin = z
  .string()
  .trim()
  .max(300)
  .refine(
    (text) => /^https?:\/\/[^\s*@/?#\\]+\/?$/i.test(text) && URL.canParse(text),
    'An origin is a scheme, host and port with no path or wildcard, such as https://ohif.example:3000',
  )
  .overwrite((text) => URL.parse(text)?.origin ?? text);

/** The syslog collector that gets the audit trail. */
export const AuditSettings = z.object({
  enabled: z.boolean().default(false),
  host: z.union([z.literal(''), Host]).default(''),
  port: Port.default(6514),
  /** Empty stands for the system's authorities. */
  trustedFile: FilePath.default(''),
  /** The name in the collector's certificate, if that is not its host. */
  certificateName: textLine(253).default(''),
  /** Whether the station's certificate is shown to the collector. */
  showCertificate: z.boolean().default(false),
});

export const BrowserSettings = z.object({
  enabled: z.boolean().default(false),
  host: Host.default('127.0.0.1'),
  port: Port.default(8104),
  /** For loopback too. Any other address always has it. */
  tls: z.boolean().default(false),
  /** The only folder that a browser may write images, ZIPs and folders into. */
  exportFolder: FilePath.default(''),
  /** Serves DICOMweb on the same port, with or without the page. */
  dicomweb: z.boolean().default(false),
  /** The web pages that may call it. */
  dicomwebOrigins: z.array(WebOrigin).max(100).default([]),
});

/** Who asks. The transport states it; a request cannot claim it. */
export interface Caller {
  /** A `rule` acts by itself, and a `node` calls over DICOM. Their names stand for the user's. */
  via: 'window' | 'command-line' | 'browser' | 'rule' | 'node';
  /** The account that is signed in, or else the system's login. */
  user: string;
  /** Of a browser. */
  address?: string;
}
