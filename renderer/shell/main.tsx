import '../platform/no-eval';
import '@fontsource-variable/inter/wght.css';
import '../ui/theme.css';
import '../ui/components/components.css';
import '../ui/pages.css';
import '../ui/pickers.css';
import { createRoot } from 'react-dom/client';
import { SignIn, SignedOut, signOutWhenIdle, useSignedOut, watchStanding } from '../features/users';
import { Moved, installBridge, useMovedTo } from '../features/web';
import { inBrowser } from '../platform/in-browser';
import { forgetPage } from '../platform/page-storage';
import { forgetSearch } from '../worklist/store';
import { core } from './core';
import { assemble } from './extensions';
import * as features from './features';
import { start } from './start';

if (inBrowser) installBridge();
const root = createRoot(document.getElementById('root')!);
useMovedTo.subscribe((url) => root.render(<Moved url={url} />));
void watchStanding().then(({ accounts, account }) => {
  if (accounts && !account) {
    forgetSearch();
    forgetPage();
    return root.render(<SignIn />);
  }
  useSignedOut.subscribe(() => {
    forgetSearch();
    forgetPage();
    root.render(<SignedOut />);
  });
  assemble([core, ...Object.values(features)]);
  if (account) signOutWhenIdle();
  start(root);
});
