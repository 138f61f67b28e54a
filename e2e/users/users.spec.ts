import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { button, nodeAt, orthancWith, ROE, rowOf, toastsOf, writeStudy } from '../pacs/support.ts';
import { freePort, storescu } from '../support/peers.ts';
import { serve, viewbox } from '../support/viewbox.ts';
import {
  answerOpenDialog,
  expect,
  IN_BROWSERS,
  openSettings,
  showScreen,
  test,
  typeInto,
} from '../support/window.ts';
import { expectImage } from '../window/screen.ts';
import { signIn, signOut } from './screen.ts';
import { addUsers, passwordOf, runAs } from './support.ts';

async function addUser(page, name, role) {
  const dialog = page.getByRole('dialog');
  await openSettings(page, 'Users');
  await button(page, 'Add a user…').click();
  await dialog.getByLabel('User name').fill(name);
  if (role) await dialog.getByLabel('Role').selectOption(role);
  await dialog.getByLabel('Password').fill(passwordOf(name));
  await button(dialog, 'Save').click();
  await expect(dialog).toContainText('The two passwords differ.');
  await dialog.getByLabel('Repeat it').fill(passwordOf(name));
  await button(dialog, 'Save').click();
  await expect(dialog).toBeHidden();
}

test('accounts lock the window, a reader reads but cannot delete, and the trail shows it', async ({
  launch,
  folder,
}) => {
  const { app, page, port, library } = await launch();
  const dicomPort = await port();
  await addUser(page, 'admin');
  await signIn(page, 'admin', 'not the password');
  await expect(page.getByRole('alert')).toHaveText('The name or password is wrong.');
  expect((await storescu(dicomPort, writeStudy(folder, 1, [2], ROE))).status).toBe(0);
  await signIn(page, 'Admin', passwordOf('admin'));
  await addUser(page, 'reader', 'Reader');
  await storescu(dicomPort, writeStudy(folder, 2, [1], { PatientName: 'Binned^Bea', PatientID: 'P3' }));
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await rowOf(page, 'Binned').click();
  await page.keyboard.press('Delete');
  await expect(rowOf(page, 'Binned')).toBeHidden();
  await signOut(page);

  await signIn(page, 'reader');
  await openSettings(page, 'Station');
  await expect(page.getByLabel('Who may call')).toBeDisabled();
  await expect(button(page, 'Audit trail')).toBeHidden();
  await showScreen(page, 'Bin');
  for (const name of ['Restore', 'Erase now', 'Empty the bin'])
    await expect(button(page, name)).toBeDisabled();
  await expect(button(page, 'Restore')).toHaveAttribute('title', /Only a technologist/);
  await page.getByRole('tab', { name: 'Film' }).click();
  await expect(button(page, 'Add a film printer…')).toBeDisabled();
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await rowOf(page, 'Roe').click();
  await page.keyboard.press('Delete');
  await expect(toastsOf(page)).toContainText('Only a technologist or an administrator may do this.');
  await rowOf(page, 'Roe').dblclick();
  await expectImage(page, 1, 2);

  await runAs(library, 'admin', ['config', 'set', 'users.idleMinutes', '0.02']);
  await expect(page.getByRole('heading', { name: 'Sign in to Viewbox' })).toBeVisible();
  await expect(page.locator('body')).not.toContainText('Roe');
  await runAs(library, 'admin', ['config', 'set', 'users.idleMinutes', '0']);
  await signIn(page, 'admin');
  await rowOf(page, 'Roe').dblclick();
  await expectImage(page, 1, 2);
  await openSettings(page, 'Audit trail');
  await expect(page.getByRole('row', { name: /Failed to sign in/ })).toContainText('admin');
  await page.getByLabel('Search the audit trail').fill('acc1');
  await expect(page.locator('.audit tbody tr').filter({ hasNotText: 'Previewed' })).toHaveText([
    /admin WindowViewedID P2/,
    /reader WindowViewedID P2/,
  ]);
  const saveAs = (filePath) =>
    app.evaluate(
      ({ dialog }, path) => void (dialog.showSaveDialog = async () => ({ canceled: false, filePath: path })),
      filePath,
    );
  const [csv, json] = [join(folder, 'audit.csv'), join(folder, 'settings.json')];
  await saveAs(csv);
  await button(page, 'CSV…').click();
  await expect
    .poll(() => existsSync(csv) && readFileSync(csv, 'utf8'))
    .toContain('"reader","window","","viewed","Opened","P2"');

  await openSettings(page, 'Library');
  await saveAs(json);
  await button(page, 'Export…').click();
  await expect(toastsOf(page)).toContainText('Saved the settings.');
  await runAs(library, 'admin', ['config', 'set', 'storage.binDays', '30']);
  await expect(page.getByLabel('Keep the bin for')).toHaveValue('30');
  await answerOpenDialog(app, [csv]);
  await button(page, 'Import…').click();
  await expect(toastsOf(page)).toContainText('It is not a file of Viewbox settings.');
  await answerOpenDialog(app, [json]);
  await button(page, 'Import…').click();
  await expect(page.getByRole('dialog')).toContainText('Replace 1 setting?');
  await button(page.getByRole('dialog'), 'Import').click();
  await expect(page.getByLabel('Keep the bin for')).toHaveValue('7');
});

