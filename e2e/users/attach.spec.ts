import { X509Certificate } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { rowOf } from '../pacs/support.ts';
import { freePort } from '../support/peers.ts';
import { serve, viewbox, viewboxJson } from '../support/viewbox.ts';
import { expect, openSettings, readViewport, test } from '../support/window.ts';
import { ball } from '#app/volume/testing/phantom';
import { writeScan } from '../volume/support.ts';
import { run } from '../window/screen.ts';
import { signIn } from './screen.ts';
import { addUsers } from './support.ts';

/** Answers the system's message boxes in turn, and keeps what they said. */
const answerBoxes = (app, ...responses) =>
  app.evaluate(({ dialog }, responses) => {
    globalThis.said = [];
    dialog.showMessageBox = async (_, { message, detail }) => {
      globalThis.said.push(`${message} ${detail}`);
      return { response: responses.shift() ?? 0 };
    };
  }, responses);

test('the window reads from a station whose certificate the user has checked, and doubts a changed one', async ({
  launch,
  folder,
}) => {
  const [library, own, port] = [join(folder, 'station'), join(folder, 'own'), await freePort()];
  writeScan(join(folder, 'files'), ball([0, 0, 0], 70));
  await viewboxJson(library, 'import', join(folder, 'files'));
  for (const [key, value] of Object.entries({ enabled: true, tls: true, port }))
    await viewbox(library, 'config', 'set', `browser.${key}`, String(value));
  mkdirSync(join(folder, 'copy'));
  await viewbox(library, 'config', 'set', 'backup.folder', join(folder, 'copy'));
  await addUsers(library);
  let server = await serve(library);
  try {
    const pem = join(library, 'browser-certificate.pem');
    const fingerprint = new X509Certificate(readFileSync(pem)).fingerprint256;
    expect(server.output.stderr).toContain(fingerprint);
    const purpose = ['-verify_ip', '127.0.0.1', '-purpose', 'sslserver'];
    expect((await run('openssl', ['verify', '-CAfile', pem, ...purpose, pem])).stdout).toContain('OK');

    const first = await launch({ library: own });
    const connect = async ({ page }) => {
      await page.keyboard.press('Control+k');
      await page.keyboard.type('connect to a\n');
      await page.getByLabel('Address').fill(`127.0.0.1:${port}`);
      await page.getByRole('button', { name: 'Connect', exact: true }).click();
    };
    await answerBoxes(first.app, 1);
    await expect(first.page.getByText('The library is empty')).toBeVisible();
    const [page] = await Promise.all([first.app.waitForEvent('window'), connect(first)]);
    await signIn(page, 'admin');
    expect(await first.app.evaluate(() => globalThis.said)).toEqual([
      expect.stringContaining(fingerprint.replaceAll(':', ' ')),
    ]);
    await rowOf(page, 'Doe').dblclick();
    expect((await readViewport(page)).onImage(0.5, 0.5)[0]).toBe(255);
    expect(await page.evaluate(() => [typeof require, location.protocol])).toEqual(['undefined', 'https:']);
    await openSettings(page, 'Users');
    await expect(page.getByText(fingerprint.replaceAll(':', ' '))).toBeVisible();
    await openSettings(page, 'Library');
    await page.getByRole('button', { name: 'Back up now' }).click();
    await expect(page.getByText(`, in ${join(folder, 'copy')}`)).toBeVisible();
    await first.close();

    const second = await launch({ library: own, paths: [`--station=127.0.0.1:${port}`] });
    await expect(second.page.getByRole('heading', { name: 'Sign in to Viewbox' })).toBeVisible();
    expect(second.app.windows().map((one) => one.url())).toEqual([`https://127.0.0.1:${port}/`]);

    await server.stop();
    // Asked for again while it is down, it offers the way back.
    await answerBoxes(second.app, 1);
    const wish = { station: `https://127.0.0.1:${port}`, links: ['viewbox://open?study=1'] };
    await second.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].loadURL('about:blank'));
    const [back] = await Promise.all([
      second.app.waitForEvent('window'),
      second.app.evaluate(({ app }, wish) => app.emit('second-instance', {}, [], '', wish), wish),
    ]);
    await expect(back.getByText('The library is empty')).toBeVisible();
    // Electron warns that the blank page and Chromium's error page have no policy.
    expect(second.errors.splice(0).filter((one) => !one.includes('Electron Security Warning'))).toEqual([]);
    rmSync(pem);
    server = await serve(library);
    await second.close();
    const third = await launch({ library: own });
    await answerBoxes(third.app);
    await expect(third.page.getByText('The library is empty')).toBeVisible();
    await connect(third);
    await expect
      .poll(() => third.app.evaluate(() => globalThis.said))
      .toEqual([expect.stringContaining('has changed'), expect.stringContaining('is not trusted')]);
  } finally {
    await server.stop('SIGKILL');
  }
});
