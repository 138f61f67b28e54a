import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Locator } from '@playwright/test';

/** A test with this tag runs once in each browser, and gets its tab from the `page` fixture. */
export const IN_BROWSERS = { tag: '@browser' };

const onPath = (...names: string[]) =>
  names
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

/** The system's own browsers, as Playwright's options. Neither looks up a name, so neither calls its makers. */
export const browsers = {
  chromium: {
    browserName: 'chromium',
    launchOptions: {
      executablePath: onPath('chromium', 'chromium-browser'),
      args: [
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync',
        '--disable-quic',
        '--disable-gpu',
        '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      ],
    },
  },
  firefox: {
    browserName: 'firefox',
    // Stock Firefox, driven over WebDriver BiDi.
    channel: 'moz-firefox',
    launchOptions: {
      executablePath: onPath('firefox-esr', 'firefox'),
      firefoxUserPrefs: {
        'network.dns.disabled': true,
        'network.trr.mode': 5,
        'network.proxy.type': 0,
        'network.captive-portal-service.enabled': false,
        'network.connectivity-service.enabled': false,
        'dom.push.connection.enabled': false,
      },
    },
  },
} as const;

/** In Firefox, `fill` sets the value by script, which React takes for its own doing. */
export async function typeInto(box: Locator, text: string) {
  await box.evaluate((input: HTMLInputElement, text) => {
    input.focus();
    input.select();
    document.execCommand('insertText', false, text);
  }, text);
}