test(
  'a browser queries, retrieves, writes a disc image and changes a setting on a station with no screen',
  IN_BROWSERS,
  async ({ page, folder }) => {
    const [library, exportFolder] = [join(folder, 'library'), join(folder, 'out')];
    mkdirSync(exportFolder);
    await using orthanc = await orthancWith(writeStudy(folder, 1, [3], ROE));
    const settings = {
      'browser.enabled': true,
      'browser.port': await freePort(),
      'browser.exportFolder': exportFolder,
      'nodes.known': JSON.stringify([nodeAt('PACS', orthanc.port, { retrieveBy: 'get' })]),
    };
    for (const [key, value] of Object.entries(settings))
      await viewbox(library, 'config', 'set', key, String(value));
    await addUsers(library);
    let station = await serve(library);
    await orthanc.know('VIEWBOX', station.port);
    try {
      await page.goto(`http://127.0.0.1:${settings['browser.port']}/`);
      await signIn(page, 'admin');
      await expect(page.getByRole('tab')).toContainText(['Worklist', 'Film', 'Discs']);
      await button(page, 'PACS').click();
      await typeInto(page.getByRole('searchbox'), 'Roe');
      await page.keyboard.press('Enter');
      await rowOf(page, 'Roe').click();
      // Firefox is sent each click on its own, and a busy machine leaves too long between them.
      await rowOf(page, 'Roe').dispatchEvent('dblclick');
      await expect(page.getByRole('group', { name: 'Viewport 1' })).toContainText(/Roe, Richard.*of 3/);
      await page.getByRole('tab', { name: 'Worklist' }).click();
      await button(page, 'PACS').click();
      await rowOf(page, 'Roe').click();
      await expect(page.locator('.series-tile img')).not.toHaveJSProperty('naturalWidth', 0);
      await button(page, 'Write to disc…').click();
      await page.getByLabel('ISO image').check();
      await button(page, 'Choose…').click();
      await typeInto(page.getByRole('dialog').getByLabel('Name'), 'roe.iso');
      await page.keyboard.press('Enter');
      await button(page, 'Write').click();
      await showScreen(page, 'Jobs');
      await expect(page.locator('.job', { hasText: 'roe.iso' })).toContainText(/3 of 3Done/);
      expect(readFileSync(join(exportFolder, 'roe.iso')).includes('Roe^Richard')).toBe(true);

      await station.stop();
      await expect(toastsOf(page)).toContainText('cannot be reached');
      station = await serve(library);
      await expect(toastsOf(page)).not.toContainText('cannot be reached');
      await openSettings(page, 'Station');
      await typeInto(page.getByLabel('AE title', { exact: true }).first(), 'CELLAR');
      await page.keyboard.press('Enter');
      await expect(page.locator('.status-bar')).toContainText('CELLAR');
      await signOut(page);
      await page.reload();
      await expect(page.getByRole('heading', { name: 'Sign in to Viewbox' })).toBeVisible();
    } finally {
      await station.stop();
    }
  },
);
