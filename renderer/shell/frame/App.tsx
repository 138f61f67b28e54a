import './frame.css';
import { Tooltip } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';
import { may } from '../../platform/access';
import { useRequest } from '../../platform/transport';
import { Boundary } from '../../ui/components/Boundary';
import { DialogHost } from '../../ui/components/Dialog';
import { Each } from '../../ui/components/Each';
import { mountedTabs, useNavigation } from '../../ui/navigation';
import { Viewer } from '../../viewer/Viewer';
import { shellExtensions } from '../extensions';
import { DropTarget } from './DropTarget';
import { StatusBar } from './StatusBar';
import { TopBar } from './TopBar';

interface ScreenProps {
  shown: boolean;
  /** For a viewer whose tab is not open. */
  offstage?: 'ahead' | 'behind' | undefined;
  children: ReactNode;
}

function Screen({ shown, offstage, children }: ScreenProps): ReactElement {
  return (
    <div className="screen" inert={!shown} aria-hidden={!shown} data-offstage={offstage}>
      <Boundary>{children}</Boundary>
    </div>
  );
}

function Screens(): ReactElement {
  const navigation = useNavigation();
  const { screen, tabs, activeTab, behind } = navigation;
  return (
    <main>
      {shellExtensions.screens.map(({ name, Component }) => {
        const shown = activeTab === null && screen === name;
        return (
          (shown || name === 'worklist') && (
            <Screen key={name} shown={shown}>
              <Component />
            </Screen>
          )
        );
      })}
      {mountedTabs(navigation).map((tab) => {
        const shown = tab.id === activeTab;
        const offstage = tabs.includes(tab) ? undefined : tab === behind ? 'behind' : 'ahead';
        return (
          <Screen key={tab.id} shown={shown} offstage={offstage}>
            <Viewer tab={tab} shown={shown} drawn={shown || offstage !== undefined} />
          </Screen>
        );
      })}
    </main>
  );
}

function Frame({ children }: { children: ReactNode }): ReactElement {
  const status = useRequest('station.status', {}, ['station.changed', 'held.changed']);
  return (
    <div className="app">
      <TopBar status={status.data} />
      {children}
      <StatusBar status={status.data} error={status.error} />
    </div>
  );
}

export function App(): ReactElement {
  return (
    <Tooltip.Provider delayDuration={400} disableHoverableContent>
      <Frame>
        <Screens />
      </Frame>
      {may('sources.open') && <DropTarget />}
      <Each of={shellExtensions.floating} props={{}} />
      <DialogHost />
    </Tooltip.Provider>
  );
}
