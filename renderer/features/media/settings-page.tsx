import { LABEL_FIELDS } from '#app/contract/media/export';
import { choice, date, file, number, text, ticks, words } from '../../ui/settings/control';
import type { SettingsPage } from '../../ui/settings/section';
import { ProfileList } from '../deidentify';

export const settingsPage: SettingsPage = {
  name: 'Media',
  sections: [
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
          key: 'media.labelLogo',
          label: 'Logo on the label',
          help: 'A PNG or JPEG file. It stands left of the hub.',
          control: file,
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
          help: 'Empty takes the earliest in the study.',
          control: date,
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
      before: ({ values }) => <ProfileList profiles={values.deidentify.profiles} />,
      fields: [
        {
          key: 'deidentify.onReceipt',
          label: 'De-identify on receipt',
          help: 'Only the de-identified objects from these callers are kept. * stands for every caller.',
          control: ({ deidentify }) => ({
            kind: 'rows',
            headings: ['AE title', 'Profile'],
            fields: ['aeTitle', 'profile'],
            options: Object.fromEntries(
              ['basic', ...deidentify.profiles.map(({ name }) => name)].map((name) => [name, name]),
            ),
          }),
        },
      ],
    },
  ],
};
