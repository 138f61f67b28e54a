import { viewboxJson } from '../support/viewbox.ts';
import { expect, showScreen, test } from '../support/window.ts';
import { button, jobsOf, nodeAt, orthancWith, ROE, writeStudy } from './support.ts';

test('an outside study under another patient’s ID stops, is corrected from the job, and goes', async ({
  launch,
  folder,
}) => {
  await using pacs = await orthancWith(writeStudy(folder, 1, [1], ROE), { modalities: { VIEWBOX: 1 } });
  const { page, library } = await launch({ settings: { nodes: { known: [nodeAt('PACS', pacs.port)] } } });
  await viewboxJson(
    library,
    'import',
    ...writeStudy(folder, 2, [2], { PatientName: 'Outside^Olga', PatientID: 'P2' }),
  );
  await page.getByRole('row').filter({ hasText: 'Outside, Olga' }).click();
  await button(page, 'Send…').click();
  await button(page.getByRole('dialog'), 'Send 2 objects').click();
  await showScreen(page, 'Jobs');
  await expect(jobsOf(page)).toContainText('its patient ID is someone else’s on PACS');
  await button(page, 'Settle…').click();
  const dialog = page.getByRole('dialog');
  await expect(dialog).toContainText(/patient ID P2 on PACS is that of .*Roe, Richard/);
  expect(await pacs.json('/studies')).toHaveLength(1);

  await button(dialog, 'Edit details…').click();
  await dialog.getByLabel('Patient ID').fill('LOCAL-7');
  await page.keyboard.press('Enter');
  await button(dialog, 'Correct').click();
  await button(jobsOf(page), 'Retry').click();
  await expect(jobsOf(page)).toHaveAttribute('data-state', 'done');
  expect(
    (await pacs.json('/patients?expand')).map(({ MainDicomTags }) => MainDicomTags.PatientID).sort(),
  ).toEqual(['LOCAL-7', 'P2']);
});
