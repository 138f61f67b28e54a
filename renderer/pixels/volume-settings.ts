import { create } from 'zustand';
import { defaultSettings, type Settings } from '#app/contract/settings';

export const useVolumeSettings = create<Settings['volume']>(() => defaultSettings().volume);

/** Every change of state lays the volumes out again, so other settings must not cause one. */
export function takeVolumeSettings(settings: Settings['volume']): void {
  if (JSON.stringify(settings) !== JSON.stringify(useVolumeSettings.getState()))
    useVolumeSettings.setState(settings);
}
