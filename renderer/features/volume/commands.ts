import { Axis3d, Box, Spline } from 'lucide-react';
import { slabNames, type Slab } from '#app/volume/sheet';
import type { Command } from '../../commands/command';
import { activeTab, onView } from '../../viewer/command-helpers';
import { setTool, useViewer } from '../../viewer/store';
import { askToSaveBatch } from './batch/BatchDialog';
import { isOtherSeriesActive, leaveVolume, ofKind, volumeCells } from './cells';
import { fusionCommands } from './fusion/commands';
import { openPlanes, setSlab, slabCells, slabOf, straightenPlanes } from './mpr/planes';
import { PATH_TOOL, pathCells, removePath } from './path/path';
import { toggleRendering } from './rendering/open';

const USUAL_SLAB = 10;

const cells = (): ReturnType<typeof volumeCells> => volumeCells(activeTab() ?? '');
const hasPlanes = (): boolean => ofKind(cells(), 'planes').length > 0;

const isOn = (kind: 'planes' | 'rendering'): boolean =>
  ofKind(cells(), kind).length > 0 && !isOtherSeriesActive(activeTab() ?? '');

const onVolume = (command: Omit<Command, 'section' | 'run'>, run: (tabId: string) => unknown): Command => ({
  section: 'Volume',
  enabled: hasPlanes,
  ...command,
  run: () => run(activeTab()!),
});

const slab = (mode: Slab['mode']): Command =>
  onVolume(
    {
      label: `${slabNames[mode]} slab`,
      startsGroup: mode === 'max',
      enabled: () => slabCells(activeTab() ?? '').length > 0,
      active: () => slabOf(activeTab() ?? '')?.mode === mode,
    },
    (tabId) => {
      const now = slabOf(tabId);
      setSlab(tabId, now?.mode === mode ? undefined : { mode, thickness: now?.thickness ?? USUAL_SLAB });
    },
  );

const mpr = onView(
  { section: 'Volume', label: 'Three planes (MPR)', keys: ['X'], icon: Axis3d, active: () => isOn('planes') },
  ({ tabId }) => (isOn('planes') ? leaveVolume(tabId) : openPlanes(tabId)),
);

export const volumeCommands = {
  mpr: { ...mpr, enabled: () => cells().length > 0 || mpr.enabled!() },
  rendering: {
    ...onView(
      {
        section: 'Volume',
        label: 'Volume rendering',
        keys: ['D'],
        icon: Box,
        active: () => isOn('rendering'),
      },
      ({ tabId }) => toggleRendering(tabId),
    ),
    enabled: () => cells().length > 0 || mpr.enabled!(),
  },
  saveBatch: onVolume({ label: 'Save as a series…', enabled: () => cells().length > 0 }, askToSaveBatch),
  leaveVolume: onVolume({ label: 'Back to 2D', enabled: () => cells().length > 0 }, leaveVolume),
  straightenPlanes: onVolume({ label: 'Straighten the planes', keys: ['Shift+X'] }, straightenPlanes),
  mipSlab: slab('max'),
  minipSlab: slab('min'),
  averageSlab: slab('mean'),
  pathTool: onVolume(
    {
      label: 'Curved reformat',
      startsGroup: true,
      keys: ['C'],
      icon: Spline,
      active: () => useViewer.getState().tool === PATH_TOOL,
    },
    () => setTool(useViewer.getState().tool === PATH_TOOL ? 'window' : PATH_TOOL),
  ),
  removePath: onVolume(
    { label: 'Remove the path', enabled: () => hasPlanes() && pathCells(cells()).length > 0 },
    removePath,
  ),
  ...fusionCommands,
} satisfies Record<string, Command>;

declare module '../../commands/table' {
  interface CommandTables {
    volume: typeof volumeCommands;
  }
}
