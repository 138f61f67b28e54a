import { join } from 'node:path';
import { button, namesOf, nodeAt, orthancWith, rowOf, toastsOf, writeStudy } from '../pacs/support.ts';
import { order, sendHl7 } from '../support/mllp.ts';
import { ctSlice, reportOf, writeObjects } from '../support/objects.ts';
import { freePort } from '../support/peers.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, requestFrom, test, viewportOf } from '../support/window.ts';
import { expectImage } from '../window/screen.ts';

const reader = { name: 'Reader^Rae', institution: 'Clinic' };
const chip = (page, name) => button(page.locator('.list-bar'), name);
const shownTab = (page) => page.locator('.study-tab').getByRole('tab', { selected: true });

test('a list is read, signed and skipped from the keyboard alone', async ({ launch, folder }) => {
  const { page, library } = await launch({ settings: { reader } });
  const names = ['Ash', 'Birch', 'Cedar', 'Elm', 'Fir'];
  const files = names.flatMap((name, i) =>
    writeStudy(folder, i + 1, [3], {
      PatientName: `${name}^Pat`,
      PatientID: `P${i + 1}`,
      RequestedProcedurePriority: name === 'Cedar' ? 'STAT' : 'ROUTINE',
    }),
  );
  await viewboxJson(library, 'import', ...files);
  const press = (key) => page.keyboard.press(key);
  const trail = async (action) =>
    (await requestFrom(page, 'audit.search', { action })).map(({ patientId }) => patientId).sort();
  const expectShown = async (name) => {
    await expect(shownTab(page)).toContainText(name);
    await expect(page.locator('.study-tab')).toHaveCount(1);
    await expect(viewportOf(page)).toContainText(name);
    await expectImage(page, 1, 3);
  };
  const write = async (text) => {
    await press('F2');
    await expect(page.getByRole('textbox', { name: 'Findings' })).toHaveValue('');
    await page.keyboard.type(text);
  };

  await chip(page, 'Unread').press('Space');
  await page.getByRole('columnheader', { name: 'Priority' }).getByRole('button').press('Enter');
  await expect(namesOf(page)).toContainText(['Cedar', 'Ash', 'Birch', 'Elm', 'Fir']);
  await press('Control+f');
  await press('Enter');
  await expect(rowOf(page, 'Cedar')).toHaveAttribute('aria-selected', 'true');
  await press('Enter');
  await expectShown('Cedar');
  await expect(page.getByRole('group', { name: 'Reading list' })).toContainText('4 to follow');

  await press('Control+Enter');
  await expect(page.getByText('There is nothing to sign.')).toBeVisible();
  await press('Escape');
  await write('Bleed.');
  await expect.poll(() => trail('preloaded')).toEqual(['P1']);
  expect(await trail('viewed')).toEqual(['P3']);
  await press('Control+Enter');
  await expectShown('Ash');
  await expect.poll(() => trail('viewed')).toEqual(['P1', 'P3']);

  await write('To be continued');
  await expect.poll(() => trail('preloaded')).toContain('P2');
  await press('Escape');
  await press('u');
  await expect(toastsOf(page)).toContainText('Subtract the mask (DSA): It needs');
  await press('Control+n');
  await expectShown('Birch');
  await expect(page.locator('.toast')).toHaveCount(0);

  // The study that was loaded ahead is deleted meanwhile.
  await write('Normal.');
  await expect.poll(() => trail('preloaded')).toContain('P4');
  await viewboxJson(library, 'edit', 'delete', '2.25.4');
  await press('Control+Enter');
  await expectShown('Fir');
  await write('Normal too.');
  // A press in the first second is passed over, unless the study was loaded ahead and known to be unread.
  await page.waitForTimeout(1000);
  await press('Control+Enter');
  await expect(toastsOf(page)).toContainText('Signed. That was the last study of the list.');
  await expect(page.locator('.study-tab')).toHaveCount(0);
  await expect(namesOf(page)).toHaveCount(0);
  expect(await trail('viewed')).toEqual(['P1', 'P2', 'P3', 'P5']);

  await chip(page, 'Final').press('Space');
  await expect(namesOf(page)).toContainText(['Cedar', 'Birch', 'Fir']);
  await chip(page, 'Final').press('Space');
  await chip(page, 'Draft').press('Space');
  await expect(namesOf(page)).toHaveText(['Ash, Pat']);
});

test('the order, prior reports and the priors of a PACS are beside the images', async ({
  launch,
  folder,
}) => {
  const prior = (study, StudyDate, more = {}) => ctSlice(1, { study, StudyDate, ...more });
  await using pacs = await orthancWith(
    writeObjects(join(folder, 'pacs'), [
      prior(2, '20230102'),
      prior(3, '20220103', { StudyDescription: 'Chest' }),
      prior(4, '20210104', { PatientName: 'Other^Person' }),
      prior(5, '20200105', { PatientBirthDate: '19500101' }),
    ]),
    { modalities: { VIEWBOX: await freePort() } },
  );
  const hl7 = await freePort();
  const { page, library, port } = await launch({
    settings: {
      hl7: { enabled: true, port: hl7 },
      nodes: { known: [nodeAt('PACS', pacs.port, { retrieveBy: 'get' })] },
    },
  });
  await port();
  const earlier = { study: 2, StudyDate: '20230102' };
  const objects = [
    ctSlice(1, { AdditionalPatientHistory: 'Lymphoma in 2019' }),
    prior(2, '20230102'),
    reportOf(1, { ...earlier, text: 'Withdrawn words.' }),
    reportOf(2, { ...earlier, text: 'Nodule of 4 mm.', VerificationFlag: 'VERIFIED', replaces: 1 }),
  ];
  await viewboxJson(library, 'import', ...writeObjects(join(folder, 'here'), objects));
  await expect(rowOf(page, 'ACC2')).toContainText('Final');

  await chip(page, 'STAT').click();
  await expect(namesOf(page)).toHaveCount(0);
  await sendHl7(
    hl7,
    order(1, { OBR: { 31: 'Growth?' }, PV1: { 8: '1^Ref^Ann' }, ORC: { 7: '^^^202401311015^^S' } }),
  );
  await expect(rowOf(page, 'ACC1')).toContainText('STAT');
  await chip(page, 'STAT').click();
  await rowOf(page, 'ACC1').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Set priority…' }).click();
  await page.getByRole('radio', { name: 'Urgent' }).check();
  await button(page, 'Set').click();
  await button(page, 'Columns').click();
  await page.getByRole('menuitem', { name: 'Accession' }).click();
  await page.getByRole('menuitem', { name: 'Received' }).click();
  await page.keyboard.press('Escape');
  await page.reload();
  await expect(page.getByRole('columnheader').last()).toHaveText('Received');
  await expect(rowOf(page, 'ACC')).toHaveCount(0);

  await rowOf(page, 'Urgent').dblclick();
  const card = page.getByRole('region', { name: 'Clinical details' });
  await expect(card.getByRole('definition')).toHaveText(['Growth?', 'Lymphoma in 2019', 'Ref, Ann']);
  await button(card, '1 prior report').click();
  const reports = page.getByRole('region', { name: 'Prior reports' });
  await expect(reports).toContainText('Nodule of 4 mm.');
  await expect(reports).not.toContainText('Withdrawn');

  const remote = page.getByRole('region', { name: 'Only at PACS' }).getByRole('button');
  await expect(remote).toHaveText([/Jan 3, 2022.*Chest/]);
  await remote.click();
  await expect(page.getByRole('region', { name: 'Prior Jan 3, 2022' })).toBeVisible();
  await expect(remote).toHaveCount(0);
});
