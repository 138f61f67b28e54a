import { join } from 'node:path';
import { app, BrowserWindow, dialog, Menu, nativeTheme } from 'electron';
import { z } from 'zod';
import { messageOf, RequestError } from '#app/base/errors';
import type { RequestName } from '#app/contract/requests';
import { Waiting } from '#app/contract/shell';
import { makePrivateFolder, restrictFolder } from '#native/files/private';
import { failureOf } from '../base/files/system-errors';
import { connect, type Connection } from '../engine/connection';
import { libraryPath } from '../engine/location';
import { forgetLibrary } from '../library/known-libraries';
import { hasVanished } from '../library/layout';
import { answerShellRequest, isShellRequest } from './abilities';
import { parseArguments } from './arguments';
import { removePlayed } from './files';
import { FrameAccess } from './frame-access';
import { PAGE_ORIGIN, registerScheme, servePage } from './protocol';
import { stationAtStart, Stations } from './stations';
import { Windows, type OpenWindow } from './window-requests';

const built = join(import.meta.dirname, '..');

function configureChromium(): void {
  app.commandLine.appendSwitch('disable-background-networking');
  app.commandLine.appendSwitch('disable-component-update');
  // The page's workers draw from shared memory, and isolating headers have no effect on its scheme.
  app.commandLine.appendSwitch('enable-features', 'SharedArrayBuffer');
  // Otherwise the frame that a reader jumps to would wait for one of six connections.
  app.commandLine.appendSwitch('ignore-connections-limit', '127.0.0.1');
  // Lets WebGL fall back to software where there is no GPU. Only our own page ever runs here.
  app.commandLine.appendSwitch('enable-unsafe-swiftshader');
  // Otherwise two resets of the graphics driver would block WebGL until the next start.
  app.disableDomainBlockingFor3DAPIs();
  nativeTheme.themeSource = 'dark';
  Menu.setApplicationMenu(null);
  registerScheme();
}

/** Keeps all that Chromium writes inside the library. The single-instance lock lives there too. */
function settleIn(library: string): void {
  const folder = join(library, 'window');
  makePrivateFolder(folder);
  restrictFolder(folder);
  app.setPath('userData', folder);
  app.setPath('sessionData', folder);
}

function closeBeforeQuitting(connecting: Promise<Connection>): void {
  app.once('will-quit', (event) => {
    event.preventDefault();
    removePlayed();
    connecting
      .then((connection) => connection.close())
      .catch((error: unknown) => console.error(messageOf(error)))
      .finally(() => app.exit());
  });
}

/** What a start, or the system, asks to be shown. */
const Wish = Waiting.partial().extend({ station: z.string().optional() });
type Wish = z.infer<typeof Wish>;

/** Sends each wish to another station's window or to the library's own, which is opened only once it is wanted. */
function takeWishes(library: string, first: Wish, cannotOpen: (error: unknown) => Promise<void>): void {
  let opening: Promise<void> | undefined;
  const stations = new Stations(async () => {
    showOwn({});
    await opening;
  });
  const own: OwnLibrary = { waiting: { paths: [], links: [] }, stations };
  function showOwn({ paths = [], links = [] }: Wish): void {
    const { waiting, shown } = own;
    waiting.paths = waiting.paths.concat(paths);
    waiting.links = waiting.links.concat(links);
    opening ??= run(library, own).catch(cannotOpen);
    // With no window left, Viewbox is quitting.
    if (!shown || BrowserWindow.getAllWindows().length === 0) return;
    if (shown.window.isDestroyed()) return void (own.shown = own.windows!.open(null));
    shown.emit({ name: 'shell.waiting', payload: {} });
    if (shown.window.isMinimized()) shown.window.restore();
    shown.window.focus();
  }
  function take(wish: Wish): void {
    const station = wish.station ?? (wish.paths?.length ? undefined : stationAtStart());
    if (station) void app.whenReady().then(() => own.stations.open(station, { link: wish.links?.at(-1) }));
    if (!station || wish.paths?.length) showOwn(station ? { paths: wish.paths } : wish);
  }
  app.on('second-instance', (_event, _argv, _cwd, data) => take(Wish.safeParse(data).data ?? {}));
  app.on('open-file', (_event, path) => take({ paths: [path] }));
  app.on('open-url', (event, link) => {
    event.preventDefault();
    take({ links: [link] });
  });
  // Elsewhere the package declares the scheme. After `--`, nothing in a link can pass for a switch.
  if (process.platform === 'win32' && app.isPackaged)
    app.setAsDefaultProtocolClient('viewbox', process.execPath, ['--']);
  app.on('window-all-closed', () => app.quit());
  // The launcher was killed outright.
  process.on('disconnect', () => app.quit());
  // On Windows it passes on a signal as a message.
  process.on('message', () => app.quit());
  take(first);
}

