import {
  Copy,
  Download,
  FlipHorizontal2,
  FlipVertical2,
  Play,
  RotateCcwSquare,
  RotateCwSquare,
  type LucideIcon,
} from 'lucide-react';
import { turns } from '#app/imaging/turning';
import type { Basis, Point } from '#app/view/transform';
import type { Command } from '../commands/command';
import { toast } from '../ui/components/toast';
import { aidCommands } from './aids';
import { activeDisplayed, activeViewport } from './api';
import { activeTab, onView } from './command-helpers';
import { chooseCornerText } from './CornerTextDialog';
import { copyView, saveView } from './export-view';
import { layoutCommands } from './layout-commands';
import { calibrateMonitor, showTestPattern } from './monitor';
import { phasesAt, stepPhase } from './phases';
import { pixelsPerMm } from './settings';
import {
  activeId,
  cellOf,
  changeCell,
  changeView,
  placeAt,
  tabState,
  useViewer,
  type Cell,
  type ViewportId,
} from './store';
import { shiftMask, startSubtraction, stopSubtraction } from './subtraction';

const activeCell = (): Cell => {
  const { cells, active } = tabState(activeTab());
  return cells[active]!;
};

const turn = (name: keyof typeof turns, label: string, key: string, icon: LucideIcon): Command =>
  onView({ section: 'View', label, keys: [key], icon }, (id) => {
    const view = cellOf(id).view!;
    const next = turns[name](view);
    changeView(id, { ...next, tilt: view.tilt && (next.flip === view.flip ? view.tilt : -view.tilt) });
  });

function zoomTo(id: ViewportId, basis: Basis): void {
  const { view } = cellOf(id);
  if (view) changeView(id, { camera: { ...view.camera, zoom: 1, basis } });
}

async function trueSize(id: ViewportId): Promise<void> {
  if (!activeDisplayed()?.frame.scale)
    return void toast('This image does not say how large its pixels are.', { tone: 'warning' });
  if (pixelsPerMm() !== undefined || (await calibrateMonitor())) zoomTo(id, { kind: 'true' });
}

const isLoop = (): boolean => (activeViewport()?.stack?.images.length ?? 0) > 1;
const hasPhases = (): boolean => phasesAt(activeId(activeTab() ?? '')) !== undefined;
const isAngiogram = (): boolean =>
  isLoop() &&
  !activeViewport()!.stack!.derived &&
  ['XA', 'RF'].includes(activeViewport()!.stack!.series.modality);
const isSubtracted = (): boolean => activeCell().view?.subtraction !== undefined;

const pace = (label: string, key: string, factor: number): Command =>
  onView(
    {
      section: 'Cine',
      label,
      keys: [key],
      whyNot: 'This series has only one image.',
      enabled: () => isLoop() || hasPhases(),
    },
    (id) => changeCell(id, { speed: Math.min(8, Math.max(1 / 8, (cellOf(id).speed ?? 1) * factor)) }),
  );

const phase = (way: string, key: string, step: number): Command =>
  onView(
    {
      section: 'Cine',
      label: `${way} phase, echo or b-value`,
      keys: [key],
      repeats: true,
      whyNot: 'This series has only one phase, echo and b-value.',
      enabled: hasPhases,
    },
    (id) => stepPhase(id, step),
  );

const nudge = (direction: string, by: Point): Command =>
  onView(
    {
      section: 'Cine',
      label: `Shift the mask ${direction.toLowerCase()}`,
      keys: [`Shift+${direction}`],
      repeats: true,
      enabled: isSubtracted,
    },
    (id) => shiftMask(id, cellOf(id).view, by),
  );

