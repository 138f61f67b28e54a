import { Axis3d, Box, Spline } from 'lucide-react';
import { slabNames, USUAL_SLAB, type Slab } from '#app/volume/sheet';
import type { Command } from '../../commands/command';
import { activeTab, onView } from '../../viewer/command-helpers';
import { activeId, setTool, useViewer } from '../../viewer/store';
import { askToSaveBatch } from './batch/BatchDialog';
import { ofKind, volumeCells, type Shown } from './cells';
import { editingCommands } from './editing/commands';
import { fusionCommands } from './fusion/commands';
import { leaveVolume } from './layouts';
import { isInPlanes, openPlanes } from './mpr/open';
import { straightenPlanes } from './mpr/planes';
import { pathCells, removePath } from './path/kept';
import { PATH_TOOL } from './path/path';
import { activeRendering, toggleRendering } from './rendering/open';
import { setSlab, showIn, shownAt, showNextPlane, slabIn, wayOf, type Way } from './viewport-look';

const cells = (): ReturnType<typeof volumeCells> => volumeCells(activeTab() ?? '');
const hasPlanes = (): boolean => ofKind(cells(), 'planes').length > 0;
const active = (): Shown | undefined => shownAt(activeId(activeTab() ?? ''));
const activeSlab = (): Slab | undefined => active() && slabIn(active()!);

const onVolume = (command: Omit<Command, 'section' | 'run'>, run: (tabId: string) => unknown): Command => ({
  section: 'Volume',
  whyNot: 'It needs the planes of a volume. Open an MPR first.',
  enabled: hasPlanes,
  ...command,
  run: () => run(activeTab()!),
});

const slab = (mode: Slab['mode'], keys?: string[]): Command =>
  onView(
    {
      section: 'Volume',
      label: `${slabNames[mode]} slab`,
      keys,
      startsGroup: mode === 'max',
      whyNot: 'A rendering has no slab.',
      enabled: () => active()?.stack.derived?.recipe.kind !== 'rendering',
      active: () => activeSlab()?.mode === mode,
    },
    (id) => {
      const now = activeSlab();
      setSlab(id, now?.mode === mode ? undefined : { mode, thickness: now?.thickness ?? USUAL_SLAB });
    },
  );

const plane = (way: Way, label: string): Command =>
  onView(
    {
      section: 'Volume',
      label,
      startsGroup: way === 'acquired',
      active: () => !!active() && wayOf(active()!) === way,
    },
    (id) => showIn(id, way),
  );

export const volumeCommands = {
  mpr: onView(
    {
      section: 'Volume',
      label: 'Three planes (MPR)',
      keys: ['X'],
      icon: Axis3d,
      active: () => isInPlanes(activeTab() ?? ''),
    },
    ({ tabId }) => (isInPlanes(tabId) ? leaveVolume(tabId) : openPlanes(tabId)),
  ),
  rendering: onView(
    {
      section: 'Volume',
      label: 'Volume rendering',
      keys: ['D'],
      icon: Box,
      active: () => activeRendering(activeTab() ?? '') !== undefined,
    },
    ({ tabId }) => toggleRendering(tabId),
  ),
  asAcquired: plane('acquired', 'As acquired'),
  axial: plane('Axial', 'Axial plane'),
  coronal: plane('Coronal', 'Coronal plane'),
  sagittal: plane('Sagittal', 'Sagittal plane'),
  nextPlane: onView({ section: 'Volume', label: 'Next plane', keys: ['B'] }, showNextPlane),
  saveBatch: onVolume(
    {
      startsGroup: true,
      label: 'Save as a series…',
      needs: 'objects.store',
      whyNot: 'No viewport shows a plane or a rendering.',
      enabled: () => cells().length > 0,
    },
    askToSaveBatch,
  ),
  leaveVolume: onVolume(
    {
      label: 'Back to 2D',
      whyNot: 'No viewport shows a plane or a rendering.',
      enabled: () => cells().length > 0,
    },
    leaveVolume,
  ),
  straightenPlanes: onVolume({ label: 'Straighten the planes', keys: ['Shift+X'] }, straightenPlanes),
  mipSlab: slab('max', ['Shift+M']),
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
    {
      label: 'Remove the path',
      whyNot: 'There is no curved path.',
      enabled: () => pathCells(cells()).length > 0,
    },
    removePath,
  ),
  ...editingCommands,
  ...fusionCommands,
} satisfies Record<string, Command>;

declare module '../../commands/table' {
  interface CommandTables {
    volume: typeof volumeCommands;
  }
}