interface OwnLibrary {
  waiting: Waiting;
  stations: Stations;
  /** All its windows, and the first, once they are open. */
  windows?: Windows;
  shown?: OpenWindow;
}

async function run(library: string, own: OwnLibrary): Promise<void> {
  const { waiting, stations } = own;
  removePlayed();
  const connecting = connect(library, 'window');
  closeBeforeQuitting(connecting);
  // The page loads while the engine starts.
  await Promise.race([app.whenReady(), connecting.then(() => app.whenReady())]);

  const frames = new FrameAccess(PAGE_ORIGIN, async (objects) =>
    (await connecting)
      .request('objects.locate', { objects })
      .catch((error: unknown) => objects.map(() => failureOf(error))),
  );
  app.on('web-contents-created', (_event, page) => frames.watch(page));
  servePage(join(built, 'renderer'), () => frames.origin);
  const windows: Windows = new Windows(
    join(built, 'preload', 'preload.cjs'),
    async ({ name, input, asText }, owner) => {
      if (isShellRequest(name))
        return answerShellRequest(name, input, {
          window: owner.window,
          owner,
          windows,
          waiting,
          frames,
          stations,
        });
      if (name === 'objects.locate')
        throw new RequestError('refused', 'A page is not told where objects are kept.');
      // The connection checks both the name and the input.
      return (await connecting).forward(name as RequestName, input, asText);
    },
  );
  [own.windows, own.shown] = [windows, windows.open(null)];
  const connection = await connecting;
  connection.on('users.changed', () => frames.revokeAll());
  connection.onAny(windows.broadcast);
  connection
    .request('station.listen', {})
    .catch((error: unknown) => console.error(`Not listening: ${messageOf(error)}`));
}

async function fail(title: string, error: unknown): Promise<void> {
  console.error(`${title}: ${messageOf(error)}`);
  await app.whenReady();
  dialog.showErrorBox(title, messageOf(error));
  app.exit(1);
}

/** Nothing is written where the library was, since that may be a mount point. */
async function askAboutVanished(library: string): Promise<void> {
  console.error(`The library at ${library} is gone.`);
  await app.whenReady();
  const { response } = await dialog.showMessageBox({
    type: 'error',
    message: `The library at ${library} is gone`,
    detail:
      'Mount its volume, or move or restore it, and try again. An empty library in its place would not have its studies, users or settings.',
    buttons: ['Quit', 'Try again', 'Start an empty library'],
    cancelId: 0,
  });
  if (response === 2) forgetLibrary(library);
  if (response > 0) app.relaunch();
  app.exit(response > 0 ? 0 : 1);
}

function start(): void {
  configureChromium();
  const { library: given, ...wish } = parseArguments(
    process.argv.slice(1),
    process.defaultApp === true,
    process.cwd(),
  );
  const library = libraryPath(given);
  const cannotOpen = (error: unknown): Promise<void> =>
    fail(`Viewbox cannot open the library at ${library}`, error);
  if (hasVanished(library)) return void askAboutVanished(library);
  try {
    settleIn(library);
  } catch (error) {
    return void cannotOpen(error);
  }
  if (app.requestSingleInstanceLock(wish)) takeWishes(library, wish, cannotOpen);
  else app.exit(0);
}

try {
  start();
} catch (error) {
  void fail('Viewbox cannot start', error);
}
