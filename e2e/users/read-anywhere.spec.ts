import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ball, evenly } from '#app/volume/testing/phantom';
import { writeSlices } from '../bench/ct-data.ts';
import { button, rowOf, toastsOf } from '../pacs/support.ts';
import { freePort } from '../support/peers.ts';
import { serve, viewboxJson } from '../support/viewbox.ts';
import { expect, IN_BROWSERS, readViewport, test, typeInto, viewportOf } from '../support/window.ts';
import { brightPart, dragMouse, openPlanes, textOf, within, writeScan } from '../volume/support.ts';
import { run } from '../window/screen.ts';
import { farLink, mayMakeNamespaces, STATION_ADDRESS } from './far-link.ts';
import { askToSignOut, signIn } from './screen.ts';
import { addUsers, passwordOf, runAs } from './support.ts';

async function libraryWith(folder, settings) {
  const library = join(folder, 'library');
  mkdirSync(library, { mode: 0o700 });
  const station = { accessOffered: true };
  writeFileSync(join(library, 'settings.json'), JSON.stringify({ ...settings, station }));
  await viewboxJson(library, 'import', join(folder, 'files'));
  await addUsers(library);
  return library;
}

const jsonOf = async (library, ...args) =>
  JSON.parse((await runAs(library, 'admin', [...args, '--json'])).stdout);

async function serving(...args) {
  const server = await serve(...args);
  return { stop: server.stop, [Symbol.asyncDispose]: () => server.stop('SIGKILL') };
}

/** Signs in to a station on loopback, and opens its scan of a ball of 24 mm. */
async function openBall(page, folder) {
  writeScan(join(folder, 'files'), ball([0, 0, 0], 24), { offsets: evenly(41, 1) });
  const port = await freePort();
  const library = await libraryWith(folder, {
    browser: { enabled: true, port },
    reader: { institution: 'Clinic' },
  });
  const server = await serving(library);
  await page.goto(`http://127.0.0.1:${port}/`);
  await signIn(page, 'admin');
  return Object.assign(server, { library });
}

async function measure(page, y, pixels) {
  const box = await viewportOf(page, 1).locator('.stage').boundingBox();
  const [left, top] = [box.x + box.width / 2 - 60, box.y + box.height / 2 + y];
  await dragMouse(page, [left, top], [left + pixels, top]);
}

