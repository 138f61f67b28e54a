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
import { PRESET_KEYS } from '#app/view/own-presets';
import { FITTED, type Camera } from '#app/view/transform';
import { chooseWindow } from '#app/view/windowing';
import type { Command } from '../commands/command';
import { currentFrame, toggleRead } from './actions';
import { activeDisplayed, activeViewport, ownStudyOf as ownStudy } from './api';
import { activeTab, onView, toolCommand } from './command-helpers';
import { shareScale } from './links';
import { camerasAtOneScale } from './one-scale';
import { protocolCommands } from './protocols/menu';
import { presetsOf } from './settings';
import { stepStack } from './showing';
import {
  cellOf,
  changeView,
  scrollBy,
  showingIn,
  tabState,
  useViewer,
  updateTab,
  type ViewportId,
} from './store';
import { AS_FILED } from './view';
import { viewCommands } from './view-commands';
import { askForWindow } from './WindowDialog';

const scroll = (label: string, key: string, step: number): Command =>
  onView({ section: 'Image', label, keys: [key], repeats: true }, (id) => scrollBy(id, step));

/** Views that were put at one scale are fitted together. */
function fitted({ tabId, cell }: ViewportId): Camera {
  const { studies, cells } = tabState(tabId);
  const own = cells[cell]!.view!;
  const together = cells.map((one) =>
    one.view && shareScale(own, one.view) ? showingIn(studies, one) : undefined,
  );
  return camerasAtOneScale(together)[cell] ?? FITTED;
}

const preset = (n: number): Command =>
  onView({ section: 'Window level', label: `Preset ${n}`, keys: [String(n)] }, (id) => {
    const frame = currentFrame(tabState(id.tabId));
    const window = frame && presetsOf(frame).find(({ key }) => key === n)?.window;
    if (window) changeView(id, { voi: chooseWindow(frame, window) });
  });

/** As the palette lists them: presets by their names for the image on show, and the study's hanging protocols too. */
export function withViewerChoices(table: Record<string, Command>): Command[] {
  const [tabId, own] = [activeTab(), ownStudy()];
  if (tabId === null || !own) return Object.values(table);
  const frame = currentFrame(tabState(tabId));
  const names = new Map(
    frame && presetsOf(frame).map(({ window, key }) => [`preset${key}`, describeVoi(window, frame)]),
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
    changeView(id, { camera: fitted(id) }),
  ),
  reset: onView({ section: 'Image', label: 'Reset', keys: ['Backspace'], icon: RotateCcw }, (id) =>
    changeView(id, {
      ...AS_FILED,
      camera: fitted(id),
      fusion: cellOf(id).view?.fusion,
      overlays: cellOf(id).view?.overlays,
    }),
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
  typeWindow: onView(
    { section: 'Window level', label: 'Type a window, or keep it as a preset…', keys: ['Shift+W'] },
    () => {
      const shown = activeDisplayed();
      if (shown) askForWindow(shown);
    },
  ),
  ...(Object.fromEntries(PRESET_KEYS.map((n) => [`preset${n}`, preset(n)])) as Record<
    `preset${(typeof PRESET_KEYS)[number]}`,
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
    needs: 'studies.mark',
    icon: CircleCheck,
    whyNot: 'Only the library’s studies can be marked. Import this one first.',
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
