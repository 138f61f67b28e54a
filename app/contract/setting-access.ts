import { READER, ADMINISTRATOR, ADMINISTRATOR_HERE, type Rule } from './access';
import type { SettingKey, Settings } from './settings';

/** By key or section. Any other setting is the administrator's. */
const settingRules: Partial<Record<SettingKey | keyof Settings, Rule>> = {
  keys: READER,
  mouse: READER,
  reports: READER,
  viewer: READER,
  worklist: READER,
  'reader.keyTitles': READER,
  'reader.voiceEncoding': READER,
  // These choose where the station writes files.
  'backup.folder': ADMINISTRATOR_HERE,
  'browser.exportFolder': ADMINISTRATOR_HERE,
  'media.drives': ADMINISTRATOR_HERE,
  'rules.profiles': ADMINISTRATOR_HERE,
  // And these what it runs.
  'rules.startScript': ADMINISTRATOR_HERE,
  'rules.endScript': ADMINISTRATOR_HERE,
};

/** Each user has their own of these, and the station's value is their default. */
// prettier-ignore
export const PERSONAL_SETTINGS: readonly SettingKey[] = [
  'keys.bindings', 'mouse.left', 'mouse.middle', 'mouse.right', 'mouse.wheel', 'mouse.ctrlWheel', 'mouse.rightClick',
  'mouse.doubleClick', 'viewer.protocols', 'viewer.presets', 'viewer.cornerText', 'worklist.savedSearches',
  'reader.keyTitles',
];

export const isPersonal = (key: string): boolean => PERSONAL_SETTINGS.includes(key as SettingKey);

export function settingRule(key: string): Rule {
  const known = [key, key.split('.')[0]!].find((name) => Object.hasOwn(settingRules, name));
  return settingRules[known as SettingKey] ?? ADMINISTRATOR;
}
