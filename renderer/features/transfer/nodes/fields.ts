import type { Profile } from '#app/contract/deidentify/profiles';
import { isUnencrypted, type Node } from '#app/contract/nodes';
import { characterSetNames } from '#app/dicom/character-sets';
import { storageClasses } from '#app/dicom/sop-classes';
import { transferSyntaxes } from '#app/dicom/transfer-syntaxes';
import { choice, file, flag, number, text, ticks, type Control } from '../../../ui/settings/control';
import { profileChoice } from '../../deidentify';

/** A node as it is being typed, so not yet a valid one. */
export type Draft = Omit<Node, 'id'> & { id?: string };

export interface NodeField {
  name: Exclude<keyof Node, 'id'>;
  label: string;
  help?: string;
  control: Control | ((draft: Draft, known: Node[], profiles: Profile[]) => Control);
  /** Left out, it always applies. */
  when?(draft: Draft): boolean;
}

const dimse = ({ protocol }: Draft): boolean => protocol === 'dimse';
const web = (draft: Draft): boolean => !dimse(draft);
const identified = ({ deidentify }: Draft): boolean => deidentify === '';
const wado = ({ wadoUrl }: Draft): boolean => wadoUrl !== '';
const http = (draft: Draft): boolean => web(draft) || wado(draft);
const client = (draft: Draft): boolean => http(draft) && draft.credentials === 'client-credentials';
const encrypted = (draft: Draft): boolean => draft.tls || http(draft);
const exposesSecret = (draft: Draft): boolean =>
  needsSecret(draft) &&
  [web(draft) ? draft.url : '', draft.wadoUrl, client(draft) ? draft.tokenUrl : ''].some((address) =>
    isUnencrypted(URL.parse(address)),
  );
const named = (list: readonly { uid: string; name: string }[]): Record<string, string> =>
  Object.fromEntries(list.map(({ uid, name }) => [uid, name]));
const STATION = '0 follows the station’s setting.';

export const mainFields: NodeField[] = [
  { name: 'alias', label: 'Name', control: text },
  { name: 'protocol', label: 'Kind', control: choice({ dimse: 'DICOM', dicomweb: 'DICOMweb' }) },
  { name: 'aeTitle', label: 'AE title', control: text, when: dimse },
  { name: 'host', label: 'Host', help: 'Its IP address or host name.', control: text, when: dimse },
  { name: 'port', label: 'Port', control: number(), when: dimse },
  { name: 'url', label: 'Address', help: 'Such as https://pacs.example/dicom-web', control: text, when: web },
  {
    name: 'retrieveBy',
    label: 'Retrieve by',
    control: (draft) =>
      choice(
        dimse(draft)
          ? {
              move: 'C-MOVE: it must know this station',
              get: 'C-GET: it need not call back',
              'wado-uri': 'WADO-URI',
            }
          : { [draft.retrieveBy === 'get' ? 'get' : 'move']: 'WADO-RS', 'wado-uri': 'WADO-URI' },
      ),
  },
  {
    name: 'credentials',
    label: 'Sign in',
    control: choice({
      none: 'Not needed',
      basic: 'With a user name and password',
      bearer: 'With a token',
      'client-credentials': 'OAuth 2: client ID and secret',
      'service-account': 'OAuth 2: service account key',
    }),
    when: http,
  },
  {
    name: 'user',
    label: 'User name',
    control: text,
    when: (draft) => http(draft) && draft.credentials === 'basic',
  },
  {
    name: 'tokenUrl',
    label: 'Token address',
    help: 'Where its tokens are issued.',
    control: text,
    when: client,
  },
  { name: 'clientId', label: 'Client ID', control: text, when: client },
  {
    name: 'scope',
    label: 'Scope',
    help: 'For Azure, https://dicom.healthcareapis.azure.com/.default. For Google, leave it empty.',
    control: text,
    when: (draft) => client(draft) || (http(draft) && draft.credentials === 'service-account'),
  },
  {
    name: 'audience',
    label: 'Audience',
    help: 'Only if its token server asks for one.',
    control: text,
    when: client,
  },
  {
    name: 'unencryptedCredentials',
    label: 'Send the password or token unencrypted',
    help: 'Over http:, anyone on the network can read it. Without this tick, Viewbox needs an https: address.',
    control: flag,
    when: exposesSecret,
  },
];

/** Shown after the secret. */
export const lastFields: NodeField[] = [
  {
    name: 'deidentify',
    label: 'De-identify all that it gets',
    help: 'It can then only be sent to. Images that may show the patient’s name are withheld.',
    control: (_draft, _known, profiles) => profileChoice(profiles),
  },
];

export const needsSecret = (draft: Draft): boolean => http(draft) && draft.credentials !== 'none';

