import './deidentify.css';
import { useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import {
  BASIC_PROFILE,
  Deidentification,
  Profile,
  SafePrivate,
  type Survey,
} from '#app/contract/deidentify/profiles';
import { faultOf } from '#app/features/deidentify/plan';
import { ActionDialog } from '../../ui/components/ActionDialog';
import { Select } from '../../ui/components/Select';
import { Tick } from '../../ui/components/Tick';
import { Overrides } from './Overrides';
import { Preview } from './Preview';
import { replaceProfile } from './profiles';

interface Props {
  /** The stock one is saved under another name. */
  profile: Profile;
  /** What it starts as, if not as it is. With a name it is a new profile. */
  change?: Partial<Profile> | undefined;
  source: string;
  samples: Survey['samples'];
  onSaved?(name: string): void;
  onClose(): void;
}

const linesOf = (list: SafePrivate[]): string =>
  list.map(({ group, element, creator }) => `${group},${element} ${creator}`).join('\n');

function listOf(text: string): SafePrivate[] | string {
  const list: SafePrivate[] = [];
  for (const line of text.split('\n').filter((one) => one.trim())) {
    const [, group = '', element = '', creator] =
      /^\(?(\w+)\s*,\s*(?:xx)?(\w+)\)?\s+(.*)/i.exec(line.trim()) ?? [];
    const { data } = SafePrivate.safeParse({
      creator,
      group: group.toUpperCase(),
      element: element.toUpperCase(),
    });
    if (!data)
      return `"${line}" is not an odd group, an element's last byte and a creator, as in 7053,00 Philips PET Private Group.`;
    list.push(data);
  }
  return list;
}

export function ProfileEditor({ profile, change, source, samples, onSaved, onClose }: Props): ReactElement {
  const isNew = profile === BASIC_PROFILE || change?.name !== undefined;
  const [draft, setDraft] = useState<Profile>({ ...profile, ...(isNew && { name: '' }), ...change });
  const [safeText, setSafeText] = useState(linesOf(profile.safePrivates));
  const [refusal, setRefusal] = useState('');
  const safe = listOf(safeText);
  const whole = { ...draft, safePrivates: typeof safe === 'string' ? [] : safe };
  const fault = (typeof safe === 'string' ? safe : faultOf(whole)) ?? refusal;
  const set = (part: Partial<Profile>): void => {
    setDraft({ ...draft, ...part });
    setRefusal('');
  };
  const save = (): void =>
    void replaceProfile(isNew ? undefined : profile, whole).then(
      () => {
        onSaved?.(whole.name.trim());
        onClose();
      },
      (error: unknown) => setRefusal(`Not saved. ${messageOf(error).replace(/^deidentify\.\S+ /, '')}`),
    );
  const tick = (
    key: 'keepPatientCharacteristics' | 'keepDeviceIdentity' | 'keepUids',
    label: string,
  ): ReactElement => (
    <Tick checked={draft[key]} onChange={(on) => set({ [key]: on })}>
      {label}
    </Tick>
  );
  const choice = (
    key: 'dates' | 'privates',
    label: string,
    options: Record<string, string>,
  ): ReactElement => (
    <label className="field">
      {label}
      <Select value={draft[key]} options={options} onChange={(chosen) => set({ [key]: chosen })} />
    </label>
  );
  const previewed = Profile.safeParse({ ...whole, name: whole.name.trim() || 'Unnamed' }).data;

  return (
    <ActionDialog
      wide
      title={isNew ? 'New de-identification profile' : 'Edit the de-identification profile'}
      action="Save"
      disabled={!draft.name.trim() || fault !== ''}
      problem={fault}
      onAction={save}
      className="deidentify"
      onClose={onClose}
    >
      <div className="choices">
        <label className="field">
          Profile name
          <input
            maxLength={64}
            placeholder="Written into each object"
            value={draft.name}
            onChange={({ target }) => set({ name: target.value })}
          />
        </label>
        {choice('dates', 'Dates', { shift: 'Shift, keeping intervals', keep: 'Keep', remove: 'Remove' })}
        {tick('keepPatientCharacteristics', 'Keep sex, age, size and weight')}
        {tick('keepDeviceIdentity', 'Keep the device’s identity')}
        {tick('keepUids', 'Keep UIDs')}
        {choice('privates', 'Private attributes', {
          remove: 'Remove',
          safe: 'Keep the safe ones',
          keep: 'Keep all (may identify)',
        })}
        {draft.privates === 'safe' && (
          <textarea
            aria-label="Safe private attributes"
            rows={5}
            spellCheck={false}
            value={safeText}
            onChange={({ target }) => setSafeText(target.value)}
          />
        )}
        <Overrides overrides={draft.overrides} onChange={(overrides) => set({ overrides })} />
      </div>
      {samples.length > 0 && previewed ? (
        <Preview
          source={source}
          samples={samples}
          profile={previewed}
          deidentification={Deidentification.parse({ profile: previewed.name })}
        />
      ) : (
        <p className="muted">The preview needs a study in the library.</p>
      )}
    </ActionDialog>
  );
}
