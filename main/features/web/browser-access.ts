import { hostname } from 'node:os';
import { Mutex } from 'async-mutex';
import { messageOf } from '#app/base/errors';
import { DICOMWEB_PATH } from '#app/contract/browser';
import { isLoopback } from '#app/contract/names';
import type { Settings } from '#app/contract/settings';
import type { BrowserStatus } from '#app/contract/station';
import { browserTls, fingerprintOf } from './certificate';
import type { WebOptions, WebServer } from './web-server';

const RETRY_MS = 5000;
const OFF: BrowserStatus = { url: '', error: '' };

/** Nothing but loopback is ever served in the clear. */
export const usesTls = ({ browser }: Settings): boolean => browser.tls || !isLoopback(browser.host);

export interface BrowserAccessContext extends Pick<WebOptions, 'attach' | 'locate' | 'dicomweb'> {
  /** The library's folder. */
  root: string;
  settings(): Settings;
  /** This machine's, as others would dial them. */
  addresses(): string[];
  hasAccounts(): boolean;
  /** Whether the station listens. A one-off command opens no port. */
  isListening(): boolean;
  changed(): void;
}

/** Keeps browser access open or shut, as the settings have it. */
export class BrowserAccess {
  /** Of the port, whatever is served there. */
  status = OFF;
  private open: { key: string; server: WebServer } | undefined;
  private readonly changes = new Mutex();
  private retry: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(private readonly context: BrowserAccessContext) {}

  /** With the address of each service that is on. */
  get served(): BrowserStatus {
    const { enabled, dicomweb } = this.context.settings().browser;
    const { url } = this.status;
    return {
      ...this.status,
      url: enabled ? url : '',
      ...(dicomweb && url && { dicomwebUrl: url + DICOMWEB_PATH.slice(1) }),
    };
  }

  reconcile(): Promise<void> {
    return this.changes.runExclusive(async () => {
      clearTimeout(this.retry);
      const settings = this.context.settings();
      const { enabled, dicomweb, host, port } = settings.browser;
      const tls = usesTls(settings);
      const wanted = (enabled || dicomweb) && !this.closed && this.context.isListening();
      const { certificateFile, keyFile } = settings.station;
      const key = JSON.stringify([
        wanted,
        enabled,
        this.context.hasAccounts(),
        host,
        port,
        tls && [certificateFile, keyFile],
      ]);
      const before = JSON.stringify(this.status);
      const old = this.open;
      try {
        if (old?.key === key) this.status = { ...this.status, error: '' };
        else {
          // A certificate is changed before its key, so the server keeps its old pair until the new one can be used.
          const secure =
            wanted && tls
              ? await browserTls(this.context.root, settings, [
                  ...this.namesOf(host),
                  'localhost',
                  '127.0.0.1',
                ])
              : undefined;
          old?.server.close();
          this.open = undefined;
          this.status = wanted ? await this.start(settings, key, secure) : OFF;
        }
      } catch (error) {
        this.status = this.open
          ? { ...this.status, error: `Browser access runs as it was set before. ${messageOf(error)}` }
          : { url: '', error: `Browser access is not running. ${messageOf(error)}` };
        this.retry = setTimeout(() => void this.reconcile(), RETRY_MS).unref();
      }
      if (this.open !== old) old?.server.retire(this.served.url);
      if (JSON.stringify(this.status) !== before) this.context.changed();
    });
  }

  private async start(settings: Settings, key: string, secure: WebOptions['tls']): Promise<BrowserStatus> {
    const { host, port } = settings.browser;
    if (!this.context.hasAccounts()) throw new Error('It needs a user to sign in as. Add an administrator.');
    const { startWebServer } = await import('./web-server');
    const server = await startWebServer({
      host,
      port,
      tls: secure,
      withPage: settings.browser.enabled,
      dicomweb: this.context.dicomweb,
      attach: this.context.attach,
      locate: this.context.locate,
    });
    this.open = { key, server };
    const [url, ...others] = this.namesOf(host).map(
      (name) => `http${secure ? 's' : ''}://${name.includes(':') ? `[${name}]` : name}:${server.port}/`,
    );
    return { url: url!, others, fingerprint: secure && fingerprintOf(secure), error: '' };
  }

  private namesOf(host: string): string[] {
    return ['0.0.0.0', '::'].includes(host) ? [hostname(), ...this.context.addresses()] : [host];
  }

  close(): Promise<void> {
    this.closed = true;
    return this.reconcile();
  }
}
