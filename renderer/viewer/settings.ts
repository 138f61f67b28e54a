import { create } from 'zustand';
import { defaultSettings, type Settings } from '#app/contract/settings';
import type { Frame } from '#app/imaging/frame';
import { keyedPresets, type KeyedPreset } from '#app/view/own-presets';
import { takeVolumeSettings } from '../pixels/volume-settings';
import { shell } from '../platform/shell';
import { transport } from '../platform/transport';
import { takeBackEndSetting } from './back-end';

/** The viewer's part of the settings, and the name of the monitor that this window is on. */
export const useViewerSettings = create<Settings['viewer'] & { monitor: string }>(() => ({
  ...defaultSettings().viewer,
  monitor: '',
}));

export const pixelsPerMm = ({ monitors, monitor } = useViewerSettings.getState()): number | undefined =>
  monitors.find(({ name }) => name === monitor)?.pixelsPerMm;

export const presetsOf = (frame: Frame): KeyedPreset[] =>
  keyedPresets(frame, useViewerSettings.getState().presets);

export async function watchViewerSettings(): Promise<void> {
  const take = ({ viewer, volume }: Settings): void => {
    useViewerSettings.setState(viewer);
    takeVolumeSettings(volume);
    takeBackEndSetting(viewer.backEnd);
  };
  transport.on('settings.changed', take);
  shell.on('shell.monitorChanged', ({ monitor }) => useViewerSettings.setState({ monitor }));
  await Promise.all([
    transport.request('settings.get', {}).then(take),
    shell.request('shell.monitor', {}).then((monitor) => useViewerSettings.setState({ monitor })),
  ]);
}
