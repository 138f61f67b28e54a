import { encodeFile } from '#app/dicom/write-file';
import { button, rowOf, toastsOf, writeStudy } from '../pacs/support.ts';
import { attach } from '../support/attach.ts';
import { reportOf } from '../support/objects.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, openSettings, requestFrom, showScreen, test, viewportOf } from '../support/window.ts';
import { dragMouse } from '../volume/support.ts';
import { expectImage } from '../window/screen.ts';
import { signIn, signOut } from './screen.ts';
import { addUsers, passwordOf } from './support.ts';

test('two readers and a referrer take turns at one window', async ({ launch, folder }) => {
  const { page, library } = await launch();
  const files = ['Ash', 'Birch', 'Cedar'].flatMap((name, i) =>
    writeStudy(folder, i + 1, [3], {
      PatientName: `${name}^Pat`,
      PatientID: `P${i + 1}`,
      StudyDate: `2024010${3 - i}`,
    }),
  );
  await viewboxJson(library, 'import', ...files);
  const editor = page.getByRole('region', { name: 'Report', exact: true });
  const findings = editor.getByRole('textbox', { name: /Findings|Addendum/ });
  const tabs = page.locator('.study-tab');
  const open = async (name) => {
    await showScreen(page, 'Worklist');
    await rowOf(page, name).dblclick();
    await expectImage(page, 1, 3);
  };
  const write = async (text) => {
    await page.keyboard.press('F2');
    await expect(findings).toBeEditable();
    await expect(findings).toHaveValue('');
    await findings.fill(text);
  };
  const kept = async () => Object.keys(await requestFrom(page, 'drafts.get', { draftKey: '2.25.1' })).join();
  const become = async (name) => {
    await signOut(page);
    await signIn(page, name);
    await expect(button(page, `Signed in as ${name}`)).toBeVisible();
  };

  // A draft from before there were users goes to the first who changes it.
  await open('Ash');
  await write('A nod');
  await expect.poll(kept).toContain('report');
  await addUsers(library, { bob: 'reader', ray: 'referrer' });
  await signIn(page, 'admin');
  await expectImage(page, 1, 3);
  await page.keyboard.press('F2');
  await expect(findings).toHaveValue('A nod');
  await findings.fill('A nodule.');
  await page.keyboard.press('Shift+F2');
  await page.keyboard.press('l');
  const box = await viewportOf(page).locator('.stage').boundingBox();
  await dragMouse(page, [box.x + 400, box.y + 200], [box.x + 500, box.y + 200]);
  await expect.poll(kept).toContain('markup:');

  await become('bob');
  await expect(rowOf(page, 'Ash').getByRole('note')).toHaveAccessibleName('admin has a draft report.');
  await expect(tabs).toHaveCount(0);
  const colleague = await attach(library);
  await colleague('users.signIn', { name: 'admin', password: passwordOf('admin') });
  await colleague('reading.open', { uids: ['2.25.2'] });
  await expect(rowOf(page, 'Birch').getByRole('note')).toHaveAccessibleName('admin has this study open.');
  await open('Ash');
  await write('Normal.');
  expect(await kept()).not.toContain('markup:');
  await page.keyboard.press('Control+n');
  await expect(tabs).toContainText('Cedar');

  // A colleague's report is stored between this page's last look and its signature.
  await write('Mine.');
  await button(editor, 'Sign').click();
  await page.getByLabel('Organization').fill('Clinic');
  const cedar = { study: 3, PatientName: 'Cedar^Pat', PatientID: 'P3', PatientBirthDate: '19700101' };
  await colleague('objects.store', { files: [encodeFile(reportOf(1, { ...cedar, text: 'Theirs.' }))] });
  await button(page.getByRole('dialog'), 'Sign').click();
  await expect(editor).toContainText('A preliminary report was saved after this draft was begun.');
  await expect(editor).toContainText('Theirs.');
  await expect(findings).toHaveValue('Mine.');
  await colleague('settings.set', { values: { 'reader.institution': 'Clinic' } });

  await become('admin');
  await expectImage(page, 1, 3);
  await page.keyboard.press('F2');
  await expect(findings).toHaveValue('A nodule.');
  await button(editor, 'Sign').click();
  await expect(editor.getByRole('status')).toHaveText('Final');
  await requestFrom(page, 'settings.set', { values: { 'mouse.left': 'pan' } });
  await openSettings(page, 'Reading');
  await button(page, 'Make them the station’s…').click();
  await button(page.getByRole('dialog'), 'Replace').click();
  await expect
    .poll(async () => (await requestFrom(page, 'settings.get', { station: true })).mouse.left)
    .toBe('pan');
  await openSettings(page, 'Syslog');
  await page.getByLabel('Send the audit trail').click();
  await expect(page.getByRole('alert')).toContainText('The collector has no host.');

  await become('bob');
  await open('Ash');
  await page.keyboard.press('F2');
  await button(editor, 'Sign the addendum').click();
  await expect(editor).toContainText('Another report was signed after this draft was begun.');
  await expect(editor).toContainText('A nodule.');
  await expect(findings).toHaveValue('Normal.');
  expect(await kept()).toContain('markup:');

  await colleague('users.remove', { name: 'bob' });
  await signIn(page, 'admin');
  await open('Ash');
  await expect(page.getByText('a draft report from bob, who is no longer a user')).toBeVisible();
  await button(page, 'Take over').click();
  await expect(button(page, 'Take over')).toBeHidden();
  await page.keyboard.press('F2');
  await expect(findings).toHaveValue('Normal.');

  await become('ray');
  await rowOf(page, 'Ash').click({ button: 'right' });
  await expect(page.getByRole('menuitem')).toHaveText([/Open/]);
  await page.keyboard.press('Escape');
  await open('Ash');
  await page.keyboard.press('Control+b');
  for (const key of ['l', 'k', 'F2', 'Control+m', 'Control+Shift+C', 'Control+,'])
    await page.keyboard.press(key);
  await expect(page.locator('.top-bar').getByRole('tab')).toHaveText([/Worklist/, /Ash/]);
  await expect(
    page.getByRole('button', { name: /Length|Key image$|Mark as|Sign and|Send|Film|Manage|Write|Save/ }),
  ).toHaveCount(0);
  await page
    .getByRole('region', { name: 'Reports and documents' })
    .getByRole('button', { name: /Report/ })
    .last()
    .click();
  await expect(page.getByRole('article')).toContainText('A nodule.');
  await expect(page.getByRole('button', { name: /Print|PDF/ })).toHaveCount(0);
  await expect(toastsOf(page).locator('.toast')).toHaveCount(0);
});
