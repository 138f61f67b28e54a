import { once } from 'node:events';
import { createServer } from 'node:http';
import { button } from '../pacs/support.ts';
import { LOOPBACK } from '../support/peers.ts';
import { expect, IN_BROWSERS, openSettings, typeInto } from '../support/window.ts';
import { test } from '../users/station.ts';

test.skip(({ browserName }) => browserName === 'firefox', 'One browser is enough to judge CORS.');

test(
  'a token that is made in Settings lets a listed page search, until it is revoked',
  IN_BROWSERS,
  async ({ page, station }) => {
    await using viewer = createServer((_, response) =>
      response.setHeader('Connection', 'close').end('A viewer'),
    ).listen(0, LOOPBACK);
    await once(viewer, 'listening');
    const origin = `http://${LOOPBACK}:${viewer.address().port}`;
    const root = `${new URL(page.url()).origin}/dicom-web`;

    await openSettings(page, 'DICOMweb');
    await page.getByLabel('Serve DICOMweb').click();
    await expect(page.getByText(root)).toBeVisible();
    await button(page, 'Make a token…').click();
    const dialog = page.getByRole('dialog');
    await typeInto(dialog.getByLabel('Name'), 'OHIF');
    await button(dialog, 'Make').click();
    const token = await dialog.getByLabel('Token', { exact: true }).inputValue();
    await button(dialog, 'Done').click();

    const other = await page.context().newPage();
    await other.goto(origin);
    const search = () =>
      other.evaluate(
        ([url, authorization]) =>
          fetch(url, { headers: { authorization } }).then(
            async (answer) => (answer.ok ? (await answer.json()).length : answer.status),
            () => 'blocked',
          ),
        [`${root}/studies`, `Bearer ${token}`],
      );
    expect(await search()).toBe('blocked');
    await page.bringToFront();
    await typeInto(page.getByLabel('Web pages that may call'), origin);
    await page.keyboard.press('Enter');
    await expect.poll(search).toBe(2);
    expect(await station.run(['tokens'])).toMatchObject([
      { name: 'OHIF', user: 'admin', usedAt: expect.any(String) },
    ]);

    await button(page, 'Revoke OHIF').click();
    await button(dialog, 'Revoke').click();
    await expect.poll(search).toBe(401);
  },
);
