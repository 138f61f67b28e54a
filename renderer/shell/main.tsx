import '../platform/no-eval';
import '@fontsource-variable/inter/wght.css';
import '../ui/theme.css';
import '../ui/components/components.css';
import '../ui/pages.css';
import '../ui/pickers.css';
import type { ReactElement } from 'react';
import { createRoot } from 'react-dom/client';
import {
  SignIn,
  SignedOut,
  signOutWhenIdle,
  useLapsed,
  useSignedOut,
  watchStanding,
} from '../features/users';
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

function leaveFor(screen: ReactElement): void {
  forgetSearch();
  forgetPage();
  root.render(screen);
}

void watchStanding().then(({ accounts, account }) => {
  if (accounts && !account) return leaveFor(<SignIn />);
  useSignedOut.subscribe(() => useLapsed.getState() || leaveFor(<SignedOut />));
  useLapsed.subscribe((owner) => leaveFor(<SignIn owner={owner} />));
  assemble([core, ...Object.values(features)]);
  if (account) signOutWhenIdle();
  start(root);
});
