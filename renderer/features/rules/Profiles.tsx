import type { ReactElement } from 'react';
import { BASIC_PROFILE } from '#app/contract/deidentify/profiles';
import { JobProfile, ReceiptValues } from '#app/contract/rules/rules';
import { count } from '../../platform/count';
import { useRequest } from '../../platform/transport';
import { Select } from '../../ui/components/Select';
import { choice, flag, personName, text, ticks } from '../../ui/settings/control';
import { RuleList } from './RuleList';
import { sourceLabels, sentence, termFields, describeTerms, type Props } from './fields';

function DriveChoice({
  id,
  value,
  choose,
}: {
  id: string;
  value: string;
  choose(drive: string): void;
}): ReactElement {
  const drives = useRequest('media.drives', {}).data?.drives.filter(({ kind }) => kind === 'optical') ?? [];
  const options = {
    '': 'Choose a drive…',
    ...(value && { [value]: value }),
    ...Object.fromEntries(drives.map((drive) => [drive.id, drive.name])),
  };
  return <Select id={id} value={value} options={options} onChange={choose} />;
}

const valuesSet = (profile: JobProfile): number =>
  ReceiptValues.keyof().options.filter((keyword) => profile[keyword] !== '').length;

export function Profiles({ values }: Props): ReactElement {
  const records = ({ record }: JobProfile): boolean => record !== 'off';
  const deidentifying = [BASIC_PROFILE, ...values.deidentify.profiles].map(
    ({ name }) => [name, name] as const,
  );
  return (
    <RuleList<JobProfile>
      setting="rules.profiles"
      noun="job profile"
      note="A sender chooses a profile by calling its name as the AE title. Profiles are changed only at the station."
      items={values.rules.profiles}
      schema={JobProfile}
      blank={() => ({ ...JobProfile.parse({ name: '-' }), name: '' })}
      fields={[
        { name: 'name', label: 'Called title', control: text },
        ...termFields,
        {
          name: 'validation',
          label: 'Validation',
          control: choice({
            station: 'As the library is set',
            off: 'Accept anything readable',
            identity: 'Require the identifying UIDs',
            strict: 'Require mandatory attributes',
            repair: 'Repair what can be repaired',
          }),
        },
        {
          name: 'deidentify',
          label: 'De-identify on receipt',
          help: 'Only the de-identified object is kept.',
          control: choice({ '': 'No', ...Object.fromEntries(deidentifying) }),
        },
        {
          name: 'IssuerOfPatientID',
          label: 'Set the issuer of the ID',
          help: 'These four are written into what is sent to this title. Empty writes nothing.',
          control: text,
        },
        { name: 'InstitutionName', label: 'Set the institution', control: text },
        { name: 'StudyDescription', label: 'Set the study description', control: text },
        { name: 'ReferringPhysicianName', label: 'Set the referring physician', control: personName },
        {
          name: 'replaceValues',
          label: 'Replace the sender’s values',
          help: 'Otherwise only empty ones are filled. An issuer is never replaced.',
          when: (draft) => valuesSet(draft) > 0,
          control: flag,
        },
        {
          name: 'keepReports',
          label: 'Keep structured reports',
          help: 'Otherwise they are acknowledged and dropped.',
          control: flag,
        },
        { name: 'queryReport', label: 'Ask a report source for the report', control: flag },
        {
          name: 'record',
          label: 'Record each complete study',
          help: 'Each gets a medium of its own.',
          control: choice({ off: 'No', drive: 'On a disc', iso: 'As an ISO image', folder: 'As a folder' }),
        },
        {
          name: 'recordTo',
          label: 'Record to',
          when: records,
          control: ({ id, draft, change }) =>
            draft.record === 'drive' ? (
              <DriveChoice id={id} value={draft.recordTo} choose={(recordTo) => change({ recordTo })} />
            ) : (
              <input
                id={id}
                placeholder="A folder"
                value={draft.recordTo}
                onChange={(event) => change({ recordTo: event.target.value })}
              />
            ),
        },
        {
          name: 'recordAlso',
          label: 'As the default profile, also for what is',
          when: (draft) => records(draft) || draft.queryReport,
          control: ticks({ made: sourceLabels.made, import: sourceLabels.import }),
        },
        {
          name: 'medium',
          label: 'Medium',
          when: records,
          control: choice({ auto: 'The smallest that fits', cd: 'CD', dvd: 'DVD' }),
        },
        {
          name: 'label',
          label: 'Label',
          help: 'A template, as on the Media page. Empty follows that.',
          when: records,
          control: { kind: 'lines' },
        },
        {
          name: 'labelsTo',
          label: 'Save labels in',
          help: 'A folder, for a PDF of each to print. Empty saves none.',
          when: records,
          control: text,
        },
        { name: 'viewer', label: 'Add the viewer', when: records, control: flag },
        {
          name: 'sourceAeTitle',
          label: 'Source title in the files',
          help: 'Empty follows the Media page.',
          when: records,
          control: text,
        },
      ]}
      describe={(profile) =>
        sentence(
          describeTerms(profile),
          profile.deidentify !== '' && `de-identifies by ${profile.deidentify}`,
          valuesSet(profile) > 0 && `sets ${count(valuesSet(profile), 'value')}`,
          !profile.keepReports && 'drops reports',
          records(profile) && `records to ${profile.recordTo}`,
        )
      }
      follow={({ rules }, { name }, next) =>
        name === rules.defaultProfile ? { 'rules.defaultProfile': next?.name ?? '' } : {}
      }
    />
  );
}
