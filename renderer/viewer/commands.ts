import {
  ChevronLeft,
  ChevronRight,
  CircleCheck,
  Contrast,
  LocateFixed,
  Hand,
  Layers,
  Maximize2,
  PanelRight,
  RotateCcw,
  Scan,
  Search,
  SunMedium,
  ZoomIn,
} from 'lucide-react';
import { LIBRARY } from '#app/contract/studies';
import { describeVoi } from '#app/view/labels';
import { FITTED } from '#app/view/transform';
import { chooseWindow, presetsFor } from '#app/view/windowing';
import type { Command } from '../commands/command';
import { currentFrame, toggleRead } from './actions';
import { activeViewport, ownStudyOf as ownStudy } from './api';
import { activeTab, onView, toolCommand } from './command-helpers';
import { protocolCommands } from './protocol-menu';
import { cellOf, changeView, scrollBy, stepStack, tabState, useViewer, updateTab } from './store';
import { AS_FILED } from './view';
import { viewCommands } from './view-commands';

const scroll = (label: string, key: string, step: number): Command =>
  onView({ section: 'Image', label, keys: [key], repeats: true }, (id) => scrollBy(id, step));

const presetKeys = [1, 2, 3, 4, 5, 6, 7, 8, 9] as const;

const preset = (n: number): Command =>
  onView({ section: 'Window level', label: `Preset ${n}`, keys: [String(n)] }, (id) => {
    const frame = currentFrame(tabState(id.tabId));
    const window = frame && presetsFor(frame)[n - 1];
    if (window) changeView(id, { voi: chooseWindow(frame, window) });
  });

/** As the palette lists them: presets by their names for the image on show, and the study's hanging protocols too. */
export function withViewerChoices(table: Record<string, Command>): Command[] {
  const [tabId, own] = [activeTab(), ownStudy()];
  if (tabId === null || !own) return Object.values(table);
  const frame = currentFrame(tabState(tabId));
  const names = new Map(
    frame && presetsFor(frame).map((window, i) => [`preset${i + 1}`, describeVoi(window, frame)]),
  );
  return [
    ...Object.entries(table).map(([id, command]) =>
      names.has(id) ? { ...command, label: `${command.label}: ${names.get(id)}` } : command,
    ),
    ...protocolCommands(tabId, own),
  ];
}

export const viewerCommands = {
  previousImage: scroll('Previous image', 'Up', -1),
  nextImage: scroll('Next image', 'Down', 1),
  backTen: scroll('Back ten images', 'PageUp', -10),
  forwardTen: scroll('Forward ten images', 'PageDown', 10),
  firstImage: scroll('First image', 'Home', -Infinity),
  lastImage: scroll('Last image', 'End', Infinity),
  previousSeries: onView(
    { section: 'Image', startsGroup: true, label: 'Previous series', keys: ['Left'], icon: ChevronLeft },
    (id) => stepStack(id, -1),
  ),
  nextSeries: onView({ section: 'Image', label: 'Next series', keys: ['Right'], icon: ChevronRight }, (id) =>
    stepStack(id, 1),
  ),
  invert: onView(
    {
      section: 'Image',
      startsGroup: true,
      label: 'Invert',
      keys: ['I'],
      icon: Contrast,
      active: () => activeViewport()?.view?.invert ?? false,
    },
    (id) => changeView(id, { invert: !cellOf(id).view?.invert }),
  ),
  fit: onView({ section: 'Image', label: 'Fit the image', keys: ['F'], icon: Scan }, (id) =>
    changeView(id, { camera: FITTED }),
  ),
  reset: onView({ section: 'Image', label: 'Reset', keys: ['Backspace'], icon: RotateCcw }, (id) =>
    changeView(id, { ...AS_FILED, fusion: cellOf(id).view?.fusion, overlays: cellOf(id).view?.overlays }),
  ),
  fill: onView(
    {
      section: 'Image',
      label: 'Fill the window',
      keys: ['Shift+F'],
      icon: Maximize2,
      active: () => useViewer.getState().filled,
    },
    () => useViewer.setState(({ filled }) => ({ filled: !filled })),
  ),
  sidePanel: {
    section: 'Image',
    label: 'Side panel',
    keys: ['Ctrl+B'],
    icon: PanelRight,
    enabled: () => activeTab() !== null,
    active: () => useViewer.getState().sidePanel,
    run: () => useViewer.setState(({ sidePanel }) => ({ sidePanel: !sidePanel })),
  },

  ...viewCommands,

  fileWindow: onView({ section: 'Window level', label: 'The file’s window', keys: ['0'] }, (id) =>
    changeView(id, { voi: AS_FILED.voi }),
  ),
  ...(Object.fromEntries(presetKeys.map((n) => [`preset${n}`, preset(n)])) as Record<
    `preset${(typeof presetKeys)[number]}`,
    Command
  >),

  windowTool: toolCommand('window', 'Window and level', 'W', SunMedium),
  zoomTool: toolCommand('zoom', 'Zoom', 'Z', ZoomIn),
  panTool: toolCommand('pan', 'Pan', 'M', Hand),
  scrollTool: toolCommand('scroll', 'Scroll', 'S', Layers),
  magnifyTool: toolCommand('magnify', 'Magnifier', 'G', Search),
  cursorTool: toolCommand('cursor', '3D cursor', 'Q', LocateFixed),
  cancelTool: onView({ section: 'Tools', label: 'Cancel the tool', keys: ['Esc'] }, ({ tabId }) => {
    useViewer.setState({ tool: 'window', filled: false });
    updateTab(tabId, { cursor: undefined });
  }),
  markRead: {
    section: 'Tools',
    startsGroup: true,
    label: 'Mark as read or unread',
    keys: ['Ctrl+M'],
    icon: CircleCheck,
    enabled: () => ownStudy()?.row.source === LIBRARY,
    active: () => ownStudy()?.row.read ?? false,
    run: () => toggleRead(ownStudy()!),
  },
} satisfies Record<string, Command>;

declare module '../commands/table' {
  interface CommandTables {
    viewer: typeof viewerCommands;
  }
}
