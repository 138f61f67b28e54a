import { freePort, LOOPBACK, runTool } from '../support/peers.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { openSettings, expect, test } from '../support/window.ts';
import { button } from './support.ts';

test('network settings, and the offer to let a remote node connect', async ({ launch }) => {
  const { page, library } = await launch();
  const dialog = page.getByRole('dialog');
  await page.keyboard.press('Control+,');
  const port = await freePort();
  await page.getByLabel('Further ports', { exact: true }).fill(String(port));
  await page.getByLabel('Title on that port').fill('SECOND');
  await page.getByLabel('Move', { exact: true }).uncheck();
  await button(page, 'Add the port').click();
  await expect(page.locator('.status-bar')).toContainText(`SECOND on port ${port}`);
  expect((await runTool('echoscu', '-aec', 'SECOND', LOOPBACK, port)).status).toBe(0);
  await page.getByLabel('Who may call').selectOption('Nodes only');
  await expect
    .poll(async () => (await runTool('echoscu', '-aec', 'SECOND', LOOPBACK, port)).status)
    .not.toBe(0);

  // Saving a node calls nobody.
  await openSettings(page, 'Nodes');
  await button(page, 'Add a node…').click();
  await dialog.getByLabel('AE title').fill('FAR');
  await dialog.getByLabel('Host').fill('pacs.invalid');
  await dialog.getByText('Retries and limits').click();
  await dialog.getByLabel('Attempts to send').fill('many');
  await dialog.getByText('Retries and limits').click();
  await button(dialog, 'Save').click();
  await expect(dialog.getByRole('alert')).toHaveText('It must be a number.');
  await dialog.getByLabel('Attempts to send').fill('2');
  await dialog.getByText('Sending and commitment').click();
  await dialog.getByLabel('Transfer syntaxes').selectOption('RLE');
  await button(dialog, 'Save').click();
  await expect(dialog).toContainText('FAR is on another machine');
  await button(dialog, 'Cancel').click();
  expect(await viewboxJson(library, 'config', 'get')).toMatchObject({
    'station.host': LOOPBACK,
    'station.listeners': [
      {
        port,
        services: ['echo', 'store', 'find', 'get', 'commitment', 'worklist', 'mpps', 'study-management'],
      },
    ],
    'nodes.known': [{ alias: 'FAR', sendAttempts: 2, transferSyntaxes: ['1.2.840.10008.1.2.5'] }],
  });
  await button(page, 'Remove FAR').click();
  await button(dialog, 'Remove').click();
  await expect(button(page, 'Edit or test FAR')).toBeHidden();
});
