import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { button, namesOf, rowOf, showWorklist, toastsOf } from '../pacs/support.ts';
import { freePort, LOOPBACK } from '../support/peers.ts';
import { expect, IN_BROWSERS, openSettings, typeInto } from '../support/window.ts';
import { askToSignOut, signIn, signOut } from './screen.ts';
import { test } from './station.ts';

const SIGN_IN = { name: 'Sign in to Viewbox' };
const problemOf = (page, label) =>
  page.locator('.setting', { has: page.getByLabel(label) }).getByRole('alert');

test(
  'a search, a chip and a sort work, and the next user sees no search',
  IN_BROWSERS,
  async ({ page, station: _ }) => {
    await button(page, 'Patient').click();
    await expect(namesOf(page)).toHaveText([/Poe/, /Roe/]);
    await button(page, 'CT').click();
    await typeInto(page.getByRole('searchbox'), 'Roe');
    await expect(namesOf(page)).toHaveText([/Roe/]);
    await signOut(page);
    expect(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage]))).not.toContain('Roe');
    await signIn(page, 'admin');
    await expect(namesOf(page)).toHaveText([/Poe/, /Roe/]);
  },
);

test('a port is moved only to where it can open', IN_BROWSERS, async ({ page, station }) => {
  await using other = createServer().listen(0, LOOPBACK);
  await once(other, 'listening');
  const before = await station.run(['config', 'get', 'browser']);
  const port = page.getByLabel('Browser port');
  await openSettings(page, 'Users');
  await typeInto(port, String(other.address().port));
  await page.keyboard.press('Enter');
  await expect(problemOf(page, 'Browser port')).toContainText(/Not saved.*in use/);
  expect(await station.run(['config', 'get', 'browser'])).toEqual(before);

  const free = await freePort();
  await typeInto(port, String(free));
  await page.keyboard.press('Enter');
  await expect(page.getByText(`It is now at http://${LOOPBACK}:${free}/`)).toBeVisible();
  await button(page, 'Go there').click();
  await expect(page.getByRole('heading', SIGN_IN)).toBeVisible();
});

test(
  'a form that was open meanwhile undoes no route and no demotion',
  IN_BROWSERS,
  async ({ page, station }) => {
    const dialog = page.getByRole('dialog');
    const route = (name, more = {}) => ({ name, nodes: ['PACS'], ...more });
    const setRoutes = (...routes) => station.run(['config', 'set', 'rules.routes', JSON.stringify(routes)]);
    await setRoutes(route('First'));
    await openSettings(page, 'Rules');
    await button(page, 'Edit First').click();
    await setRoutes(route('First'), route('Second'));
    await typeInto(dialog.getByLabel('Name', { exact: true }), 'Renamed');
    await button(dialog, 'Save').click();
    await expect(button(page, 'Edit Renamed')).toBeVisible();
    await button(page, 'Edit Second').click();
    await setRoutes(route('Second', { enabled: false }));
    await button(dialog, 'Save').click();
    await expect(dialog).toContainText('Someone else has changed');
    await button(dialog, 'Cancel').click();

    await station.run(['users', 'add', 'bob', '--role', 'administrator'], 'bob password\n');
    await openSettings(page, 'Users');
    await button(page, 'Edit bob').click();
    await station.run(['users', 'edit', 'bob', '--role', 'reader']);
    await typeInto(dialog.getByLabel('Full name'), 'Bobson, Bob');
    await button(dialog, 'Save').click();
    await expect(page.getByText('Reader · Bobson, Bob')).toBeVisible();
  },
);

test(
  'while the station is down, Delete is dropped and signing out holds',
  IN_BROWSERS,
  async ({ page, station }) => {
    await rowOf(page, 'Roe').click();
    await station.server.stop();
    await expect(toastsOf(page)).toContainText('cannot be reached');
    await page.keyboard.press('Delete');
    await expect(toastsOf(page)).toContainText('nothing was done');
    await askToSignOut(page);
    await expect(page.locator('body')).toHaveText(/^\s*You are signed out[^R]*$/);
    await station.restart();
    await expect(page.getByRole('heading', SIGN_IN)).toBeVisible();
    expect(await station.run(['list'])).toHaveLength(2);
    expect(await station.run(['users', 'audit', 'Signed out'])).toMatchObject([{ via: 'browser' }]);
  },
);

test(
  'a Delete that a silent station gets late is not carried out',
  IN_BROWSERS,
  async ({ page, station }) => {
    await rowOf(page, 'Roe').click();
    station.server.child.kill('SIGSTOP');
    await page.keyboard.press('Delete');
    await expect(toastsOf(page)).toContainText('cannot be reached');
    station.server.child.kill('SIGCONT');
    await expect(toastsOf(page)).not.toContainText('cannot be reached');
    expect(await station.run(['list'])).toHaveLength(2);
  },
);

test(
  'the next patient’s image replaces the last one’s only when told to',
  IN_BROWSERS,
  async ({ page, station }) => {
    const image = () => readFileSync(join(station.exportFolder, 'export.iso'), 'latin1');
    const done = page.getByRole('list', { name: 'Exports' }).locator('[data-state=done]');
    const write = async (name) => {
      await showWorklist(page);
      await rowOf(page, name).click();
      await button(page, 'Write to disc…').click();
      await page.getByLabel('ISO image').check();
      await button(page, 'Choose…').click();
      await button(page.getByRole('dialog'), 'Choose').click();
      await button(page, 'Write').click();
    };
    await write('Roe');
    await expect(done).toHaveCount(1);
    await write('Poe');
    await expect(page.getByRole('dialog')).toContainText(/Replace the file\?.*export\.iso/s);
    await button(page, 'Cancel').click();
    expect(image()).toContain('Roe^Richard');
    await button(page, 'Write').click();
    await button(page, 'Replace').click();
    await expect(done).toHaveCount(2);
    expect(image()).toContain('Poe^Edgar');
  },
);