export const foldedFields: Record<string, NodeField[]> = {
  'Use and searching': [
    {
      name: 'services',
      label: 'Use it to',
      control: ticks({
        query: 'Search',
        retrieve: 'Retrieve',
        send: 'Send',
        worklist: 'Get the modality worklist',
        mpps: 'Report exams (MPPS)',
        reports: 'Ask for reports',
        'study-management': 'Exchange study status',
      }),
      when: identified,
    },
    {
      name: 'mayQuery',
      label: 'It may search this station and retrieve from it',
      control: flag,
      when: (draft) => dimse(draft) && identified(draft),
    },
    {
      name: 'model',
      label: 'Query model',
      control: choice({
        auto: 'Automatic',
        study: 'Study root',
        patient: 'Patient root',
        'patient-study': 'Patient/study only',
      }),
      when: dimse,
    },
    { name: 'relational', label: 'Ask for relational queries', control: flag, when: dimse },
    {
      name: 'reuseAssociation',
      label: 'Retrieve several studies on one connection',
      control: flag,
      when: dimse,
    },
    {
      name: 'characterSet',
      label: 'Character set',
      help: 'For text that it does not declare, and for ours where that fits.',
      control: ({ characterSet }) => choice({ [characterSet]: characterSet, ...characterSetNames }),
      when: dimse,
    },
    {
      name: 'declareCharacterSet',
      label: 'Declare the character set in every query',
      control: flag,
      when: dimse,
    },
  ],
  'Sending and commitment': [
    {
      name: 'returnAutomatically',
      label: 'Send new states, key images and reports back at once',
      help: 'For studies that came from this node.',
      control: flag,
      when: identified,
    },
    {
      name: 'attributeChanges',
      label: 'Exchange attribute changes',
      help: 'It is told of each correction made here. Its own corrections may be applied automatically.',
      control: flag,
      when: identified,
    },
    { name: 'commitAfterSend', label: 'Ask for storage commitment after sending', control: flag },
    {
      name: 'commitNode',
      label: 'Ask for it at',
      control: ({ id }, known) =>
        choice({
          '': 'This node',
          ...Object.fromEntries(
            known.filter((node) => node.id !== id && dimse(node)).map((node) => [node.id, node.alias]),
          ),
        }),
    },
    {
      name: 'commitWait',
      label: 'Hold the line for its answer',
      help: 'A later answer is still taken.',
      control: number('s'),
    },
    {
      name: 'sendAs',
      label: 'Send images',
      control: (draft) =>
        choice({
          stored: 'As they are stored',
          implicit: dimse(draft) ? 'As implicit little endian only' : 'Uncompressed',
          'rgb-uncompressed': 'As stored, but colour uncompressed',
        }),
    },
    {
      name: 'transferSyntaxes',
      label: 'Transfer syntaxes',
      help: 'In order of preference.',
      control: { kind: 'picks', options: named(transferSyntaxes), none: 'The usual order' },
    },
    {
      name: 'sopClasses',
      label: 'Kinds of object that it takes',
      control: { kind: 'picks', options: named(storageClasses), none: 'All' },
    },
    {
      name: 'warningsThatFail',
      label: 'Count as a failure',
      control: ticks({
        B000: 'It changed values',
        B006: 'It dropped elements',
        B007: 'The object does not fit its class',
      }),
    },
    {
      name: 'afterFailedObject',
      label: 'When an object fails',
      control: choice({ continue: 'Send the rest', stop: 'Stop' }),
    },
  ],
  Encryption: [
    { name: 'tls', label: 'Use TLS', control: flag, when: dimse },
    {
      name: 'trustedFile',
      label: 'Certificates to trust',
      help: 'A PEM file. If empty, the system’s are trusted.',
      control: file,
      when: encrypted,
    },
    {
      name: 'certificateName',
      label: 'Name in its certificate',
      help: 'Where that is not its host.',
      control: text,
      when: encrypted,
    },
    {
      name: 'certificateFile',
      label: 'Our certificate',
      help: 'If it asks for one.',
      control: file,
      when: encrypted,
    },
    { name: 'keyFile', label: 'Our private key', control: file, when: encrypted },
  ],
  Proxy: [
    {
      name: 'proxy',
      label: 'Proxy address',
      help: 'If empty, the system’s is used. Give “none” to connect directly.',
      control: text,
      when: http,
    },
    {
      name: 'unencryptedCredentials',
      label: 'Send the password or token unencrypted',
      help: 'Needed for the password of an http: proxy, which anyone on the network can then read.',
      control: flag,
      // Otherwise it stands beside the credentials.
      when: (draft) => http(draft) && !exposesSecret(draft),
    },
  ],
  'WADO-URI': [
    {
      name: 'wadoUrl',
      label: 'WADO-URI address',
      help: 'With one, the worklist previews images without retrieving them.',
      control: text,
    },
    {
      name: 'wadoContentType',
      label: 'Ask for',
      control: choice({
        'application/dicom': 'DICOM',
        'image/jpeg': 'JPEG pictures',
        'image/png': 'PNG pictures',
      }),
      when: wado,
    },
    {
      name: 'wadoTransferSyntax',
      label: 'Transfer syntax',
      control: choice({ '': 'The server’s choice', ...named(transferSyntaxes) }),
      when: wado,
    },
    {
      name: 'wadoExtension',
      label: 'Ask for originals, as header and image parts',
      control: flag,
      when: wado,
    },
  ],
  'Retries and limits': [
    { name: 'sendAttempts', label: 'Attempts to send', control: number() },
    { name: 'retrieveRetries', label: 'Further attempts to retrieve', control: number() },
    { name: 'retryDelay', label: 'Time between attempts', control: number('s') },
    { name: 'connectTimeout', label: 'Wait to connect', help: STATION, control: number('s') },
    { name: 'replyTimeout', label: 'Wait for a reply', help: STATION, control: number('s') },
    {
      name: 'maxPduLength',
      label: 'Largest packet (PDU)',
      help: STATION,
      control: number('bytes'),
      when: dimse,
    },
  ],
  'Our titles towards it': [
    {
      name: 'callingTitle',
      label: 'Call it as',
      help: 'If empty, the station’s AE title is used.',
      control: text,
      when: dimse,
    },
    { name: 'queryCallingTitle', label: 'When searching', control: text, when: dimse },
    { name: 'retrieveCallingTitle', label: 'When retrieving', control: text, when: dimse },
    { name: 'sendCallingTitle', label: 'When sending', control: text, when: dimse },
    { name: 'commitCallingTitle', label: 'When asking for commitment', control: text, when: dimse },
  ],
};
