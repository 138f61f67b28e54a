import { AppWindow, ChevronLeft, ChevronRight, Columns2 } from 'lucide-react';
import type { Command } from '../commands/command';
import { toast } from '../ui/components/toast';
import { useNavigation } from '../ui/navigation';
import { ownStudyOf } from './api';
import { setGrid, stepLayout } from './arranging';
import { activeTab } from './command-helpers';
import { compareWithPrior } from './compare';
import { matchHere, refuseMatches } from './positions';
import { editProtocols } from './protocols/ProtocolEditor';
import { askToSaveArrangement } from './protocols/SaveDialog';
import { stepProtocol } from './steps';
import { activate, align, tabState, useViewer } from './store';
import type { Links } from './view';
import { moveToNewWindow } from './windows';

/** A command for the tab on show. */
const onTab = (command: Omit<Command, 'run' | 'section'>, run: (tabId: string) => unknown): Command => ({
  section: 'Layout',
  ...command,
  enabled: () => ownStudyOf() !== undefined && (command.enabled?.() ?? true),
  run: () => run(activeTab()!),
});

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

const history = (way: 'earlier' | 'later', label: string, key: string): Command =>
  onTab(
    {
      label,
      keys: [key],
      whyNot: `There is no ${way} layout.`,
      enabled: () => tabState(activeTab())[way].length > 0,
    },
    (id) => stepLayout(id, way),
  );

export const layoutCommands = {
  layout1: layout(1, 1, 'Alt+1'),
  layout2: layout(2, 1, 'Alt+2'),
  layout3: layout(3, 1, 'Alt+3'),
  layout4: layout(2, 2, 'Alt+4'),
  nextViewport: onTab({ label: 'Next viewport', keys: ['Shift+N'] }, (tabId) => {
    const { active, cells } = tabState(tabId);
    activate({ tabId, cell: (active + 1) % cells.length });
  }),
  earlierLayout: history('earlier', 'Back to the last layout', 'Alt+Left'),
  laterLayout: history('later', 'Forward to the next layout', 'Alt+Right'),
  compareWithPrior: onTab(
    {
      label: 'Compare with the prior',
      keys: ['Shift+B'],
      icon: Columns2,
      enabled: () => tabState(activeTab()).priors.length > 0,
      whyNot: 'The library has no earlier study of this patient.',
    },
    (id) => compareWithPrior(id, ownStudyOf(id)!),
  ),
  nextStep: onTab(
    { startsGroup: true, label: 'Next step of the protocol', keys: ['J'], icon: ChevronRight },
    (id) => stepProtocol(id, ownStudyOf(id)!, 1),
  ),
  previousStep: onTab(
    { label: 'Previous step of the protocol', keys: ['Shift+J'], icon: ChevronLeft },
    (id) => stepProtocol(id, ownStudyOf(id)!, -1),
  ),
  editProtocols: onTab({ label: 'Edit hanging protocols…', needs: 'settings.set' }, (id) =>
    editProtocols(id, ownStudyOf(id)!),
  ),
  saveArrangement: onTab({ label: 'Save this arrangement…', needs: 'settings.set' }, (id) =>
    askToSaveArrangement(id, ownStudyOf(id)!),
  ),
  newWindow: onTab(
    { label: 'Move to a new window', keys: ['Ctrl+Shift+N'], icon: AppWindow, only: 'window' },
    (tabId) => moveToNewWindow(useNavigation.getState().tabs.find(({ id }) => id === tabId)!),
  ),
  linkScroll: { ...link('scroll', 'Link scrolling', ['Y']), startsGroup: true },
  linkZoom: link('zoom', 'Link zoom and pan'),
  linkWindow: link('window', 'Link windows'),
  linkLooks: onTab(
    { label: 'Link planes, slabs and phases', active: () => useViewer.getState().linkLooks },
    () => useViewer.setState(({ linkLooks }) => ({ linkLooks: !linkLooks })),
  ),
  matchHere: onTab({ label: 'Match studies at these images', keys: ['Shift+Y'] }, (tabId) =>
    matchHere(tabId) > 1
      ? toast('Matched. These studies now scroll together from here.')
      : toast('Show slices of two studies, cut in the same plane, at the same anatomy first.', {
          tone: 'warning',
        }),
  ),
  forgetMatch: onTab(
    {
      label: 'Forget the match',
      whyNot: 'No studies are matched.',
      enabled: () => tabState(activeTab()).matches?.some(({ rigid }) => rigid) ?? false,
    },
    (tabId) => refuseMatches(tabId, tabState(tabId).matches!),
  ),
  referenceLines: onTab({ label: 'Reference lines', active: () => useViewer.getState().referenceLines }, () =>
    useViewer.setState(({ referenceLines }) => ({ referenceLines: !referenceLines })),
  ),
} satisfies Record<string, Command>;
