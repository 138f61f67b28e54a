import { LABEL_FIELDS } from '#app/contract/media';
import type { SettingKey } from '#app/contract/settings';
import { dragLabels, wheelLabels } from '../commands/mouse-labels';
import { choice, file, flag, number, text, ticks, tlsModes, words, type Control } from './control';

export interface Field {
  key: SettingKey;
  label: string;
  help?: string;
  control: Control;
}

const HOLD = 'Hold it for a decision';

export const sections: { title: string; fields: Field[] }[] = [
  {
    title: 'Station',
    fields: [
      {
        key: 'station.aeTitle',
        label: 'AE title',
        help: 'The name by which senders call this station.',
        control: text,
      },
      {
        key: 'station.host',
        label: 'Accept studies from',
        help: 'Anyone who can reach the port may send. Without TLS the link is not encrypted.',
        control: { kind: 'host' },
      },
      {
        key: 'station.port',
        label: 'Port',
        help: "DICOM's ports are 11112 and 104. The latter needs an administrator's rights on Linux.",
        control: number(),
      },
      {
        key: 'network.calledTitle',
        label: 'Answer to',
        control: choice({ own: 'Its own AE title', any: 'Any AE title' }),
      },
    ],
  },
  {
    title: 'Nodes',
    fields: [
      {
        key: 'nodes.maxMatches',
        label: 'Most matches from a node',
        help: 'A search stops there and says so. 0 sets no limit.',
        control: number('studies'),
      },
      { key: 'nodes.parallelRetrievals', label: 'Retrievals at once', control: number() },
      {
        key: 'nodes.warningMarksStudy',
        label: 'Mark a study whose retrieval ends in a warning',
        control: flag,
      },
      {
        key: 'nodes.documentTitles',
        label: 'Document titles',
        help: 'The titles by which the worklist can seek reports and key images.',
        control: {
          kind: 'rows',
          headings: ['Code', 'Scheme', 'Title'],
          fields: ['value', 'scheme', 'meaning'],
        },
      },
    ],
  },
  { title: 'Printers', fields: [] },
  {
    title: 'Reader',
    fields: [
      {
        key: 'reader.name',
        label: 'Your name',
        help: 'Written into the states, key images and reports that you save, as Family^Given. If empty, your login is used.',
        control: text,
      },
      { key: 'reader.role', label: 'Your role', help: 'Such as Radiologist.', control: text },
      { key: 'reader.institution', label: 'Institution', control: text },
      {
        key: 'reader.voiceEncoding',
        label: 'Voice comments',
        control: choice({
          MB: 'Telephone quality, µ-law',
          AB: 'Telephone quality, A-law',
          UB: 'Telephone quality, linear',
          SS: 'High quality, 16 bits',
        }),
      },
    ],
  },
  {
    title: 'Mouse and keys',
    fields: [
      { key: 'mouse.left', label: 'Left drag', control: choice(dragLabels) },
      { key: 'mouse.middle', label: 'Middle drag', control: choice(dragLabels) },
      {
        key: 'mouse.right',
        label: 'Right drag',
        help: 'A right click always opens the menu.',
        control: choice(dragLabels),
      },
      { key: 'mouse.wheel', label: 'Wheel', control: choice(wheelLabels) },
      { key: 'mouse.ctrlWheel', label: 'Ctrl+wheel', control: choice(wheelLabels) },
    ],
  },
  {
    title: 'Incoming objects',
    fields: [
      {
        key: 'intake.validation',
        label: 'Validation',
        control: choice({
          off: 'Accept anything readable',
          identity: 'Require the identifying UIDs',
          strict: 'Require mandatory attributes',
          repair: 'Repair what can be repaired',
        }),
      },
      {
        key: 'intake.repairDefaults',
        label: 'Values for repairs',
        help: 'Used in place of a missing or over-long mandatory value.',
        control: { kind: 'rows', headings: ['DICOM keyword', 'Value'] },
      },
      {
        key: 'intake.duplicateInstance',
        label: 'An object that comes again',
        control: choice({
          compare: 'Ignore it if it is the same, else hold it',
          replace: 'Replace the stored one',
          ignore: 'Ignore it, unless its patient differs',
          refuse: 'Refuse it',
        }),
      },
      {
        key: 'intake.instanceElsewhere',
        label: 'An object known in another series',
        control: choice({ hold: HOLD, 'keep-both': 'Keep both, under a new UID', refuse: 'Refuse it' }),
      },
      {
        key: 'intake.seriesElsewhere',
        label: 'A series known in another study',
        control: choice({ hold: HOLD, 'new-uid': 'Keep it, under a new UID' }),
      },
      {
        key: 'intake.patientMismatch',
        label: 'A study known under another patient',
        control: choice({
          hold: HOLD,
          refuse: 'Refuse it and end the transfer',
          adopt: 'Give the study the newest details',
        }),
      },
      {
        key: 'intake.patientFields',
        label: 'Compare patients by',
        help: 'Letter case, padding and empty values make no difference.',
        control: { kind: 'patient-fields' },
      },
      {
        key: 'intake.demographicUpdatesFrom',
        label: 'Senders that may correct patients',
        help: 'AE titles, with commas between. An object that they send again with the same patient ID updates its study.',
        control: words,
      },
      {
        key: 'intake.attributeChanges',
        label: 'Attribute changes from other nodes',
        help: 'Only a node that is set to exchange them is ever followed automatically.',
        control: choice({ confirm: 'Apply after confirmation', automatic: 'Apply automatically' }),
      },
      {
        key: 'intake.compression',
        label: 'Uncompressed images from the network',
        help: 'Every choice is lossless.',
        control: choice({
          none: 'Keep them as they came',
          rle: 'Compress as RLE',
          'jpeg-lossless': 'Compress as JPEG lossless',
          'jpeg-2000': 'Compress as JPEG 2000',
        }),
      },
    ],
  },
  {
    title: 'Storage',
    fields: [
      {
        key: 'storage.reserveMegabytes',
        label: 'Disk space to keep free',
        help: 'Below this, new objects are refused.',
        control: number('MB'),
      },
      { key: 'storage.binDays', label: 'Keep the bin for', control: number('days') },
    ],
  },
  {
    title: 'Discs',
    fields: [
      { key: 'media.cdMegabytes', label: 'A CD holds', control: number('MB') },
      { key: 'media.dvdMegabytes', label: 'A DVD holds', control: number('MB') },
      {
        key: 'media.syntax',
        label: 'Compressed images',
        control: choice({ explicit: 'Decompress them', stored: 'Write them as stored' }),
      },
      {
        key: 'media.sourceAeTitle',
        label: 'AE title in the files',
        help: 'Empty stands for the station’s.',
        control: text,
      },
      {
        key: 'media.extras',
        label: 'Add to each disc',
        control: ticks({ viewer: 'A viewer', reports: 'The reports' }),
      },
      {
        key: 'media.labelTemplate',
        label: 'Label',
        help: `The first line is the heading. Fields: ${Object.values(LABEL_FIELDS)
          .flat()
          .map((name) => `{${name}}`)
          .join(' ')}`,
        control: { kind: 'lines' },
      },
      {
        key: 'media.missingPatientIdPrefix',
        label: 'A missing patient ID is listed as',
        help: 'A number follows it. Only the disc’s directory gets these values; the objects do not change.',
        control: text,
      },
      {
        key: 'media.missingStudyDate',
        label: 'A missing study date',
        help: 'YYYYMMDD. Empty takes the earliest in the study.',
        control: text,
      },
      {
        key: 'media.missingStudyTime',
        label: 'A missing study time',
        help: 'HHMMSS. Empty takes the earliest in the study.',
        control: text,
      },
      {
        key: 'media.missingStudyId',
        label: 'A missing study ID',
        help: 'Empty takes a running number.',
        control: text,
      },
      {
        key: 'media.drives',
        label: 'Further disc drives',
        help: 'Besides those that are found, with commas between.',
        control: words,
      },
    ],
  },
  {
    title: 'De-identification',
    fields: [
      {
        key: 'deidentify.onReceipt',
        label: 'De-identify on receipt',
        help: 'Only the de-identified objects from these callers are kept. * stands for every caller.',
        control: { kind: 'rows', headings: ['AE title', 'Profile'], fields: ['aeTitle', 'profile'] },
      },
    ],
  },
  {
    title: 'Volumes',
    fields: [
      {
        key: 'volume.modalities',
        label: 'Modalities that make volumes',
        help: 'With commas between.',
        control: words,
      },
      { key: 'volume.leastSlices', label: 'A volume needs at least', control: number('slices') },
      { key: 'volume.spacingTolerance', label: 'Slices count as evenly spaced within', control: number('%') },
      {
        key: 'volume.unevenSpacing',
        label: 'Unevenly spaced slices',
        control: choice({ interpolate: 'Interpolate, with a warning', refuse: 'Refuse the series' }),
      },
      {
        key: 'volume.memoryMegabytes',
        label: 'Memory for one volume',
        help: 'A larger one is reduced, with a notice. 0 takes a quarter of the memory, up to 2 GB.',
        control: number('MB'),
      },
    ],
  },
  {
    title: 'Callers',
    fields: [
      {
        key: 'network.callers',
        label: 'Who may call',
        control: choice({
          storage: 'Anyone may send; only nodes may search',
          known: 'Nodes only',
          everyone: 'Anyone may send, search and retrieve',
        }),
      },
      { key: 'network.checkAddresses', label: 'A node must call from its own address', control: flag },
      {
        key: 'network.maxAnswers',
        label: 'Most answers to a search',
        help: 'Past this, the caller is told that the list is incomplete. 0 sets no limit.',
        control: number(),
      },
      {
        key: 'network.abandonedMove',
        label: 'When a caller leaves during its retrieval',
        control: choice({ stop: 'Stop sending', finish: 'Send the rest' }),
      },
      {
        key: 'network.commitmentReport',
        label: 'Confirm storage commitment',
        control: choice({
          'new-association': 'On a new connection',
          'same-association': 'On the caller’s connection',
        }),
      },
    ],
  },
  {
    title: 'Encryption and further ports',
    fields: [
      {
        key: 'station.certificateFile',
        label: 'This station’s certificate',
        help: 'A PEM file, used by every port with TLS.',
        control: file,
      },
      { key: 'station.keyFile', label: 'Its private key', control: file },
      {
        key: 'station.trustedFile',
        label: 'Certificates to trust',
        help: 'With mutual TLS, a caller’s certificate must be one of these or be signed by one.',
        control: file,
      },
      { key: 'station.tls', label: 'TLS on the main port', control: choice(tlsModes) },
      {
        key: 'station.listeners',
        label: 'Further ports',
        help: 'Each may have its own AE title, services and encryption.',
        control: { kind: 'listeners' },
      },
    ],
  },
  {
    title: 'Network',
    fields: [
      { key: 'network.maxAssociations', label: 'Senders at once', control: number() },
      {
        key: 'network.maxHosts',
        label: 'Different machines at once',
        help: '0 sets no limit.',
        control: number(),
      },
      { key: 'network.maxPduLength', label: 'Largest packet (PDU)', control: number('bytes') },
      { key: 'network.connectTimeout', label: 'Wait to connect', control: number('s') },
      { key: 'network.artimTimeout', label: 'Wait for a caller to introduce itself', control: number('s') },
      { key: 'network.pduTimeout', label: 'Wait for the rest of a packet', control: number('s') },
      { key: 'network.replyTimeout', label: 'Wait for a reply', control: number('s') },
      {
        key: 'network.idleTimeout',
        label: 'Close an idle connection after',
        help: '0 never closes it.',
        control: number('s'),
      },
      {
        key: 'network.extraStorageClasses',
        label: 'Further storage classes',
        help: 'SOP class UIDs to accept beside the standard ones, with commas between.',
        control: words,
      },
      {
        key: 'network.disabledStorageClasses',
        label: 'Refused storage classes',
        help: 'An AE title of * stands for every sender.',
        control: {
          kind: 'rows',
          headings: ['AE title', 'SOP class UID'],
          fields: ['aeTitle', 'sopClassUid'],
        },
      },
    ],
  },
];
