import {
  AppWindow,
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
import { useNavigation } from '../ui/navigation';
import { activeDisplayed, activeViewport, ownStudyOf } from './api';
import { activeTab, onView } from './command-helpers';
import { copyView, saveView } from './export-view';
import { calibrateMonitor, showTestPattern } from './monitor';
import { matchHere } from './positions';
import { askToSaveArrangement } from './protocol-menu';
import { pixelsPerMm } from './settings';
import {
  activate,
  align,
  cellOf,
  changeCell,
  changeView,
  setGrid,
  tabState,
  updateTab,
  useViewer,
  type Cell,
  type ViewportId,
} from './store';
import { shiftMask, startSubtraction, stopSubtraction } from './subtraction';
import type { Links } from './view';
import { moveToNewWindow } from './windows';

const activeCell = (): Cell => {
  const { cells, active } = tabState(activeTab());
  return cells[active]!;
};

/** A command for the tab on show. */
const onTab = (command: Omit<Command, 'run' | 'section'>, run: (tabId: string) => unknown): Command => ({
  section: 'Layout',
  ...command,
  enabled: () => ownStudyOf() !== undefined && (command.enabled?.() ?? true),
  run: () => run(activeTab()!),
});

const turn = (name: keyof typeof turns, label: string, key: string, icon: LucideIcon): Command =>
  onView({ section: 'View', label, keys: [key], icon }, (id) =>
    changeView(id, turns[name](cellOf(id).view!)),
  );

function zoomTo(id: ViewportId, basis: Basis): void {
  const { view } = cellOf(id);
  if (view) changeView(id, { camera: { ...view.camera, zoom: 1, basis } });
}

async function trueSize(id: ViewportId): Promise<void> {
  if (!activeDisplayed()?.frame.scale)
    return void toast('This image does not say how large its pixels are.', { tone: 'warning' });
  if (pixelsPerMm() !== undefined || (await calibrateMonitor())) zoomTo(id, { kind: 'true' });
}

const layout = (columns: number, rows: number, key: string): Command =>
  onTab({ label: `${columns} × ${rows} viewports`, keys: [key] }, (id) =>
    setGrid(id, ownStudyOf(id)!.row.uid, { rows, columns }),
  );

const link = (name: keyof Links, label: string, keys?: string[]): Command =>
  onTab({ label, keys, active: () => useViewer.getState().links[name] }, (tabId) => {
    useViewer.setState(({ links }) => ({ links: { ...links, [name]: !links[name] } }));
    align(
      { tabId, cell: tabState(tabId).active },
      { scroll: false, zoom: false, window: false, [name]: true },
    );
  });

const isLoop = (): boolean => (activeViewport()?.stack?.images.length ?? 0) > 1;
const isAngiogram = (): boolean =>
  isLoop() &&
  !activeViewport()!.stack!.derived &&
  ['XA', 'RF'].includes(activeViewport()!.stack!.series.modality);
const isSubtracted = (): boolean => activeCell().view?.subtraction !== undefined;

const pace = (label: string, key: string, factor: number): Command =>
  onView({ section: 'Cine', label, keys: [key], enabled: isLoop }, (id) =>
    changeCell(id, { speed: Math.min(8, Math.max(1 / 8, (cellOf(id).speed ?? 1) * factor)) }),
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
  copyView: onView(
    { section: 'View', startsGroup: true, label: 'Copy the view', keys: ['Ctrl+Shift+C'], icon: Copy },
    copyView,
  ),
  savePng: onView({ section: 'View', label: 'Save the view as PNG…', icon: Download }, () => saveView('png')),
  saveJpeg: onView({ section: 'View', label: 'Save the view as JPEG…', icon: Download }, () =>
    saveView('jpeg'),
  ),
  calibrateMonitor: {
    section: 'View',
    startsGroup: true,
    label: 'Calibrate this monitor…',
    run: calibrateMonitor,
  },
  testPattern: { section: 'View', label: 'Grayscale test pattern', run: showTestPattern },

  layout1: layout(1, 1, 'Alt+1'),
  layout2: layout(2, 1, 'Alt+2'),
  layout3: layout(3, 1, 'Alt+3'),
  layout4: layout(2, 2, 'Alt+4'),
  nextViewport: onTab({ label: 'Next viewport', keys: ['Shift+N'] }, (tabId) => {
    const { active, cells } = tabState(tabId);
    activate({ tabId, cell: (active + 1) % cells.length });
  }),
  saveArrangement: onTab({ label: 'Save this arrangement…' }, (id) =>
    askToSaveArrangement(id, ownStudyOf(id)!),
  ),
  newWindow: onTab({ label: 'Move to a new window', keys: ['Ctrl+Shift+N'], icon: AppWindow }, (tabId) =>
    moveToNewWindow(useNavigation.getState().tabs.find(({ id }) => id === tabId)!),
  ),
  linkScroll: { ...link('scroll', 'Link scrolling', ['Y']), startsGroup: true },
  linkZoom: link('zoom', 'Link zoom and pan'),
  linkWindow: link('window', 'Link windows'),
  matchHere: onTab({ label: 'Match studies at these images', keys: ['Shift+Y'] }, (tabId) =>
    matchHere(tabId) > 1
      ? toast('Matched. These studies now scroll together from here.')
      : toast('Show slices of two studies, cut in the same plane, at the same anatomy first.', {
          tone: 'warning',
        }),
  ),
  forgetMatch: onTab(
    { label: 'Forget the match', enabled: () => tabState(activeTab()).landmarks !== undefined },
    (tabId) => updateTab(tabId, { landmarks: undefined }),
  ),
  referenceLines: onTab({ label: 'Reference lines', active: () => useViewer.getState().referenceLines }, () =>
    useViewer.setState(({ referenceLines }) => ({ referenceLines: !referenceLines })),
  ),

  cine: onView(
    {
      section: 'Cine',
      label: 'Play or pause',
      keys: ['Space'],
      icon: Play,
      enabled: isLoop,
      active: () => activeCell().playing ?? false,
    },
    (id) => changeCell(id, { playing: !cellOf(id).playing }),
  ),
  faster: pace('Twice as fast', ']', 2),
  slower: pace('Half as fast', '[', 0.5),
  subtract: onView(
    {
      section: 'Cine',
      startsGroup: true,
      label: 'Subtract the mask (DSA)',
      keys: ['U'],
      enabled: isAngiogram,
      active: isSubtracted,
    },
    (id) => (isSubtracted() ? stopSubtraction(id) : startSubtraction(id, 'file')),
  ),
  chooseMask: onView(
    { section: 'Cine', label: 'Use this image as the mask', keys: ['Shift+U'], enabled: isAngiogram },
    (id) => startSubtraction(id, 'shown'),
  ),
  shiftTool: onView(
    {
      section: 'Cine',
      label: 'Shift the mask by dragging',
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
