import { may } from '../../platform/access';
import { choice, number, words } from '../../ui/settings/control';
import type { Section } from '../../ui/settings/section';
import { LibraryCheck } from './LibraryCheck';
import { SettingsFile } from './SettingsFile';
import { SupportBundle } from './SupportBundle';

const HOLD = 'Hold it for a decision';

export const library: Section[] = [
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
    after: ({ status }) => <LibraryCheck status={status} />,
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
  { title: 'Settings file', before: () => <SettingsFile /> },
  {
    title: 'Support',
    after: () => may('support.bundle') && <SupportBundle />,
    fields: [
      {
        key: 'log.level',
        label: 'Log detail',
        control: choice({
          error: 'Crashes only',
          warn: 'Warnings too',
          info: 'Normal',
          debug: 'Every request and association',
        }),
      },
    ],
  },
];
