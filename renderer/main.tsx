import './no-eval';
import '@fontsource-variable/inter/wght.css';
import './theme.css';
import './components/components.css';
import { createRoot } from 'react-dom/client';
import { bindCommands } from './commands/bind';
import { reopenFilmSources, watchFilm } from './film/keeping';
import { App } from './frame/App';
import { watchJobs } from './jobs/store';
import { watchMarkupKeys } from './markup/tool';
import { watchNodes } from './nodes/store';
import { watchPrinters } from './printers/store';
import { keepTabs, takeHandover } from './saved-tabs';
import { watchSources } from './sources';
import { watchCommandLine } from './open';
import { watchViewerSettings } from './viewer/settings';
import { watchVolumeGrowth } from './volume/growth';
import { watchPathKeys } from './volume/path/path';
import { watchWindows } from './viewer/windows';

createRoot(document.getElementById('root')!).render(<App />);
bindCommands();
watchPathKeys();
watchVolumeGrowth();
watchMarkupKeys();
watchSources();
watchNodes();
watchJobs();
watchPrinters();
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
