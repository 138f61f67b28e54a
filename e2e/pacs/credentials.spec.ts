import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { viewboxJson } from '../support/viewbox.ts';
import { answerOpenDialog, openSettings, expect, test } from '../support/window.ts';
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

test('a node signs in with a client secret, and then with a key file', async ({ launch, folder }) => {
  const { app, page, library } = await launch();
  const grants = [];
  const server = createServer(async (request, response) => {
    if (request.url !== '/token')
      return response.writeHead(request.headers.authorization === 'Bearer good' ? 204 : 401).end();
    grants.push(Object.fromEntries(new URLSearchParams(await text(request))));
    response.end(JSON.stringify({ access_token: 'good', token_type: 'Bearer' }));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  page.once('close', () => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  await viewboxJson(library, 'nodes', 'add', 'Cloud', url);
  await openSettings(page, 'Nodes');
  await button(page, 'Edit or test Cloud').click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Sign in').selectOption('OAuth 2: client ID and secret');
  await dialog.getByLabel('Token address').fill(`${url}/token`);
  await dialog.getByLabel('Client ID', { exact: true }).fill('viewbox');
  await dialog.getByLabel('Client secret').fill('sesame');
  await button(dialog, 'Test').click();
  await expect(dialog.getByLabel('Test results')).toContainText('It answers queries.');
  expect(grants).toEqual([
    { grant_type: 'client_credentials', client_id: 'viewbox', client_secret: 'sesame' },
  ]);

  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const key = { client_email: 'a@b.example', token_uri: `${url}/token` };
  const path = join(folder, 'key.json');
  writeFileSync(
    path,
    JSON.stringify({ ...key, private_key: privateKey.export({ type: 'pkcs8', format: 'pem' }) }),
  );
  await answerOpenDialog(app, [path]);
  await dialog.getByLabel('Sign in').selectOption('OAuth 2: service account key');
  await dialog.getByLabel('Key file').click();
  await expect(dialog).toContainText('key.json');
  await dialog.getByText('Proxy', { exact: true }).click();
  await button(dialog, 'Save').click();
  await expect(dialog).toBeHidden();
  await viewboxJson(library, 'echo', 'Cloud');
  expect(grants[1]).toHaveProperty('assertion');
});
