import './deidentify.css';
import { useState, type ReactElement } from 'react';
import {
  BASIC_PROFILE,
  Deidentification,
  isSameProfile,
  type Profile,
} from '#app/contract/deidentify/profiles';
import { settingRule } from '#app/contract/setting-access';
import { typedFault } from '#app/dicom/editable';
import { dateFault, isoDate } from '#app/dicom/typed-dates';
import { dummyContents } from '#app/features/deidentify/contents';
import { refusal } from '../../platform/access';
import { useRequest } from '../../platform/transport';
import { ActionDialog } from '../../ui/components/ActionDialog';
import { Banner } from '../../ui/components/Banner';
import { Button } from '../../ui/components/Button';
import { DateInput } from '../../ui/components/DateInput';
import { NameInput } from '../../ui/components/NameInput';
import { Select } from '../../ui/components/Select';
import { Preview } from './Preview';
import { ProfileEditor } from './ProfileEditor';
import { Risks } from './Risks';
import { useProfiles } from './profiles';

export interface Chosen {
  source: string;
  /** Of studies, series or instances. */
  uids: string[];
}

interface Props {
  chosen: Chosen;
  initial?: Deidentification | undefined;
  /** The destination requires this profile, and is sent no object that may still identify. */
  fixedProfile?: boolean;
  /** The main button's words. */
  action: string;
  onDone(deidentification: Deidentification): void;
  onClose(): void;
}

type Field = keyof Deidentification['values'];

const DAY_MS = 86_400_000;
const timeOf = (date = ''): number => Date.parse(isoDate(date));

