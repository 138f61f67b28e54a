import { Pencil, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { BASIC_PROFILE, type Profile } from '#app/contract/deidentify/profiles';
import { LIBRARY } from '#app/contract/studies';
import { useRequest } from '../../platform/transport';
import { Button, IconButton } from '../../ui/components/Button';
import { confirm } from '../../ui/components/confirm';
import { attempt } from '../../ui/components/toast';
import { ButtonRow } from '../../ui/settings/form';
import { ProfileEditor } from './ProfileEditor';
import { replaceProfile } from './profiles';

async function remove(profile: Profile): Promise<void> {
  const { name } = profile;
  if (
    await confirm({
      title: `Remove ${name}?`,
      message: 'What was de-identified with it stays as it is.',
      action: 'Remove',
      danger: true,
    })
  )
    await attempt('Could not remove the profile', () => replaceProfile(profile, undefined));
}

/** The editor previews on the library's latest study. */
function Editor({ profile, onClose }: { profile: Profile; onClose(): void }): ReactElement {
  const [study] = useRequest('studies.search', { source: LIBRARY, limit: 1 }).data ?? [];
  const { data } = useRequest('deidentify.survey', study ? { source: LIBRARY, uids: [study.uid] } : null);
  return <ProfileEditor profile={profile} source={LIBRARY} samples={data?.samples ?? []} onClose={onClose} />;
}

export function ProfileList({ profiles }: { profiles: Profile[] }): ReactElement {
  const [edited, setEdited] = useState<Profile>();
  return (
    <>
      {profiles.map((profile) => (
        <div key={profile.name} className="setting">
          <bdi>{profile.name}</bdi>
          <div className="setting-control">
            <Button icon={Pencil} aria-label={`Edit ${profile.name}`} onClick={() => setEdited(profile)}>
              Edit…
            </Button>
            <IconButton icon={Trash2} label={`Remove ${profile.name}`} onClick={() => void remove(profile)} />
          </div>
        </div>
      ))}
      <ButtonRow note="The profile “basic” is always there. Your own start from it.">
        <Button icon={Plus} onClick={() => setEdited(BASIC_PROFILE)}>
          Add a profile…
        </Button>
      </ButtonRow>
      {edited && <Editor profile={edited} onClose={() => setEdited(undefined)} />}
    </>
  );
}
