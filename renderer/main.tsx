import './no-eval';
import '@fontsource-variable/inter/wght.css';
import './theme.css';
import './components/components.css';
import { createRoot } from 'react-dom/client';
import { bindCommands } from './commands/bind';
import { App } from './frame/App';
import { watchMarkupKeys } from './markup/tool';
import { keepTabs } from './saved-tabs';
import { watchSources } from './sources';
import { watchCommandLine } from './open';

createRoot(document.getElementById('root')!).render(<App />);
bindCommands();
watchMarkupKeys();
watchSources();
void keepTabs().finally(watchCommandLine);
