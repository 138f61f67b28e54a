import { useState, type ReactElement } from 'react';
import { z } from 'zod';
import { dotted } from '#app/base/bidi';
import { identityKeys, Registration } from '#app/contract/exams/entries';
import type { Admission } from '#app/contract/exams/exams';
import { isEditable, vrOf } from '#app/dicom/editable';
import { formatDate } from '#app/dicom/format';
import type { Match } from '#app/dicom/match';
import { fromTyped } from '#app/dicom/typed-values';
import { useStanding } from '../../platform/access';
import { transport } from '../../platform/transport';
import { Banner } from '../../ui/components/Banner';
import { showDialog } from '../../ui/components/Dialog';
import { FormDialog, type FormField } from '../../ui/settings/FormDialog';
import { choice, date, personName, personNames, text } from '../../ui/settings/control';
import { alertsIn, factsIn, nameIn, procedureIn } from './labels';
import { confirmPatient } from './store';

type Draft = Registration & { more: boolean; accepted: string };
const more = (draft: Draft): boolean => draft.more;

const fields: FormField<Draft>[] = [
  { name: 'PatientName', label: 'Name', control: personName },
  { name: 'PatientID', label: 'Patient ID', control: text },
  { name: 'PatientBirthDate', label: 'Birth date', control: date },
  {
    name: 'PatientSex',
    label: 'Sex',
    control: choice({ '': 'Unknown', F: 'Female', M: 'Male', O: 'Other' }),
  },
  { name: 'AccessionNumber', label: 'Accession number', control: text },
  { name: 'StudyDescription', label: 'Study description', control: text },
  { name: 'ReferringPhysicianName', label: 'Referring physician', control: personName },
  { name: 'PatientSize', label: 'Height (m)', control: text },
  { name: 'PatientWeight', label: 'Weight (kg)', control: text },
  { name: 'more', label: 'Show more fields', control: { kind: 'flag' } },
  {
    name: 'Modality',
    label: 'Modality',
    help: 'Of the step and its secondary captures.',
    control: text,
    when: more,
  },
  { name: 'IssuerOfPatientID', label: 'Issuer of the ID', control: text, when: more },
  { name: 'OtherPatientIDs', label: 'Other IDs', help: 'With \\ between.', control: text, when: more },
  { name: 'OtherPatientNames', label: 'Other names', control: personNames, when: more },
  { name: 'EthnicGroup', label: 'Ethnic group', control: text, when: more },
  { name: 'Occupation', label: 'Occupation', control: text, when: more },
  { name: 'AdmittingDiagnosesDescription', label: 'Admitting diagnosis', control: text, when: more },
  { name: 'AdditionalPatientHistory', label: 'History', control: text, when: more },
  { name: 'PatientComments', label: 'Comments', control: text, when: more },
];

/** The item's values that the form can hold. Any other stays with the exam as the worklist gave it. */
function initialFrom(item: Match): Draft {
  const given: Match = {
    ...item,
    StudyDescription: item.RequestedProcedureDescription ?? '',
    Modality: item.Modality || 'RF',
  };
  const values = Object.entries(Registration.shape).map(([key, schema]) => [
    key,
    schema.safeParse(given[key]).data ?? '',
  ]);
  return { ...(Object.fromEntries(values) as Registration), more: false, accepted: '' };
}

function RegistrationDialog({
  source,
  item,
  onClose,
}: Omit<Admission, 'registration'> & { onClose(): void }): ReactElement {
  const [doubts, setDoubts] = useState('');
  const isFixed = (name: string): boolean =>
    (identityKeys as readonly string[]).includes(name) && !!item[name];
  const checked = Registration.extend({ accepted: z.string() }).superRefine((entered, context) => {
    for (const key of ['PatientName', 'PatientID'] as const)
      if (!entered[key] && !item[key])
        context.addIssue({ code: 'custom', path: [key], message: 'An exam needs this' });
  });
  // What the worklist gave is in DICOM's form already.
  const understood = (draft: unknown): object =>
    Object.fromEntries(
      Object.entries(draft as Draft).map(([key, value]) => [
        key,
        isEditable(key) && value !== item[key] ? fromTyped(vrOf(key), String(value)) : value,
      ]),
    );
  const schema = z.preprocess(understood, checked);
  const start = async ({ accepted, ...registration }: z.infer<typeof schema>): Promise<void> => {
    const admission = { source, item, registration };
    const found = (await transport.request('exams.doubts', admission)).join(' ');
    setDoubts(found);
    if (found && found !== accepted) throw new Error(found);
    confirmPatient(
      await transport.request('exams.start', admission),
      useStanding.getState().account?.name ?? '',
    );
  };
  // A second click on the button must not be enough: a double-click would pass over the doubts unread.
  const acceptance: FormField<Draft> = {
    name: 'accepted',
    label: 'I have checked, and start all the same',
    control: ({ id, draft, change }) => (
      <input
        id={id}
        type="checkbox"
        autoFocus
        checked={draft.accepted === doubts}
        onChange={({ target }) => change({ accepted: target.checked ? doubts : '' })}
      />
    ),
  };
  const alerts = alertsIn(item);
  const day = formatDate(item.ScheduledProcedureStepStartDate ?? '');
  return (
    <FormDialog
      title={source ? `Register ${nameIn(item)}` : 'Register an unscheduled patient'}
      description={source && `${factsIn(item)}\n${dotted([procedureIn(item), day])}`}
      action="Start exam"
      schema={schema}
      initial={initialFrom(item)}
      fields={[...(doubts ? [acceptance] : []), ...fields.filter(({ name }) => !isFixed(name))]}
      submit={start}
      warning={alerts.length > 0 && <Banner tone="warning">{alerts.join(' · ')}</Banner>}
      onClose={onClose}
    />
  );
}

/** With no source, for a patient who is on no worklist. */
export function register(source: string, item: Match): void {
  showDialog((close) => <RegistrationDialog source={source} item={item} onClose={close} />);
}
