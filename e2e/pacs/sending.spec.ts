import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, startStorescp } from '../support/peers.ts';
import { expect, openSettings, showScreen, test } from '../support/window.ts';
import { command, expectImage } from '../window/screen.ts';
import {
  button,
  jobsOf,
  nodeAt,
  orthancWith,
  panelOf,
  ROE,
  rowOf,
  rowsOf,
  showWorklist,
  sourceOf,
  startRelay,
  toastsOf,
  writeStudy,
} from './support.ts';

test('sending any part, with commitment, and the jobs that result', async ({ launch, folder }) => {
  await using orthanc = await orthancWith([]);
  await using storescp = await startStorescp();
  const known = [
    nodeAt('PACS', orthanc.port, { commitWait: 0 }),
    nodeAt('Scanner', storescp.port),
    nodeAt('Gone', await freePort(), { sendAttempts: 1 }),
    nodeAt('Picky', storescp.port, { sopClasses: ['1.2.840.10008.5.1.4.1.1.4'] }),
  ];
  const station = await launch({ settings: { nodes: { known } } });
  const { page, library } = station;
  await orthanc.know('VIEWBOX', await station.port());
  await command(library, 'import', ...writeStudy(folder, 1, [3, 2]));
  const dialog = page.getByRole('dialog');
  const sendTo = async (node, what) => {
    await dialog.getByLabel('To', { exact: true }).selectOption(node);
    await button(dialog, `Send ${what}`).click();
  };

  await rowsOf(page).click();
  await button(panelOf(page), 'Send…').click();
  await dialog.getByLabel(/^Series 2/).uncheck();
  await button(dialog, 'Objects of Series 2').click();
  await dialog.getByLabel('Image 2').check();
  await dialog.getByLabel('safe storage').check();
  await sendTo('PACS', '4 objects');
  await expect(rowsOf(page).getByRole('img', { name: 'Only 4 of 5 objects committed' })).toBeVisible();
  await button(panelOf(page), 'Commitment…').click();
  await button(dialog, 'Ask now').click();
  await expect(dialog.getByRole('cell')).toHaveText(['PACS', '4', '0', '1', '0']);
  await expect(dialog.getByRole('listitem')).toContainText('Series 2, image 1');
  await button(dialog, 'Send 1 failed object again').click();
  await expect(rowsOf(page).getByRole('img', { name: 'Committed', exact: true })).toBeVisible();
  expect(await orthanc.json('/instances')).toHaveLength(5);

  await station.open(...writeStudy(folder, 2, [3], ROE));
  await expectImage(page, 1, 3);
  await page.keyboard.press('ArrowDown');
  await expectImage(page, 2, 3);
  await page.keyboard.press('Control+k');
  await page.keyboard.type('send this image');
  await page.keyboard.press('Enter');
  await sendTo('Scanner', '1 object');
  await expect.poll(() => readdirSync(storescp.folder)).toEqual(['CT.2.25.2.1.2']);

  await page.keyboard.press('Control+e');
  await sendTo('Gone', '3 objects');
  await expect(toastsOf(page)).toContainText(/Send to Gone failed\. .*Roe, Richard/);
  await page.getByRole('button', { name: /jobs? failed/ }).click();
  const failed = jobsOf(page).filter({ hasText: 'Send to Gone' });
  await expect(failed).toContainText(/Failed.*refused|Failed.*listen/i);

  await openSettings(page, 'Nodes');
  await button(page, 'Edit or test Gone').click();
  await dialog.getByLabel('Port', { exact: true }).fill(String(storescp.port));
  await button(dialog, 'Save').click();
  await showScreen(page, 'Jobs');
  await button(failed, 'Retry').click();
  await expect(failed).toContainText('3 of 3Done');
  await expect(toastsOf(page)).not.toContainText('Send to Gone failed.');
  expect(readdirSync(storescp.folder)).toHaveLength(3);
  await button(page, 'Clear finished').click();
  await expect(jobsOf(page).filter({ hasText: 'Done' })).toHaveCount(0);

  await showWorklist(page);
  await sourceOf(page, 'Library').click();
  await rowOf(page, 'Doe').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Send…' }).click();
  await sendTo('Picky', '5 objects');
  await page.keyboard.press('Control+4');
  await button(jobsOf(page), '5 failed: details').click();
  await expect(dialog.getByRole('listitem').last()).toContainText(/Series 2, image 2.*Failed: \w/);
  const [box, messages] = [await dialog.boundingBox(), await toastsOf(page).boundingBox()];
  expect(messages.y).toBeGreaterThanOrEqual(box.y + box.height);
});

test('a send goes on after the window is closed, and new objects go back unasked', async ({
  launch,
  folder,
}) => {
  await using orthanc = await orthancWith([], { dicomWeb: true, modalities: { VIEWBOX: await freePort() } });
  using relay = await startRelay(orthanc.port);
  const known = [
    nodeAt('PACS', relay.port, {
      retrieveBy: 'wado-uri',
      wadoUrl: orthanc.wadoUrl,
      returnAutomatically: true,
    }),
  ];
  const library = join(folder, 'library');
  const first = await launch({ library, settings: { nodes: { known } } });
  await command(library, 'import', ...writeStudy(folder, 1, [20]));
  relay.holdAfter(1500);
  await rowsOf(first.page).click();
  await button(panelOf(first.page), 'Send…').click();
  await button(first.page, 'Send 20 objects').click();
  await expect(first.page.locator('.status-bar')).toContainText(/Sending to PACS[1-9]\d? of 20/);
  await first.close();
  relay.cut();
  expect((await orthanc.json('/instances')).length).toBeLessThan(20);

  const { app, page } = await launch({ library });
  await page.keyboard.press('Control+4');
  await expect(jobsOf(page)).toContainText('20 of 20Done');
  expect(await orthanc.json('/instances')).toHaveLength(20);

  // A link fetches the rest of a study that came only in part.
  for (const file of writeStudy(folder, 2, [3, 2], ROE)) await orthanc.http('/instances', readFileSync(file));
  await showWorklist(page);
  await sourceOf(page, 'PACS').click();
  await button(rowOf(page, 'Roe'), 'Unfold (Right)').click();
  await rowOf(page, 'Axial').click();
  await button(panelOf(page), 'Retrieve').click();
  await expect(rowOf(page, 'Roe')).toContainText('Library: 3 of 5');
  await app.evaluate(({ app }) =>
    app.emit('open-url', { preventDefault() {} }, 'viewbox://open?study=2.25.2'),
  );
  await expectImage(page, 1, 3);
  await expect(page.locator('.study-row', { hasText: 'Roe' }).locator('.where .badge')).toHaveText('Library');
  await page.keyboard.press('Shift+K');
  await expect.poll(() => orthanc.json('/instances')).toHaveLength(26);

  // The node swaps one image for another, so the counts stay equal.
  const [gone] = await orthanc.json('/tools/find', {
    Level: 'Instance',
    Query: { SOPInstanceUID: '2.25.1.1.1' },
  });
  await orthanc.http(`/instances/${gone}`, undefined, 'DELETE');
  await orthanc.http('/instances', readFileSync(writeStudy(folder, 1, [21]).at(-1)));
  await showWorklist(page);
  await button(page, 'Search again').click();
  const badge = rowOf(page, 'ACC1').locator('.where .badge');
  await expect(badge).toHaveText('Library: 19 of 20');
  await rowOf(page, 'ACC1').click();
  await button(panelOf(page), 'Retrieve').click();
  await expect(badge).toHaveText('Library');
});
