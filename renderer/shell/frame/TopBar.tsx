import { ChevronDown, X } from 'lucide-react';
import { useEffect, useRef, type ReactElement } from 'react';
import { isolated } from '#app/base/bidi';
import type { StationStatus } from '#app/contract/station';
import { formatDate, formatPersonName } from '#app/dicom/format';
import type { StudyRow } from '#app/view/study-row';
import { CommandButton } from '../../commands/CommandButton';
import { useChangedKeys } from '../../commands/keys';
import { commands } from '../../commands/table';
import { inBrowser } from '../../platform/in-browser';
import { IconButton } from '../../ui/components/Button';
import { Each } from '../../ui/components/Each';
import { DropdownMenu, type MenuEntry } from '../../ui/components/Menu';
import { nameTab } from '../../ui/components/toast';
import { closeTab, showTab, useNavigation, type Tab } from '../../ui/navigation';
import { tabState, useViewer, type ViewerState } from '../../viewer/store';
import { shellExtensions } from '../extensions';
import { ManageMenu, ScreenTabs } from './ScreenTabs';

const elementIdOf = ({ id }: Tab): string => `tab-${id.replace(/\s/g, '_')}`;

/** From this many study tabs on, Film and Discs give up their labels in a narrow window. */
const MANY_TABS = 3;

const rowOf = ({ id, study }: Tab, state?: ViewerState): StudyRow | undefined =>
  tabState(id, state).studies[study.uid]?.row;

function titleOf(study: StudyRow | undefined): { name: string; detail: string } {
  if (!study) return { name: 'Study', detail: '' };
  return {
    name: formatPersonName(study.patientName) || study.patientId || 'No name',
    detail: `${study.modalities.join(' ')} ${formatDate(study.date)}`,
  };
}

function studyMenu(): MenuEntry[] {
  const { tabs, activeTab } = useNavigation.getState();
  const others = tabs.filter(({ id }) => id !== activeTab);
  return [
    ...tabs.map((tab) => {
      const { name, detail } = titleOf(rowOf(tab));
      return {
        label: `${isolated(name)} · ${detail}`,
        checked: tab.id === activeTab,
        run: () => showTab(tab.id),
      };
    }),
    'separator',
    {
      label: activeTab === null ? 'Close all studies' : 'Close the other studies',
      run: () => others.forEach(({ id }) => closeTab(id)),
    },
  ];
}

function StudyTab({ tab, selected }: { tab: Tab; selected: boolean }): ReactElement {
  const { name, detail } = titleOf(useViewer((state) => rowOf(tab, state)));
  useEffect(() => void (detail && nameTab(tab.id, name)), [tab.id, name, detail]);
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (selected) element.current?.scrollIntoView({ inline: 'nearest' });
    // The tab widens when its study's name arrives.
  }, [selected, name, detail]);
  return (
    <div
      ref={element}
      className="tab study-tab"
      data-selected={selected}
      onAuxClick={(event) => event.button === 1 && closeTab(tab.id)}
    >
      <button
        type="button"
        id={elementIdOf(tab)}
        role="tab"
        aria-selected={selected}
        title={`${name} ${detail}`}
        onClick={() => showTab(tab.id)}
      >
        <span className="ellipsis" dir="auto">
          {name}
        </span>{' '}
        <span className="tab-detail ellipsis">{detail}</span>
      </button>
      <IconButton
        icon={X}
        label="Close study"
        shortcut={commands.closeTab.keys?.[0]}
        onClick={() => closeTab(tab.id)}
      />
    </div>
  );
}

export function TopBar({ status }: { status: StationStatus | undefined }): ReactElement {
  useChangedKeys();
  const { tabs, activeTab } = useNavigation();
  const offered = shellExtensions.screens.filter(({ windowOnly }) => !inBrowser || !windowOnly);
  return (
    <header className="top-bar" data-crowded={tabs.length >= MANY_TABS}>
      <ScreenTabs
        label="Reading"
        screens={offered.filter(({ group }) => group === 'reading')}
        status={status}
      />
      {/* It owns the tabs from outside, since a list of tabs may not hold their Close buttons. */}
      <div role="tablist" aria-label="Open studies" aria-owns={tabs.map(elementIdOf).join(' ')} />
      <div className="study-tabs" onWheel={(event) => event.currentTarget.scrollBy(event.deltaY, 0)}>
        {tabs.map((tab) => (
          <StudyTab key={tab.id} tab={tab} selected={tab.id === activeTab} />
        ))}
      </div>
      {tabs.length >= MANY_TABS && (
        <DropdownMenu items={studyMenu} keepsFocus={false}>
          <IconButton icon={ChevronDown} label="All open studies" />
        </DropdownMenu>
      )}
      <ScreenTabs
        label="Output"
        screens={offered.filter(({ group }) => group === 'output')}
        status={status}
      />
      <ManageMenu screens={offered.filter(({ group }) => group === 'manage')} status={status} />
      {!inBrowser && (
        <>
          <CommandButton id="openFiles" />
          <CommandButton id="openFolder" />
        </>
      )}
      <CommandButton id="shortcuts" />
      <Each of={shellExtensions.topBarItems} props={{}} />
    </header>
  );
}
