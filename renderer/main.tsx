import './no-eval';
import '@fontsource-variable/inter/wght.css';
import './theme.css';
import './components/components.css';
import { createRoot } from 'react-dom/client';
import { installBridge } from './browser/bridge';
import { inBrowser } from './browser/in-browser';
import { start } from './start';
import { signOutWhenIdle } from './users/idle';
import { SignIn } from './users/SignIn';
import { watchStanding } from './users/watch';

if (inBrowser) installBridge();
const root = createRoot(document.getElementById('root')!);
void watchStanding().then(({ accounts, account }) => {
  if (accounts && !account) return root.render(<SignIn />);
  if (account) signOutWhenIdle();
  start(root);
});
