import './frame.css';
import { Tooltip } from 'radix-ui';
import { memo, type ComponentType, type ReactElement, type ReactNode } from 'react';
import { Bin } from '../bin/Bin';
import { inBrowser } from '../browser/in-browser';
import { Boundary } from '../components/Boundary';
import { DialogHost } from '../components/Dialog';
import { ToastHost } from '../components/toast';
import { Discs } from '../discs/Discs';
import { RecordingBar } from '../documents/RecordingBar';
import { Exams } from '../exams/Exams';
import { Film } from '../film/Film';
import { Held } from '../held/Held';
import { Jobs } from '../jobs/Jobs';
import { screenNames, useNavigation, type ScreenName } from '../navigation';
import { Settings } from '../settings/Settings';
import { useRequest } from '../transport';
import { useViewer } from '../viewer/api';
import { Viewer } from '../viewer/Viewer';
import { Worklist } from '../worklist/Worklist';
import { DropTarget } from './DropTarget';
import { StatusBar } from './StatusBar';
import { TopBar } from './TopBar';

const screens: Record<ScreenName, ComponentType> = {
  worklist: memo(Worklist),
  held: Held,
  bin: Bin,
  film: Film,
  discs: Discs,
  exams: Exams,
  jobs: Jobs,
  settings: Settings,
};

function Screen({ shown, children }: { shown: boolean; children: ReactNode }): ReactElement {
  return (
    <div className="screen" inert={!shown} aria-hidden={!shown}>
      <Boundary>{children}</Boundary>
    </div>
  );
}

function Screens(): ReactElement {
  const { screen, tabs, activeTab } = useNavigation();
  return (
    <main>
      {screenNames.map((name) => {
        const [Content, shown] = [screens[name], activeTab === null && screen === name];
        return (
          (shown || name === 'worklist') && (
            <Screen key={name} shown={shown}>
              <Content />
            </Screen>
          )
        );
      })}
      {tabs.map((tab) => (
        <Screen key={tab.id} shown={tab.id === activeTab}>
          <Viewer tab={tab} shown={tab.id === activeTab} />
        </Screen>
      ))}
    </main>
  );
}

function Frame({ children }: { children: ReactNode }): ReactElement {
  const status = useRequest('station.status', {}, ['station.changed', 'held.changed']);
  return (
    <div className="app">
      <TopBar heldCount={status.data?.heldCount ?? 0} />
      {children}
      <StatusBar status={status.data} error={status.error} />
    </div>
  );
}

function Toasts(): ReactElement {
  const inViewer = useNavigation(({ activeTab }) => activeTab !== null);
  const filled = useViewer((state) => state.filled);
  return <ToastHost place={inViewer ? (filled ? 'bar' : 'aside') : 'floating'} />;
}

export function App(): ReactElement {
  return (
    <Tooltip.Provider delayDuration={400} disableHoverableContent>
      <Frame>
        <Screens />
      </Frame>
      {!inBrowser && <DropTarget />}
      <RecordingBar />
      <DialogHost />
      <Toasts />
    </Tooltip.Provider>
  );
}
