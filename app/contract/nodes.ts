import { z } from 'zod';
import { isKnownCharacterSet } from '../dicom/decode-text';
import { ProfileName, AeTitle, FilePath, Host, isLoopback, Port, seconds, Uid } from './names';

/** A node's ID or alias, or `AET@HOST:PORT` for a peer that is not among the nodes. */
export const NodeRef = z.string().trim().min(1).max(300);

const OptionalTitle = z
  .union([z.literal(''), AeTitle], 'An AE title is at most 16 ASCII characters')
  .default('');
const WebAddress = z
  .string()
  .trim()
  .max(2048)
  .regex(/^$|^https?:\/\/[^\s/@?#]+(\/\S*)?$/i, 'Give an http:// or https:// address, without a user name')
  .default('');
const OneLine = z
  .string()
  .trim()
  .regex(/^\P{Cc}{0,1024}$/u, 'Give one line of at most 1024 characters')
  .default('');
/** 0 follows the station's setting. */
const ownSeconds = z.number().min(0).max(86_400).default(0);

/** How a node or a printer is called over TLS. */
export const tlsFields = {
  /** For DIMSE only. A DICOMweb node uses TLS if its URL is `https:`. */
  tls: z.boolean().default(false),
  /** PEM certificates to trust in place of the system's. */
  trustedFile: FilePath.default(''),
  /** The name in its certificate, where that is not its host. */
  certificateName: z.union([z.literal(''), Host], 'Give a host name').default(''),
  /** Our PEM certificate and key, for a peer that asks for them. */
  certificateFile: FilePath.default(''),
  keyFile: FilePath.default(''),
};

export const NodeFields = z.object({
  /** Never changes, so that jobs and records outlast a new alias. */
  id: z.string().min(1).max(64),
  alias: z
    .string()
    .trim()
    .regex(/^[^@\p{Cc}]{1,64}$/u, 'A name is 1 to 64 characters, without @'),
  protocol: z.enum(['dimse', 'dicomweb']).default('dimse'),
  aeTitle: OptionalTitle,
  host: z.union([z.literal(''), Host], 'Give an IP address or a host name').default(''),
  port: Port.default(104),
  /** The DICOMweb root. */
  url: WebAddress,

  /** With a profile, it gets only de-identified copies, and is told nothing else of any patient. */
  deidentify: ProfileName,

  /** What Viewbox asks of it. */
  services: z
    .array(z.enum(['query', 'retrieve', 'send', 'worklist', 'mpps', 'reports', 'study-management']))
    .max(7)
    .default(['query', 'retrieve', 'send']),
  /** Whether it may query this station, retrieve from it and ask it for commitment. */
  mayQuery: z.boolean().default(true),
  /** Our title towards it. Empty stands for the station's, or for `callingTitle`. */
  callingTitle: OptionalTitle,
  queryCallingTitle: OptionalTitle,
  retrieveCallingTitle: OptionalTitle,
  sendCallingTitle: OptionalTitle,
  commitCallingTitle: OptionalTitle,

  /** `auto` is study root, unless the level or the peer calls for another. */
  model: z.enum(['auto', 'study', 'patient', 'patient-study']).default('auto'),
  relational: z.boolean().default(false),
  /** A DICOMweb node uses WADO-RS for anything but `wado-uri`. */
  retrieveBy: z.enum(['move', 'get', 'wado-uri']).default('move'),
  reuseAssociation: z.boolean().default(true),
  /** For text that it does not declare, and for ours where that fits. */
  characterSet: z.string().trim().min(1).max(128).default('ISO_IR 100'),
  /** Whether even a query in plain ASCII carries SpecificCharacterSet. */
  declareCharacterSet: z.boolean().default(true),

  /** The storage classes that may be sent to it. None listed allows all. */
  sopClasses: z.array(Uid).max(1000).default([]),
  /** In order of preference, for sending and receiving. None listed keeps the stock order. */
  transferSyntaxes: z.array(Uid).max(64).default([]),
  sendAs: z.enum(['stored', 'implicit', 'rgb-uncompressed']).default('stored'),
  warningsThatFail: z
    .array(z.enum(['B000', 'B006', 'B007']))
    .max(3)
    .default([]),
  afterFailedObject: z.enum(['continue', 'stop']).default('continue'),
  /** Whether states, key images and reports go back at once to a study that came from it. */
  returnAutomatically: z.boolean().default(false),
  /** Whether it is sent an attribute-change object for each correction, and its own may apply automatically. */
  attributeChanges: z.boolean().default(false),

  commitAfterSend: z.boolean().default(false),
  /** The ID of the node that commits for it. Empty stands for itself. */
  commitNode: z.string().max(64).default(''),
  /** How long the request's association stays open for the report. */
  commitWait: z.number().min(0).max(86_400).default(20),

  sendAttempts: z.int().min(1).max(1000).default(5),
  /** After the first attempt. */
  retrieveRetries: z.int().min(0).max(1000).default(3),
  retryDelay: seconds(60),
  /** 0 follows the station's setting. */
  maxPduLength: z
    .union([z.literal(0), z.int().min(4096).max(16_777_216)], 'Give 0, or 4096 to 16777216')
    .default(0),
  connectTimeout: ownSeconds,
  replyTimeout: ownSeconds,

  ...tlsFields,

  /** The password, token, client secret or key is kept apart from the settings. */
  credentials: z.enum(['none', 'basic', 'bearer', 'client-credentials', 'service-account']).default('none'),
  user: z
    .string()
    .regex(/^[^:\p{Cc}]{0,256}$/u, 'A user name may not hold a colon')
    .default(''),
  /** For OAuth 2. A service account's key names its own server and client. */
  tokenUrl: WebAddress,
  clientId: OneLine,
  scope: OneLine,
  audience: OneLine,
  /** Whether credentials may go to an `http:` address on another machine. */
  unencryptedCredentials: z.boolean().default(false),
  /** Empty follows the system. */
  proxy: z
    .string()
    .trim()
    .max(300)
    .regex(
      /^$|^none$|^https?:\/\/[^\s/@?#]+\/?$/,
      'Give an address such as http://proxy:3128, without a user name, or "none"',
    )
    .default(''),
  wadoUrl: WebAddress,
  wadoContentType: z.enum(['application/dicom', 'image/jpeg', 'image/png']).default('application/dicom'),
  /** Empty leaves the choice to the server. */
  wadoTransferSyntax: z.union([z.literal(''), Uid], 'Give a transfer syntax UID').default(''),
  wadoExtension: z.boolean().default(false),
});
type NodeFields = z.infer<typeof NodeFields>;

function requireAddress(node: Omit<NodeFields, 'id'>, context: z.RefinementCtx): void {
  const need = (field: keyof typeof node, message: string): void => {
    if (!node[field]) context.addIssue({ code: 'custom', path: [field], message });
  };
  if (node.protocol === 'dicomweb') need('url', 'Give the address of the DICOMweb server');
  else {
    need('aeTitle', 'Give its AE title');
    need('host', 'Give its IP address or host name');
    need('port', 'A port is a number from 1 to 65535');
  }
  if (node.retrieveBy === 'wado-uri') need('wadoUrl', 'Give the WADO-URI address');
  if (node.credentials === 'client-credentials') {
    need('tokenUrl', 'Give the address that issues its tokens');
    need('clientId', 'Give the client ID');
  }
  if (node.certificateFile) need('keyFile', 'A certificate needs its key');
  if (node.keyFile) need('certificateFile', 'A key needs its certificate');
}

/** A node with a de-identification profile may only be sent to, since every other service names patients. */
function withoutIdentities<T extends Omit<NodeFields, 'id'>>(node: T): T {
  if (!node.deidentify) return node;
  const services = node.services.filter((service) => service === 'send');
  return { ...node, services, mayQuery: false, attributeChanges: false, returnAutomatically: false };
}

/** A peer that this station knows. */
export const Node = NodeFields.superRefine(requireAddress).overwrite(withoutIdentities);
export type Node = z.infer<typeof Node>;

/** A node in a form. One that is new has no ID. */
export const NodeDraft = NodeFields.partial({ id: true })
  .superRefine(requireAddress)
  .overwrite(withoutIdentities)
  .refine(({ characterSet }) => isKnownCharacterSet(characterSet), {
    path: ['characterSet'],
    message: 'Give a DICOM character set, such as ISO_IR 100 or ISO_IR 192',
  });
export type NodeDraft = z.infer<typeof NodeDraft>;

/** One step of a node's test. */
export interface NodeCheck {
  name:
    | 'connection'
    | 'query'
    | 'retrieve'
    | 'send'
    | 'commitment'
    | 'worklist'
    | 'mpps'
    | 'reports'
    | 'study-management';
  outcome: 'passed' | 'failed' | 'unknown';
  /** Whole sentences: what happened, and what to try. */
  message: string;
}

export const QueryLevel = z.enum(['patient', 'study', 'series', 'instance']);
export type QueryLevel = z.infer<typeof QueryLevel>;

/** Values by keyword, in DICOM's own form. `A.B` is B within sequence A. An empty value only asks for it. */
export const QueryKeys = z.record(z.string().max(256), z.string().max(65_536));

/** Whether what is sent to a web address can be read on the network. */
export const isUnencrypted = (url: { protocol: string; hostname: string } | null): boolean =>
  url?.protocol === 'http:' && !isLoopback(url.hostname);

export const addressOf = (node: Pick<Node, 'protocol' | 'url' | 'aeTitle' | 'host' | 'port'>): string =>
  node.protocol === 'dicomweb'
    ? node.url
    : `${node.aeTitle}@${node.host.includes(':') ? `[${node.host}]` : node.host}:${node.port}`;
