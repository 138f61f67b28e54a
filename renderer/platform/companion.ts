import { COMPANION_WINDOW } from '#app/contract/shell';

/** Sent on this page's window for input in its companion, which does not bubble here. */
export const COMPANION_INPUT = 'companion-input';

/** Opens an empty window with this page's styles, for this page to draw in. */
export function openCompanion(): Window {
  const companion = window.open('about:blank', COMPANION_WINDOW);
  if (!companion) throw new Error('The window could not be opened.');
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
