import { viewboxJson } from '../support/viewbox.ts';
import { openSettings, expect, test } from '../support/window.ts';
import { button } from './support.ts';

// Neither editing nor saving a node calls it.
test('the form offers to send credentials unencrypted only where they would be', async ({ launch }) => {
  const { page, library } = await launch();
  await viewboxJson(library, 'nodes', 'add', 'Cloud', 'http://pacs.invalid/web');
  await openSettings(page, 'Nodes');
  await button(page, 'Edit or test Cloud').click();
  const dialog = page.getByRole('dialog');
  const tick = dialog.getByLabel('Send the password or token unencrypted');
  await expect(dialog.getByLabel('Sign in')).toBeVisible();
  await expect(tick).toBeHidden();
  await dialog.getByLabel('Sign in').selectOption('With a token');
  await expect(tick).not.toBeChecked();
  await tick.check();
  await button(dialog, 'Save').click();
  await expect
    .poll(() => viewboxJson(library, 'config', 'get'))
    .toMatchObject({ 'nodes.known': [{ credentials: 'bearer', unencryptedCredentials: true }] });
});
