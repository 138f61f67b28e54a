import { randomUUID } from 'node:crypto';
import { BrowserWindow, session, type WebContents, type WebContentsPrintOptions } from 'electron';
import type { ShellInput } from '#app/contract/shell';
import { paperPage } from '#app/view/paper-page';

const ORIGIN = 'viewbox://paper';
const MICRONS = 1000;

/** Electron gives its reasons, cancelling among them, only as English text. */
const explained = (reason: string): string =>
  /no printers|enumerate printers/i.test(reason)
    ? 'This computer has no printer. Add one in the system’s settings, or save a PDF.'
    : `The system could not print: ${reason}.`;

/** Loads a page into a hidden window, for as long as `use` takes. Its pictures are named by their index. */
async function withPage<T>(
  parent: BrowserWindow,
  html: string,
  pictures: readonly Uint8Array[],
  use: (page: WebContents) => Promise<T>,
): Promise<T> {
  // A session of its own is held in memory, and does not share the window's zoom.
  const own = session.fromPartition(randomUUID(), { cache: false });
  own.protocol.handle('viewbox', ({ url }) => {
    const png = pictures[Number.parseInt(new URL(url).pathname.slice(1))];
    return new Response(png ? Buffer.from(png) : html, {
      headers: {
        'Content-Type': png ? 'image/png' : 'text/html; charset=utf-8',
        'Content-Security-Policy': "default-src 'none'; img-src 'self' data:; style-src 'unsafe-inline'",
      },
    });
  });
  own.webRequest.onBeforeRequest(({ url }, answer) => answer({ cancel: !url.startsWith(`${ORIGIN}/`) }));
  const window = new BrowserWindow({
    parent,
    show: false,
    webPreferences: { session: own, sandbox: true, spellcheck: false },
  });
  try {
    await window.loadURL(`${ORIGIN}/`);
    return await use(window.webContents);
  } finally {
    if (!window.isDestroyed()) window.destroy();
    own.protocol.unhandle('viewbox');
  }
}

const print = (page: WebContents, options: WebContentsPrintOptions): Promise<boolean> =>
  new Promise((resolve, reject) =>
    page.print(options, (printed, reason) =>
      printed || /cancel/i.test(reason) ? resolve(printed) : reject(new Error(explained(reason))),
    ),
  );

/** Prints pictures at their physical size through the system's dialog. False when it is cancelled. */
export function printPages(parent: BrowserWindow, paper: ShellInput<'shell.printPages'>): Promise<boolean> {
  const { width, height, copies, colour } = paper;
  return withPage(
    parent,
    paperPage(
      paper,
      paper.pages.map((_, i) => String(i)),
    ),
    paper.pages,
    (page) =>
      print(page, {
        pageSize: {
          width: Math.round(Math.min(width, height) * MICRONS),
          height: Math.round(Math.max(width, height) * MICRONS),
        },
        landscape: width > height,
        margins: { marginType: 'none' },
        scaleFactor: 100,
        copies,
        color: colour,
      }),
  );
}

export const printDocument = (parent: BrowserWindow, html: string): Promise<boolean> =>
  withPage(parent, html, [], (page) => print(page, {}));

export const makePdf = (parent: BrowserWindow, html: string): Promise<Uint8Array> =>
  withPage(parent, html, [], (page) => page.printToPDF({ preferCSSPageSize: true, generateTaggedPDF: true }));
