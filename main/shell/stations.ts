import { randomUUID, X509Certificate } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { app, BrowserWindow, dialog, Menu, session, type MessageBoxOptions, type Session } from 'electron';
import { z } from 'zod';
import { isLoopback } from '#app/contract/names';
import { stationOrigin } from '#app/contract/station-address';
import icon from '../../assets/icon.png?asset';
import { recallPlacement, savePlacement } from './bounds';
import { allowCompanion } from './companion';

/** A stored format: the station that is opened at the start, and the certificates that the user trusts, by origin. */
const Kept = z.object({ atStart: z.string().optional(), trusted: z.record(z.string(), z.string()) });
type Kept = z.infer<typeof Kept>;

const [ACCEPT, AS_CHROMIUM_FOUND] = [0, -3];

const inUserData = (name: string): string => join(app.getPath('userData'), name);

function kept(): Kept {
  try {
    return Kept.parse(JSON.parse(readFileSync(inUserData('stations.json'), 'utf8')));
  } catch {
    return { trusted: {} };
  }
}

const keep = (change: Partial<Kept>): void =>
  writeFileSync(inUserData('stations.json'), JSON.stringify({ ...kept(), ...change }));

export const stationAtStart = (): string | undefined => kept().atStart;

/** The second button's answer. The first is the one that changes nothing. */
const agrees = async (window: BrowserWindow, options: MessageBoxOptions): Promise<boolean> =>
  (await dialog.showMessageBox(window, { type: 'warning', defaultId: 0, cancelId: 0, ...options }))
    .response === 1;

async function trusts(window: BrowserWindow, origin: string, fingerprint: string): Promise<boolean> {
  const known = kept().trusted[origin];
  if (known === fingerprint) return true;
  const isTrusted = await agrees(window, {
    message: known ? `The certificate of ${origin} has changed` : `Is this the station at ${origin}?`,
    detail: `${known ? 'Another machine may be posing as it. ' : ''}Trust it only if the station shows this very fingerprint, under Settings, Users:\n\n${fingerprint.replaceAll(':', ' ')}`,
    buttons: ['Cancel', 'Trust'],
  });
  if (isTrusted) keep({ trusted: { ...kept().trusted, [origin]: fingerprint } });
  return isTrusted;
}

/** Held in memory alone. Its page reaches nothing but its own station, and has no more rights than in a browser. */
function sessionFor(origin: string): Session {
  const own = session.fromPartition(randomUUID());
  const allowed = [origin, origin.replace(/^http/, 'ws'), `blob:${origin}`];
  own.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: !allowed.some((one) => url.startsWith(`${one}/`)) }),
  );
  const permissions = ['clipboard-sanitized-write', 'fullscreen'];
  own.setPermissionCheckHandler((_, permission) => permissions.includes(permission));
  own.setPermissionRequestHandler((page, permission, answer, details) => {
    const window = BrowserWindow.fromWebContents(page);
    if (!window || !('mediaTypes' in details) || details.mediaTypes?.join() !== 'audio')
      return answer(permissions.includes(permission));
    void agrees(window, {
      message: `Let ${origin} record from the microphone?`,
      buttons: ['Cancel', 'Record'],
    }).then(answer);
  });
  own.setSpellCheckerEnabled(false);
  own.setSpellCheckerLanguages([]);
  return own;
}

/** Windows that show other stations, as a browser would. */
export class Stations {
  private readonly windows = new Map<string, BrowserWindow>();

  constructor(private readonly openOwnLibrary: () => Promise<void>) {}

