import { BASIC_PROFILE, type Profile } from '#app/contract/deidentify';
import { choice, type Control } from '../settings/control';
import { transport, useRequest } from '../transport';

/** The stock profile first. */
export function useProfiles(): Profile[] {
  const { data } = useRequest('settings.get', {}, ['settings.changed']);
  return [BASIC_PROFILE, ...(data?.deidentify.profiles ?? [])];
}

/** For a setting that names a profile, or none. */
export const profileChoice = (profiles: readonly Profile[]): Control =>
  choice({ '': 'No', ...Object.fromEntries(profiles.map(({ name }) => [name, `With the profile ${name}`])) });

/** Puts a profile in place of the one that is `named`. Either may be absent, to add or to remove. */
export async function replaceProfile(named: string | undefined, profile: Profile | undefined): Promise<void> {
  const { profiles, onReceipt } = (await transport.request('settings.get', {})).deidentify;
  const rule = onReceipt.find((one) => one.profile.toLowerCase() === named?.toLowerCase());
  if (rule && profile?.name.toLowerCase() !== named!.toLowerCase())
    throw new Error(
      `Objects from ${rule.aeTitle} are de-identified with it as they arrive. Change that setting first.`,
    );
  const at = profiles.findIndex(({ name }) => name === named);
  const next = profiles.toSpliced(at < 0 ? profiles.length : at, 1, ...(profile ? [profile] : []));
  await transport.request('settings.set', { values: { 'deidentify.profiles': next } });
}