/** How one selection is to be de-identified, with what that will do. */
export function DeidentifyDialog({
  chosen,
  initial,
  fixedProfile = false,
  action,
  onDone,
  onClose,
}: Props): ReactElement {
  const { source } = chosen;
  const profiles = useProfiles();
  const [draft, setDraft] = useState(initial ?? Deidentification.parse({ profile: BASIC_PROFILE.name }));
  const [editing, setEditing] = useState<Partial<Profile>>();
  const { data: survey, error } = useRequest('deidentify.survey', chosen);
  const profile = profiles.find(({ name }) => isSameProfile(name, draft.profile)) ?? BASIC_PROFILE;
  const barred = refusal(settingRule('deidentify.profiles'));
  const onePatient = survey?.patients === 1;
  const studied = timeOf(survey?.date);
  const isShifted = profile.dates === 'shift' && Number.isFinite(studied);
  // The typed study date, while it is not valid. A valid one is stored as `shiftDays`.
  const [unclearDate, setUnclearDate] = useState('');
  const parsed = Deidentification.safeParse(draft);
  const fault =
    typedFault('PatientName', draft.values.PatientName ?? '') ??
    typedFault('PatientBirthDate', draft.values.PatientBirthDate ?? '') ??
    (isShifted && unclearDate ? `Study date ${dateFault(unclearDate)}.` : parsed.error?.issues[0]?.message);
  const valid = fault ? undefined : parsed.data;
  const pet = survey?.samples.find(({ suv }) => suv);
  const losesSuv = useRequest(
    'deidentify.preview',
    pet && valid ? { source, uid: pet.uid, deidentification: valid, profile } : null,
  ).data?.losesSuv;

  const change = (part: Partial<Deidentification>): void => setDraft({ ...draft, ...part });
  // A profile of its own, since others, and callers' objects on receipt, may rely on the chosen one.
  const keepingName = `${profile.name.slice(0, 55)} with SUV`;
  const keeping = profiles.some(({ name }) => name === keepingName);
  const keepSuv = (): void =>
    keeping
      ? change({ profile: keepingName })
      : setEditing({
          name: keepingName,
          keepPatientCharacteristics: true,
          dates: profile.dates === 'keep' ? 'keep' : 'shift',
          privates: profile.privates === 'keep' ? 'keep' : 'safe',
        });
  const setValue = (key: Field, text: string): void =>
    change({ values: { ...draft.values, [key]: text || undefined } });
  const field = (key: Field, label: string, maxLength: number, placeholder: string): ReactElement => (
    <label className="field">
      {label}
      <input
        maxLength={maxLength}
        placeholder={placeholder}
        value={draft.values[key] ?? ''}
        onChange={({ target }) => setValue(key, target.value)}
      />
    </label>
  );
  const typed = (
    Control: typeof DateInput,
    label: string,
    value: string | undefined,
    set: (text: string) => void,
  ): ReactElement => {
    const id = `deidentify-${label.replace(' ', '-')}`;
    return (
      <div className="field">
        <label htmlFor={id}>{label}</label>
        <Control
          id={id}
          {...(Control === NameInput && { placeholder: 'A pseudonym' })}
          value={value ?? ''}
          onChange={set}
        />
      </div>
    );
  };
  const shiftedDate =
    draft.shiftDays === undefined || !isShifted
      ? ''
      : new Date(studied + draft.shiftDays * DAY_MS).toISOString().slice(0, 10).replaceAll('-', '');
  const shiftTo = (text: string): void => {
    const isDate = text !== '' && !dateFault(text);
    setUnclearDate(isDate ? '' : text);
    change({ shiftDays: isDate ? Math.round((timeOf(text) - studied) / DAY_MS) : undefined });
  };

  return (
    <ActionDialog
      wide
      title="De-identify"
      action={action}
      disabled={!survey || !valid}
      problem={error || (fault ?? '')}
      onAction={() => onDone(valid!)}
      className="deidentify"
      onClose={onClose}
    >
      <div className="choices">
        <div className="field with-button">
          <label htmlFor="deidentify-profile">Profile</label>
          <Select
            id="deidentify-profile"
            value={profile.name}
            disabled={fixedProfile}
            options={profiles.map(({ name }) => name)}
            onChange={(name) => change({ profile: name })}
          />
          <Button disabled={!!barred || fixedProfile} title={barred} onClick={() => setEditing({})}>
            {profile === BASIC_PROFILE ? 'New…' : 'Edit…'}
          </Button>
        </div>
        {losesSuv && (
          <Banner
            tone="warning"
            actions={
              <Button
                disabled={fixedProfile || (!keeping && !!barred)}
                title={keeping ? undefined : barred}
                onClick={keepSuv}
              >
                Keep it…
              </Button>
            }
          >
            PET will lose its SUV, which needs the weight and the times.
          </Banner>
        )}
        {survey && (
          <Risks
            source={source}
            survey={survey}
            replacesContent={
              !profile.overrides.some(
                ({ tag, action: way }) => way === 'keep' && dummyContents.has(parseInt(tag, 16)),
              )
            }
            withholds={fixedProfile}
            value={draft}
            onChange={change}
          />
        )}
        {onePatient && (
          <>
            {typed(NameInput, 'Name', draft.values.PatientName, (text) => setValue('PatientName', text))}
            {field('PatientID', 'Patient ID', 64, 'A pseudonym')}
            {typed(DateInput, 'Birth date', draft.values.PatientBirthDate, (text) =>
              setValue('PatientBirthDate', text),
            )}
            {isShifted && typed(DateInput, 'Study date', unclearDate || shiftedDate, shiftTo)}
          </>
        )}
        {survey && !onePatient && (
          <p className="muted">Each of the {survey.patients} patients gets a pseudonym of their own.</p>
        )}
        {field('AccessionNumber', 'Accession', 16, 'Empty')}
        {field('SeriesDescription', 'Series description', 64, 'Removed')}
        {field('InstitutionalDepartmentName', 'Department', 64, 'Removed')}
      </div>
      {survey && valid ? (
        <Preview source={source} samples={survey.samples} deidentification={valid} profile={profile} />
      ) : (
        <p className="muted">{!survey && !error && 'Reading the objects…'}</p>
      )}
      {editing && (
        <ProfileEditor
          profile={profile}
          change={editing}
          source={source}
          samples={survey?.samples ?? []}
          onSaved={(name) => change({ profile: name })}
          onClose={() => setEditing(undefined)}
        />
      )}
    </ActionDialog>
  );
}