test.describe(() => {
  test.use({ ignoreHTTPSErrors: true });
  test(
    'over HTTPS on a narrow link, the slice on show comes first, and a break loses nothing',
    IN_BROWSERS,
    async ({ page, folder }) => {
      test.skip(!mayMakeNamespaces(), 'It needs the right to make network namespaces.');
      const [SLICES, PORT, UID] = [40, 8104, '2.25.77'];
      let state = 1;
      const noise = () => (state = (state * 48271) % 2147483647) % 16;
      const slice = (i) =>
        new Uint8Array(Uint16Array.from({ length: 512 * 512 }, () => 900 + 4 * i + noise()).buffer);
      writeSlices(join(folder, 'files'), SLICES, { StudyInstanceUID: UID }, (i) => ({
        PixelData: { vr: 'OW', value: slice(i) },
      }));
      const library = await libraryWith(folder, {
        browser: { enabled: true, host: STATION_ADDRESS, port: PORT },
      });
      using link = await farLink(folder, PORT, { megabits: 8, delayMs: 40 });
      await using _ = await serving(library, [], { under: link.atStation });
      const loaded = async () => Number(await page.locator('[data-loaded]').getAttribute('data-loaded'));
      const greyOf = async () => (await readViewport(page, 1)).onImage(0.2, 0.2)[0];
      const near = (i) => expect.closeTo(((900 + 4 * i + 7.5 - 1024 + 160) / 400) * 255, -1.1);

      await expect(() => page.goto(`https://127.0.0.1:${link.port}/#study=${UID}`)).toPass();
      await signIn(page, 'admin');
      await expect(textOf(page, 1)).toContainText(`Image 1 of ${SLICES}`);
      await expect(viewportOf(page, 1)).toHaveAttribute('aria-busy', 'false');
      await page.keyboard.press('End');
      await expect(textOf(page, 1)).toContainText(`Image ${SLICES} of`);
      await expect(viewportOf(page, 1)).toHaveAttribute('aria-busy', 'false');
      expect(await loaded()).toBeLessThan(SLICES);

      // Cut in the middle of the series, for longer than the page waits.
      link.set('down');
      expect(await greyOf()).toEqual(near(SLICES - 1));
      await page.keyboard.press('l');
      await measure(page, 0, 100);
      await expect(toastsOf(page)).toContainText('cannot be reached');
      await measure(page, 60, 150);
      await expect(toastsOf(page)).toContainText('could not be kept');
      link.set('up');
      await expect(toastsOf(page)).toHaveText('');
      await expect.poll(loaded, { timeout: 90_000 }).toBe(SLICES);
      expect(link.received).toBeLessThan(0.55 * SLICES * 512 * 512 * 2);
      await page.keyboard.press('Control+b');
      const lengths = page.getByRole('region', { name: 'Measurements' }).getByText(/\d mm/);
      await expect(lengths).toHaveCount(2);
      const before = await lengths.allTextContents();
      await page.keyboard.press('PageUp');

      await page.reload();
      await expect(lengths).toHaveText(before);
      await expect(textOf(page, 1)).toContainText(`Image ${SLICES - 10} of`);
      expect(await greyOf()).toEqual(near(SLICES - 11));
      await page.getByRole('tab', { name: 'Worklist' }).click();
      await page.evaluate(() => history.back());
      await expect(textOf(page, 1)).toContainText(`Image ${SLICES - 10} of`);

      await askToSignOut(page);
      await expect(page.getByRole('heading', { name: 'Sign in to Viewbox' })).toBeVisible();
      const left = await page.evaluate(async () =>
        JSON.stringify([
          localStorage,
          sessionStorage,
          await caches.keys(),
          await indexedDB.databases(),
          location.href,
          history.state,
          document.title,
          document.cookie,
        ]),
      );
      expect(left).not.toMatch(/2\.25\.|BENCH|Synthetic/i);
      expect(await jsonOf(library, 'users', 'audit', '--action', 'viewed')).toContainEqual(
        expect.objectContaining({ user: 'admin', via: 'browser' }),
      );
    },
  );
});

test(
  'a browser reformats, renders, segments, signs and makes film',
  IN_BROWSERS,
  async ({ page, folder }) => {
    await using station = await openBall(page, folder);
    await rowOf(page, 'Doe').click();
    await page.keyboard.press('Enter');
    await openPlanes(page);
    await page.keyboard.press('Shift+Q');
    await expect(page.locator('.parts-panel')).toBeVisible();
    expect((await brightPart(page, 2)).size).toEqual(within([24, 24], 1));
    const {
      at: [x, y],
      perMm,
    } = await brightPart(page, 1);
    await page.mouse.click(x + 4 * perMm, y + 4 * perMm);
    await expect(page.locator('.part-figures')).toContainText(/Volume 7\.[0-4]\d* mL/);
    await button(page.locator('.parts-panel'), 'Save').click();
    await page.getByRole('menuitem', { name: /segmentation/ }).click();
    await expect(toastsOf(page)).toContainText('Saved 1 part');
    await page.keyboard.press('d');
    const { onImage } = await readViewport(page, 4);
    expect([Math.max(...onImage(0.5, 0.5)) > 60, Math.max(...onImage(0.1, 0.5))]).toEqual([true, 0]);

    await page.keyboard.press('F2');
    const editor = page.getByRole('region', { name: 'Report', exact: true });
    for (const name of ['Findings', 'Impression'])
      await typeInto(editor.getByRole('textbox', { name, exact: true }), 'A ball.');
    await button(editor, 'Sign').click();
    await expect(editor.locator('header').getByRole('status')).toHaveText('Final');
    const stored = await jsonOf(station.library, 'list', '--level', 'series');
    expect(stored.map(({ Modality }) => Modality).sort()).toEqual(['CT', 'SEG', 'SR', 'SR']);

    await viewportOf(page, 2)
      .locator('.stage')
      .click({ position: { x: 20, y: 20 }, button: 'middle' });
    await page.keyboard.press('Control+p');
    await page.getByRole('tab', { name: /Film/ }).click();
    // Firefox's downloads cannot be followed, so the file is taken as the page hands it over.
    await page.evaluate(() => {
      URL.createObjectURL = (blob) => String((window.saved = blob));
      HTMLAnchorElement.prototype.click = () => {};
    });
    await button(page, 'PDF…').click();
    await button(page.getByRole('dialog'), 'Save').click();
    await expect(toastsOf(page)).toContainText('Saved 1 sheet as PDF');
    writeFileSync(
      join(folder, 'film.pdf'),
      await page.evaluate(async () => (await window.saved.bytes()).toBase64()),
      'base64',
    );
    expect((await run('pdfimages', ['-list', join(folder, 'film.pdf')])).stdout).toMatch(/\n +1 +0 image/);

    await page.getByRole('tab', { name: /Doe/ }).click();
    const [apart] = await Promise.all([page.waitForEvent('popup'), page.keyboard.press('Control+F2')]);
    await expect(apart.getByText('A ball.').first()).toBeVisible();
    await page.reload();
    await expect.poll(() => apart.isClosed()).toBe(true);
  },
);

