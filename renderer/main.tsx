import './no-eval';
import '@fontsource-variable/inter/wght.css';
import './theme.css';
import './components/components.css';
import { createRoot } from 'react-dom/client';
import { installBridge } from './browser/bridge';
import { inBrowser } from './browser/in-browser';
import { useMovedTo } from './browser/link';
import { Moved } from './browser/Moved';
import { start } from './start';
import { signOutWhenIdle } from './users/idle';
import { useSignedOut } from './users/sign-out';
import { SignedOut } from './users/SignedOut';
import { SignIn } from './users/SignIn';
import { watchStanding } from './users/watch';
import { forgetSearch } from './worklist/store';

if (inBrowser) installBridge();
const root = createRoot(document.getElementById('root')!);
useMovedTo.subscribe((url) => root.render(<Moved url={url} />));
void watchStanding().then(({ accounts, account }) => {
  if (accounts && !account) {
    forgetSearch();
    return root.render(<SignIn />);
  }
  useSignedOut.subscribe(() => {
    forgetSearch();
    root.render(<SignedOut />);
  });
  if (account) signOutWhenIdle();
  start(root);
});
