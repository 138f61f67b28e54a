import type { SettingKey, Settings } from '#app/contract/settings';
import { CHANGED_MEANWHILE, flatten, isSameValue } from '#app/contract/settings-file';
import { transport } from '../../platform/transport';

/**
 * Adds, replaces or removes one item of a list in the settings as they are now, so that what another session did
 * to the list stays. It throws if `old` itself has changed. `follow` gives other settings that change with it.
 */
export async function replaceItem<Item>(
  key: SettingKey,
  old: Item | undefined,
  next: Item | undefined,
  follow?: (settings: Settings) => Record<string, unknown>,
): Promise<void> {
  const settings = await transport.request('settings.get', {});
  const items = flatten(settings).get(key) as Item[];
  const at = old === undefined ? items.length : items.findIndex((item) => isSameValue(item, old));
  if (at < 0) throw new Error(CHANGED_MEANWHILE);
  await transport.request('settings.set', {
    values: { [key]: items.toSpliced(at, 1, ...(next === undefined ? [] : [next])), ...follow?.(settings) },
    was: { [key]: items },
  });
}
