import type { Root } from 'react-dom/client';
import { inBrowser } from './browser/in-browser';
import { bindCommands, bindMenu } from './commands/bind';
import { reopenFilmSources, watchFilm } from './film/keeping';
import { App } from './frame/App';
import { watchJobs } from './jobs/store';
import { watchMarkupKeys } from './markup/tool';
import { watchNodes } from './nodes/store';
import { watchCommandLine } from './open';
import { watchPrinters } from './printers/store';
import { watchOpenStudies } from './rules/open-studies';
import { keepTabs, restoreScreen, takeHandover } from './saved-tabs';
import { watchSources } from './sources';
import { loadCornerstone } from './viewer/cornerstone/load';
import { watchViewerSettings } from './viewer/settings';
import { watchWindows } from './viewer/windows';
import { watchVolumeGrowth } from './volume/growth';
import { watchPathKeys } from './volume/path/path';

/** The worklist is on screen by then, and no study has been chosen yet. */
const PREPARE_VIEWER_MS = 500;

/** The viewer, film and opened files, which a browser lacks. */
function startWindow(): void {
  setTimeout(() => requestIdleCallback(loadCornerstone), PREPARE_VIEWER_MS);
  bindMenu();
  watchPathKeys();
  watchVolumeGrowth();
  watchMarkupKeys();
  watchSources();
  watchOpenStudies();
  const filmRead = watchFilm();
  void watchViewerSettings();
  void takeHandover().then((further) => {
    watchWindows();
    return further
      ? undefined
      : keepTabs()
          .finally(watchCommandLine)
          .then(() => filmRead)
          .then(reopenFilmSources);
  });
}

/** Shows the screens, and has their stores follow the engine. */
export function start(root: Root): void {
  if (!inBrowser) restoreScreen();
  root.render(<App />);
  bindCommands();
  watchNodes();
  watchJobs();
  watchPrinters();
  if (!inBrowser) startWindow();
}
