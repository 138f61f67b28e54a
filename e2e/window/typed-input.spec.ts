import { ctSlice, writeObjects } from '../support/objects.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, showScreen, test } from '../support/window.ts';

const objects = [
  { PatientName: 'DOE^JANE^M^Dr^Jr=山田^花子', PatientBirthDate: '19700315' },
  { PatientName: 'Roe^Richard', PatientID: 'P2', PatientBirthDate: '19800101' },
].map((patient, i) => ctSlice(1, { study: i + 1, SpecificCharacterSet: 'ISO_IR 192', ...patient }));

test('names and dates are typed as they are shown, and nothing is guessed', async ({ launch, folder }) => {
  const { page, library } = await launch();
  await viewboxJson(library, 'import', ...writeObjects(folder, objects));
  const names = page.locator('.study-table .patient bdi');
  const dialog = page.getByRole('dialog');
  const button = (name) => page.getByRole('button', { name, exact: true });
  const box = (name) => dialog.getByLabel(name, { exact: true });

  await test.step('one birth date in the filter is that day, and a pasted column is a list', async () => {
    await page.getByLabel('Add a filter').selectOption('Birth date');
    await page.getByRole('textbox', { name: 'Birth date' }).fill('Mar 15, 1970');
    await expect(names).toHaveText([/^DOE/]);
    await page.getByLabel('Birth date is').selectOption('on or after');
    await expect(names).toHaveCount(2);
    await button('Clear').click();
    await page.getByRole('searchbox').focus();
    await page.keyboard.insertText(
      `${Array.from({ length: 60 }, (_, i) => `ACC${61 - i}`).join('\r\n')}\r\n`,
    );
    await expect(names).toHaveText([/^Roe/]);
    await button('Clear').click();
  });

  await test.step('an edit keeps the other parts and scripts of a name', async () => {
    await names.filter({ hasText: 'DOE' }).click({ button: 'right' });
    await page.getByRole('menuitem', { name: 'Edit details…' }).click();
    await expect(box('Birth date')).toHaveValue('Mar 15, 1970');
    await expect(box('Middle')).toHaveValue('M');
    await box('Given').fill('JANET');

    await box('Birth date').fill('Mar 15, 2170');
    await expect(dialog.getByRole('alert')).toHaveText('Birth date is in the future.');
    await box('Birth date').fill('02/03/1970');
    await expect(button('Review…')).toBeDisabled();
    await button('February 3, 1970').click();

    await box('Referring physician').fill('Ada Lovelace');
    await expect(button('Review…')).toBeDisabled();
    await button('Lovelace').click();
    await expect(box('Referring physician')).toHaveValue('Lovelace, Ada');
    await button('Review…').click();
    await expect(dialog).toContainText('DOE, Dr JANET M, Jr (山田, 花子)');
    await expect(dialog).not.toContainText('^');
    await button('Correct').click();
    await expect(dialog).toBeHidden();
    expect(await viewboxJson(library, 'list', 'janet')).toMatchObject([
      {
        PatientName: 'DOE^JANET^M^Dr^Jr=山田^花子',
        PatientBirthDate: '19700203',
        ReferringPhysicianName: 'Lovelace^Ada',
      },
    ]);
  });

  await test.step('a form with a schema asks too', async () => {
    await showScreen(page, 'Exams');
    await button('Unscheduled patient…').click();
    await box('Name').fill('Jane Doe');
    await box('Patient ID').fill('P9');
    await box('Birth date').fill('2170-01-01');
    await button('Start exam').click();
    await expect(dialog).toContainText(/comma after the family name.*in the future/);
    await button('Doe').click();
    await box('Birth date').fill('15 March 1970');
    await button('Start exam').click();
    await expect(page.getByRole('heading', { name: 'Doe, Jane' })).toBeVisible();
  });
});