test.describe(() => {
  test.use({ hasTouch: true, viewport: { width: 1024, height: 768 } });
  test(
    'a tablet opens, scrolls, pinches and measures by touch',
    IN_BROWSERS,
    async ({ page, folder, browserName }) => {
      test.skip(browserName !== 'chromium', 'Only Chromium can be sent several fingers.');
      await using _ = await openBall(page, folder);
      const device = await page.context().newCDPSession(page);
      async function touch(...steps) {
        for (const [i, points] of [...steps, []].entries()) {
          const type =
            points.length === 0
              ? 'touchEnd'
              : points.length > (steps[i - 1]?.length ?? 0)
                ? 'touchStart'
                : 'touchMove';
          await device.send('Input.dispatchTouchEvent', {
            type,
            touchPoints: points.map(([x, y], id) => ({ x, y, id })),
          });
        }
      }
      await rowOf(page, 'Doe').tap();
      await page.getByRole('button', { name: /^Open Series 1/ }).tap();
      await readViewport(page, 1);
      const box = await viewportOf(page, 1).locator('.stage').boundingBox();
      const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
      const pace = Math.min(16, box.height / 41);
      await touch([[x, y - 160]], [[x, y - 100]], [[x, y - 160 + 20.5 * pace]]);
      await expect(textOf(page, 1)).toContainText('Image 21 of 41');
      const { perMm } = await brightPart(page, 1);

      // The first finger slips before the second lands.
      await touch(
        [[x - 50, y - 40]],
        [[x - 50, y]],
        [
          [x - 50, y],
          [x + 50, y],
        ],
        [
          [x - 55, y],
          [x + 95, y],
        ],
      );
      await expect.poll(async () => (await brightPart(page, 1)).perMm / perMm).toBeCloseTo(1.5, 1);
      await expect(textOf(page, 1)).toContainText('Image 21 of 41');
      expect((await brightPart(page, 1)).at).toEqual(within([x + 20, y], 2));

      await button(page, 'Length').tap();
      await touch([[x, y]], [[x + 20, y]], [[x + 30 * perMm, y]]);
      await expect(page.getByRole('img', { name: /^Markup/ })).toHaveAccessibleName(
        /(19\.[89]|20\.[012]) mm/,
      );
    },
  );
});

test(
  'work that outlasts its sign-in is kept once its user is back',
  IN_BROWSERS,
  async ({ page, folder, browserName }) => {
    test.skip(browserName !== 'chromium', 'Nothing in it differs by browser.');
    await using station = await openBall(page, folder);
    await rowOf(page, 'Doe').dblclick();
    await readViewport(page, 1);
    await station.stop();
    await page.keyboard.press('l');
    await measure(page, 0, 100);
    await page.evaluate(() => sessionStorage.setItem('ticket', 'ended'));
    await using _ = await serving(station.library);
    await expect(page.getByText('Sign in to keep them')).toBeVisible();
    await expect(page.locator('body')).not.toContainText('Doe');
    await expect(page.getByLabel('User name')).not.toBeEditable();
    await typeInto(page.getByLabel('Password'), passwordOf('admin'));
    await page.keyboard.press('Enter');
    await rowOf(page, 'Doe').dblclick();
    await readViewport(page, 1);
    await page.keyboard.press('Control+b');
    await expect(page.getByRole('region', { name: 'Measurements' })).toContainText(/\d mm/);
  },
);
