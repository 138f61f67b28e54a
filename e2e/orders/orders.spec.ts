import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { button, nodeAt } from '../pacs/support.ts';
import { hl7PortOf, message, order, pid, sendHl7 } from '../support/mllp.ts';
import { freePort } from '../support/peers.ts';
import { serve } from '../support/viewbox.ts';
import { expect, IN_BROWSERS, openSettings, showScreen, test, typeInto } from '../support/window.ts';
import { addUsers, passwordOf } from '../users/support.ts';
import { ended, report, started } from './support.ts';

const card = (page, name) => page.getByRole('region', { name, exact: true });

test('a feed is set up and tried, and its messages, orders and steps are listed', async ({ launch }) => {
  const { page, port } = await launch({
    settings: {
      hl7: { port: 0 },
      nodes: { known: [nodeAt('CT1', await freePort(), { aeTitle: 'CT1', services: ['study-management'] })] },
    },
  });
  const dialog = page.getByRole('dialog');
  await openSettings(page, 'HL7');
  await expect(card(page, 'HL7')).not.toContainText('Listening');
  await page.getByLabel('Take orders and results by HL7').click();
  const hl7 = Number(
    /port (\d+) of 127.0.0.1/.exec(await card(page, 'HL7').getByText('Listening on').innerText())[1],
  );
  const odd = order(1, { PID: { 2: 'A-1', 3: '', 5: '<b>Test^Alpha' } });
  await sendHl7(hl7, odd, message('SIU^S12', [pid({ 3: 'Z-9' })]));

  await button(page, 'Add a feed…').click();
  await dialog.getByLabel('Name', { exact: true }).fill('Radiology');
  await dialog.getByLabel('Sending application').fill('RIS');
  await button(dialog, 'Save').click();
  await button(page, 'Mapping of Radiology').click();
  await dialog.getByLabel('Take one from the log').selectOption('1');
  await expect(dialog.getByRole('status')).toContainText('Error (AE). PatientID is missing (PID-3[id].1).');
  const source = dialog.getByLabel('Source of Patient ID', { exact: true });
  await source.fill('PID-3.1 or');
  await expect(button(dialog, 'Save')).toBeDisabled();
  await source.fill('PID-3.1 or PID-2.1');
  await expect(dialog.getByRole('status')).toContainText('Accepted (AA). Created the order.');
  await dialog.getByLabel('Table').selectOption('station');
  await dialog.getByLabel('HL7 value').fill('CT');
  await dialog.getByLabel('DICOM value').fill('CT1');
  await page.keyboard.press('Enter');
  await expect(dialog.getByRole('row', { name: 'Scheduled station AE title' })).toContainText('CT1');
  await button(dialog, 'Save').click();
  await expect(dialog).toBeHidden();
  expect(await sendHl7(hl7, odd)).toMatchObject([{ code: 'AA' }]);

  const log = card(page, 'Message log');
  const rowsOf = (region) => region.locator('tbody tr');
  await expect(rowsOf(log)).toContainText(['Accepted (AA)', 'Rejected (AR)', 'Error (AE)']);
  await log.getByRole('searchbox').fill('z-9');
  await expect(rowsOf(log)).toHaveCount(1);
  await button(log, 'Show…').click();
  await expect(dialog).toContainText(/PID\|\|\|Z-9[^]*MSA\|AR\|/);
  await page.keyboard.press('Escape');

  await openSettings(page, 'Orders');
  await expect(rowsOf(card(page, 'Orders'))).toContainText([/<b>Test, Alpha.*ACC1.*CT head.*CT1.*Scheduled/]);
  await report(await port(), 'create', '2.25.101', started(1));
  await report(await port(), 'create', '2.25.102', started(2));
  await expect(rowsOf(card(page, 'Orders'))).toContainText(['Started']);
  await expect(rowsOf(card(page, 'Performed steps'))).toContainText(['Unmatched', 'Linked']);
  await page.getByLabel('Only unmatched').check();
  await expect(rowsOf(card(page, 'Performed steps'))).toContainText(['ACC2']);
  await expect(rowsOf(card(page, 'Performed steps'))).toHaveCount(1);
  await button(card(page, 'Performed steps'), 'Show…').click();
  await expect(dialog.getByRole('row', { name: 'Issuer of patient ID' })).toContainText('UNKNOWN');
  await page.keyboard.press('Escape');
  await sendHl7(hl7, order(3, { PID: { 3: 'B-2', 5: 'Other^Beta' } }));
  await button(page, 'Link…').click();
  await dialog.getByRole('searchbox').fill('beta');
  await dialog.getByLabel('Order ACC3').check();
  await expect(dialog.getByRole('alert')).toContainText(/is for Other, Beta, ID B-2, and the step names/);
  await button(dialog, 'Link to another patient’s order').click();
  await expect(rowsOf(card(page, 'Performed steps'))).toHaveCount(0);
  await report(await port(), 'set', '2.25.102', ended('COMPLETED'));
  await expect(rowsOf(card(page, 'Orders'))).toContainText([/ACC3.*Completed/, /ACC1.*Started/]);
  await page.getByLabel('Only unmatched').uncheck();
  await expect(rowsOf(card(page, 'Performed steps'))).toContainText(['Linked to ACC3', 'Linked to ACC1']);
  await page.getByLabel('Forward to').selectOption({ label: 'CT1' });
  await expect(button(page, 'Remove CT1')).toBeVisible();

  await sendHl7(hl7, order(4, { PID: { 3: 'C-3', 5: 'Third^Gamma' } }));
  await showScreen(page, 'Exams');
  await page.getByLabel('Date', { exact: true }).selectOption('any');
  await button(page.getByRole('row', { name: /ACC4/ }), 'Study status…').click();
  await expect(dialog).toContainText('Status of Third, Gamma');
  await expect(dialog.getByRole('row', { name: 'Accession number' })).toContainText('ACC4');
  await expect(dialog.getByRole('row').first()).toHaveText('Statusscheduled');
  await button(dialog, 'Patient arrived').click();
  await expect(dialog.getByRole('row').first()).toHaveText('Statusarrived');
  await expect(dialog.getByRole('row', { name: /^Arrived/ })).toContainText(/\d{4}/);
});

test('a browser follows the orders of a station with no screen', IN_BROWSERS, async ({ page, folder }) => {
  const [library, port] = [join(folder, 'library'), await freePort()];
  await addUsers(library);
  writeFileSync(join(library, 'settings.json'), JSON.stringify({ browser: { enabled: true, port } }));
  const station = await serve(library, ['--hl7-port', '0']);
  try {
    await page.goto(`http://127.0.0.1:${port}/`);
    await typeInto(page.getByLabel('User name'), 'admin');
    await typeInto(page.getByLabel('Password'), passwordOf('admin'));
    await page.keyboard.press('Enter');
    await openSettings(page, 'Orders');
    await sendHl7(await hl7PortOf(station), order(1));
    await expect(card(page, 'Orders')).toContainText('ACC1');
    await openSettings(page, 'HL7');
    await expect(card(page, 'Message log')).toContainText('Created the order.');
    await button(page, 'Mapping of Any sender').click();
    await typeInto(page.getByLabel('Try this message'), order(2).replaceAll('\r', '\n'));
    await expect(page.getByRole('dialog')).toContainText('ACC2');
  } finally {
    await station.stop();
  }
});