  /** `link` is a `viewbox:` link for the station to follow. */
  open(address: string, { link, atStart }: { link?: string | undefined; atStart?: boolean } = {}): void {
    const origin = stationOrigin(address);
    if (atStart !== undefined) keep({ atStart: atStart ? origin : undefined });
    const known = this.windows.get(origin);
    const window = known ?? this.create(origin);
    if (!known || link)
      void this.load(window, `${origin}/${link ? `#${link.slice(link.indexOf('?') + 1)}` : ''}`);
    if (window.isMinimized()) window.restore();
    window.focus();
  }

  private create(origin: string): BrowserWindow {
    const [placement, own] = [inUserData('station-placement.json'), sessionFor(origin)];
    const { bounds, maximized } = recallPlacement(placement);
    const window = new BrowserWindow({
      ...{
        ...bounds,
        minWidth: 900,
        minHeight: 560,
        icon,
        backgroundColor: '#0b0d10',
        autoHideMenuBar: true,
      },
      title: `Viewbox at ${new URL(origin).host}`,
      webPreferences: { session: own, sandbox: true, contextIsolation: true, spellcheck: false },
    });
    if (maximized) window.maximize();
    const { webContents } = window;
    const answers = new Map<string, Promise<boolean>>();
    own.setCertificateVerifyProc(({ certificate, errorCode }, answer) => {
      if (errorCode === 0) return answer(ACCEPT);
      const { fingerprint256 } = new X509Certificate(certificate.data);
      if (!answers.has(fingerprint256)) answers.set(fingerprint256, trusts(window, origin, fingerprint256));
      void answers.get(fingerprint256)!.then((isTrusted) => answer(isTrusted ? ACCEPT : AS_CHROMIUM_FOUND));
    });
    webContents.on('will-prevent-unload', (event) => {
      const message = 'Your last changes have not reached the station.';
      if (
        dialog.showMessageBoxSync(window, {
          type: 'warning',
          message,
          buttons: ['Wait', 'Lose them'],
          cancelId: 0,
        }) === 1
      )
        event.preventDefault();
    });
    // A page whose station has moved to another port offers to go there.
    webContents.on('will-navigate', (event) => {
      const to = URL.parse(event.url);
      if (to?.origin === origin) return;
      event.preventDefault();
      if (to?.protocol !== 'https:' && !(to?.protocol === 'http:' && isLoopback(to.hostname))) return;
      void agrees(window, {
        message: `Connect to ${to.origin} instead?`,
        buttons: ['Cancel', 'Connect'],
      }).then((isAgreed) => {
        if (!isAgreed) return;
        this.open(to.origin, stationAtStart() === origin ? { atStart: true } : {});
        window.close();
      });
    });
    allowCompanion(window);
    const submenu = [
      { label: 'Open this computer’s own library', click: () => void this.leave() },
      { role: 'reload' as const },
      { role: 'close' as const },
    ];
    const menu = Menu.buildFromTemplate([{ label: 'File', submenu }, { role: 'editMenu' }]);
    window.setMenu(menu);
    window
      .on('focus', () => window.setMenu(menu))
      .on('page-title-updated', (event) => event.preventDefault());
    window
      .on('close', () => savePlacement(placement, window))
      .once('closed', () => this.windows.delete(origin));
    this.windows.set(origin, window);
    return window;
  }

  private leave(): Promise<void> {
    keep({ atStart: undefined });
    return this.openOwnLibrary();
  }

  private async load(window: BrowserWindow, url: string): Promise<void> {
    const failure = await window.loadURL(url).then(
      () => undefined,
      ({ code }: { code?: string }) => (code === 'ERR_ABORTED' ? undefined : code),
    );
    if (!failure || window.isDestroyed()) return;
    const isUntrusted = failure.startsWith('ERR_CERT');
    const { response } = await dialog.showMessageBox(window, {
      type: 'error',
      message: `The station at ${new URL(url).origin} ${isUntrusted ? 'is not trusted' : 'cannot be reached'}`,
      detail: isUntrusted
        ? ''
        : `Check that it runs, that it lets browsers in, and that this is the address it shows (${failure}).`,
      buttons: ['Close', 'Open this computer’s own library', ...(isUntrusted ? [] : ['Try again'])],
      cancelId: 0,
    });
    if (response === 2) return this.load(window, url);
    // With no window left Viewbox would quit, so the library's opens first.
    if (response === 1) await this.leave();
    if (!window.isDestroyed()) window.destroy();
  }
}
