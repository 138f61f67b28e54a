import type { ReactNode } from 'react';
import type { RequestName } from '#app/contract/requests';
import type { SettingKey, Settings } from '#app/contract/settings';
import type { StationStatus } from '#app/contract/station';
import type { Control } from './control';

export interface Field {
  key: SettingKey;
  label: string;
  help?: string;
  /** A function is for options that follow other settings. */
  control: Control | ((values: Settings) => Control);
  /** For a switch that can lose images: what the user confirms before it is turned on. */
  caution?: string;
  /** What keeps the setting from taking effect, or empty. */
  problem?(status: StationStatus): string;
}

export interface Shown {
  values: Settings;
  status: StationStatus | undefined;
}

/** One card. `before` and `after` stand around its fields, and are the administrator's unless it is `personal`. */
export interface Section {
  title: string;
  personal?: boolean;
  before?(shown: Shown): ReactNode;
  fields?: Field[];
  after?(shown: Shown): ReactNode;
}

/** Pages of one name are shown as one. */
export interface SettingsPage {
  name: string;
  /** It is listed only for those who may make this request. */
  needs?: RequestName;
  sections: Section[];
}
