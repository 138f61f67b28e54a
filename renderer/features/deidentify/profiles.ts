import { BASIC_PROFILE, type Profile } from '#app/contract/deidentify/profiles';
import { useRequest } from '../../platform/transport';
import { choice, type Control } from '../../ui/settings/control';
import { replaceItem } from '../../ui/settings/replace-item';

/** The stock profile first. */
export function useProfiles(): Profile[] {
  const { data } = useRequest('settings.get', {}, ['settings.changed']);
  return [BASIC_PROFILE, ...(data?.deidentify.profiles ?? [])];
}

/** For a setting that names a profile, or none. */
export const profileChoice = (profiles: readonly Profile[]): Control =>
  choice({ '': 'No', ...Object.fromEntries(profiles.map(({ name }) => [name, `With the profile ${name}`])) });

/** Puts a profile in place of `old`. Either may be absent, to add or to remove. */
export const replaceProfile = (old: Profile | undefined, profile: Profile | undefined): Promise<void> =>
  replaceItem('deidentify.profiles', old, profile, ({ deidentify }) => {
    const named = old?.name.toLowerCase();
    const rule = deidentify.onReceipt.find((one) => one.profile.toLowerCase() === named);
    if (rule && profile?.name.toLowerCase() !== named)
      throw new Error(
        `Objects from ${rule.aeTitle} are de-identified with it as they arrive. Change that setting first.`,
      );
    return {};
  });
