import { COMPANION_WINDOW } from '#app/contract/shell';
import { inBrowser } from './in-browser';

/** Otherwise a browser opens a tab, which hides the images. */
const POPUP = 'popup,width=900,height=1000';

/** Sent on this page's window for input in its companion, which does not bubble here. */
export const COMPANION_INPUT = 'companion-input';

/** Opens an empty window with this page's styles, for this page to draw in. */
export function openCompanion(): Window {
  const companion = window.open('about:blank', COMPANION_WINDOW, inBrowser ? POPUP : '');
  if (!companion) throw new Error('The window could not be opened.');
  // A browser would leave it showing the patient after a reload or the end of the sign-in.
  addEventListener('pagehide', () => companion.close());
  const { head, documentElement } = companion.document;
  documentElement.lang = document.documentElement.lang;
  for (const sheet of document.querySelectorAll<HTMLLinkElement>('link[rel=stylesheet]'))
    head.append(
      Object.assign(companion.document.createElement('link'), { rel: 'stylesheet', href: sheet.href }),
    );
  for (const name of ['pointerdown', 'keydown', 'input', 'wheel'])
    companion.addEventListener(name, () => window.dispatchEvent(new Event(COMPANION_INPUT)), {
      capture: true,
      passive: true,
    });
  return companion;
}
