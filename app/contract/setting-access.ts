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

export function settingRule(key: string): Rule {
  const known = [key, key.split('.')[0]!].find((name) => Object.hasOwn(settingRules, name));
  return settingRules[known as SettingKey] ?? ADMINISTRATOR;
}
