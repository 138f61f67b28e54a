import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import {
  electronPath,
  expect,
  sandboxSwitches,
  shellScript,
  test,
  viewportOf,
  windowEnvironment,
} from '../support/window.ts';
import { upTo, writeSlices } from './images.ts';
import { command, expectImage, greyAtCentre, overlayOf, run, worklistRow } from './screen.ts';

async function listen() {
  const seen = [];
  const server = createServer((request, response) => response.end(String(seen.push(request.url))));
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return { server, seen, port: server.address().port };
}

test('the page has no Node, network, navigation, new windows or permissions', async ({ launch }) => {
  const { server, seen, port } = await listen();
  const url = `http://127.0.0.1:${port}/`;
  const { page, app, library, errors } = await launch();
  const found = await page.evaluate(async (url) => {
    const result = {
      node: [typeof require, typeof process],
      bridge: Object.keys(window.viewbox),
      fetched: await fetch(url).then(
        () => true,
        () => false,
      ),
      opened: window.open(url) !== null,
      notifications: await Notification.requestPermission(),
    };
    location.href = url;
    return result;
  }, url);
  expect(found).toEqual({
    node: ['undefined', 'undefined'],
    bridge: ['send', 'pathOf'],
    fetched: false,
    opened: false,
    notifications: 'denied',
  });
  expect(errors.splice(0).join()).toContain('Content Security Policy');
  await command(library, 'list');
  expect(
    await app.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows().map((each) => each.webContents.getURL()),
    ),
  ).toEqual(['viewbox://app/index.html']);
  expect(seen).toEqual([]);
  expect(statSync(join(library, 'window')).mode & 0o777).toBe(0o700);
  server.close();
});

test('a port in use shows in the status bar', async ({ launch }) => {
  const { server, port } = await listen();
  const { page } = await launch({ settings: { station: { port } } });
  await expect(page.locator('.status-bar')).toContainText(new RegExp(`Not listening.*${port}`));
  server.close();
});

test('a second start hands its paths to the first', async ({ launch, folder }) => {
  writeSlices(join(folder, 'with space'), [4]);
  const { page, library } = await launch();
  await run(electronPath, [...sandboxSwitches, shellScript, 'with space', '--library', library], {
    cwd: folder,
    env: windowEnvironment(),
  });
  await expectImage(page, 1, 1, 40);
});

test('the window, its tabs and their views return as they were left', async ({ launch, folder }) => {
  const library = join(folder, 'library');
  writeSlices(join(folder, 'kept'), upTo(5));
  writeSlices(join(folder, 'kept', 'other'), [21, 22, 23], {
    SeriesInstanceUID: '2.25.7006',
    SeriesNumber: 9,
  });
  writeSlices(join(folder, 'loose'), [11, 12], {
    StudyInstanceUID: '2.25.7005',
    PatientName: 'Roe^Richard',
    PatientID: 'P2',
  });
  const first = await launch({ library, size: { width: 1000, height: 600 } });
  await command(library, 'import', join(folder, 'kept'));
  await worklistRow(first.page, 'Doe, Jane').dblclick();
  await expectImage(first.page, 1, 5);
  await first.page.getByRole('button', { name: /^Series 9/ }).click();
  await first.page.keyboard.press('End');
  await expectImage(first.page, 3, 3, 230);
  await first.page.getByRole('button', { name: /^Series 1/ }).click();
  await first.page.keyboard.press('End');
  await first.page.keyboard.press('i');
  await first.open(join(folder, 'loose'));
  await expectImage(first.page, 1, 2, 110);
  await first.page.keyboard.press('ArrowDown');
  await first.page.keyboard.press('Control+=');
  await expect.poll(() => first.page.evaluate(() => devicePixelRatio)).toBe(1.25);
  const bounds = ({ app }) =>
    app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getBounds());
  const left = await bounds(first);
  await first.close();

  const second = await launch({ library, size: null });
  await expectImage(second.page, 2, 2, 120);
  expect(await bounds(second)).toEqual(left);
  expect(await second.page.evaluate(() => devicePixelRatio)).toBe(1.25);
  await second.page.getByRole('tab', { name: 'Doe, Jane' }).click();
  await expectImage(second.page, 5, 5, 255 - 50);
  await second.page.getByRole('button', { name: /^Series 9/ }).click();
  await expectImage(second.page, 3, 3, 230);
});

test('the picture survives a lost graphics context, and the tab a crashed page', async ({
  launch,
  folder,
}) => {
  writeSlices(folder, upTo(3));
  const { page, app } = await launch({ paths: [folder] });
  await expectImage(page, 1, 3);
  await page.keyboard.press('ArrowDown');

  const canvas = viewportOf(page).locator('canvas');
  await canvas.evaluate((element) =>
    element.addEventListener('contextlost', () => (element.dataset.lost = 'yes')),
  );
  await app.evaluate(({ app }) =>
    process.kill(app.getAppMetrics().find(({ type }) => type === 'GPU').pid, 'SIGKILL'),
  );
  await expect(canvas).toHaveAttribute('data-lost', 'yes');
  await expect.poll(() => greyAtCentre(page)).toBe(20);

  await page.keyboard.press('ArrowDown');
  await expect(overlayOf(page)).toContainText('Image 3 of 3');
  await page.keyboard.press('i');
  await page.waitForFunction(() => localStorage.getItem('tabs')?.includes('"invert":true'));
  // Playwright cannot follow a page through a crash, so the new one is read from the main process.
  await app.evaluate(({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    const reloaded = new Promise((resolve) => webContents.once('did-finish-load', () => resolve(true)));
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
    return reloaded;
  });
  const text = () =>
    app.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].webContents.executeJavaScript('document.body.innerText'),
    );
  await expect.poll(text).toMatch(/Image 3 of 3.*Inverted/s);
});

test('a library that cannot be opened is named, with the cause', async ({ folder }) => {
  const library = join(folder, 'a file');
  writeFileSync(library, '');
  const child = spawn(electronPath, [...sandboxSwitches, shellScript, '--library', library], {
    env: windowEnvironment(),
  });
  let said = '';
  child.stderr.on('data', (chunk) => (said += chunk));
  try {
    await expect.poll(() => said).toContain(`Viewbox cannot open the library at ${library}: `);
    expect(said).toMatch(/not a (folder|directory)/);
  } finally {
    // It is waiting on its message box.
    child.kill('SIGKILL');
  }
});