export const viewCommands = {
  // The icons are named for their axis.
  flipHorizontal: turn('horizontal', 'Flip horizontally', 'H', FlipVertical2),
  flipVertical: turn('vertical', 'Flip vertically', 'V', FlipHorizontal2),
  rotateRight: turn('clockwise', 'Rotate clockwise', 'R', RotateCwSquare),
  rotateLeft: turn('anticlockwise', 'Rotate anticlockwise', 'Shift+R', RotateCcwSquare),
  ...aidCommands,
  actualPixels: onView(
    { section: 'View', startsGroup: true, label: 'Actual pixels (1:1)', keys: ['Ctrl+0'] },
    (id) => zoomTo(id, { kind: 'pixels' }),
  ),
  trueSize: onView({ section: 'View', label: 'True size' }, trueSize),
  hideText: {
    section: 'View',
    label: 'Hide the corner text',
    keys: ['Shift+O'],
    enabled: () => activeTab() !== null,
    active: () => useViewer.getState().textHidden,
    run: () => useViewer.setState(({ textHidden }) => ({ textHidden: !textHidden })),
  },
  cornerText: onView({ section: 'View', label: 'Choose the corner text…', needs: 'settings.set' }, (id) =>
    chooseCornerText(placeAt(id)!.stack.series.modality),
  ),
  copyView: onView(
    {
      section: 'View',
      startsGroup: true,
      label: 'Copy the view',
      keys: ['Ctrl+Shift+C'],
      icon: Copy,
      needs: 'audit.note',
    },
    copyView,
  ),
  savePng: onView(
    { section: 'View', label: 'Save the view as PNG…', icon: Download, needs: 'audit.note' },
    () => saveView('png'),
  ),
  saveJpeg: onView(
    { section: 'View', label: 'Save the view as JPEG…', icon: Download, needs: 'audit.note' },
    () => saveView('jpeg'),
  ),
  calibrateMonitor: {
    section: 'View',
    startsGroup: true,
    label: 'Calibrate this monitor…',
    needs: 'settings.set',
    run: calibrateMonitor,
  },
  testPattern: { section: 'View', label: 'Grayscale test pattern', run: showTestPattern },

  ...layoutCommands,

  cine: onView(
    {
      section: 'Cine',
      label: 'Play or pause',
      keys: ['Space'],
      icon: Play,
      whyNot: 'This series has only one image.',
      enabled: isLoop,
      active: () => activeCell().playing ?? false,
    },
    (id) => changeCell(id, { playing: !cellOf(id).playing, playingPhases: false }),
  ),
  phaseCine: onView(
    {
      section: 'Cine',
      label: 'Play or pause the phases',
      keys: ['Shift+Space'],
      whyNot: 'This series has only one phase, echo and b-value.',
      enabled: hasPhases,
      active: () => activeCell().playingPhases ?? false,
    },
    (id) => changeCell(id, { playingPhases: !cellOf(id).playingPhases, playing: false }),
  ),
  previousPhase: phase('Previous', ',', -1),
  nextPhase: phase('Next', '.', 1),
  faster: pace('Twice as fast', ']', 2),
  slower: pace('Half as fast', '[', 0.5),
  subtract: onView(
    {
      section: 'Cine',
      startsGroup: true,
      label: 'Subtract the mask (DSA)',
      keys: ['U'],
      whyNot: 'It needs an angiography or fluoroscopy run.',
      enabled: isAngiogram,
      active: isSubtracted,
    },
    (id) => (isSubtracted() ? stopSubtraction(id) : startSubtraction(id, 'file')),
  ),
  chooseMask: onView(
    {
      section: 'Cine',
      label: 'Use this image as the mask',
      keys: ['Shift+U'],
      whyNot: 'It needs an angiography or fluoroscopy run.',
      enabled: isAngiogram,
    },
    (id) => startSubtraction(id, 'shown'),
  ),
  shiftTool: onView(
    {
      section: 'Cine',
      label: 'Shift the mask by dragging',
      whyNot: 'Subtract the mask first.',
      enabled: isSubtracted,
      active: () => useViewer.getState().tool === 'shift',
    },
    () => useViewer.setState({ tool: 'shift' }),
  ),
  maskLeft: nudge('Left', [-0.25, 0]),
  maskRight: nudge('Right', [0.25, 0]),
  maskUp: nudge('Up', [0, -0.25]),
  maskDown: nudge('Down', [0, 0.25]),
} satisfies Record<string, Command>;
