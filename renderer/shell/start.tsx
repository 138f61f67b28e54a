import type { Root } from 'react-dom/client';
import { bindCommands, bindMenu } from '../commands/bind';
import { memory } from '../pixels/frames';
import { prepareReading } from '../pixels/stored-frames';
import { inBrowser } from '../platform/in-browser';
import { keepLayouts } from '../viewer/kept-layouts';
import { watchViewerSettings } from '../viewer/settings';
import { watchWindows } from '../viewer/windows';
import { watchCommandLine } from './command-line';
import { shellExtensions } from './extensions';
import { App } from './frame/App';
import { restoreAndWatchTabs, restoreScreen, takeHandover } from './saved-tabs';

/** By then the worklist is on show. */
const PREPARE_AFTER_MS = 500;

/** Shows the screens, and has their stores follow the engine. */
export function start(root: Root): void {
  restoreScreen();
  root.render(<App />);
  bindCommands();
  for (const run of shellExtensions.onStart) run();
  if (!inBrowser) bindMenu();
  void memory.start();
  setTimeout(() => requestIdleCallback(prepareReading), PREPARE_AFTER_MS);
  void watchViewerSettings();
  keepLayouts();
  void takeHandover().then((further) => {
    watchWindows();
    return further
      ? undefined
      : restoreAndWatchTabs()
          .finally(watchCommandLine)
          .then(() => Promise.all(shellExtensions.onTabsRestored.map((run) => run())));
  });
}
