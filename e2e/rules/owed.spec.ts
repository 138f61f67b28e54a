import { button, jobsOf, nodeAt, writeStudy } from '../pacs/support.ts';
import { freePort, storescu } from '../support/peers.ts';
import { viewbox, viewboxJson } from '../support/viewbox.ts';
import { expect, showScreen, test } from '../support/window.ts';

test('a route’s job stays owed past Cancel all, until it is waived with a reason', async ({
  launch,
  folder,
}) => {
  const { page, port } = await launch({
    settings: {
      nodes: { known: [nodeAt('PACS', await freePort(), { sendAttempts: 1 })] },
      rules: { quietSeconds: 0.1, routes: [{ name: 'All', nodes: ['pacs'] }] },
    },
  });
  await storescu(await port(), writeStudy(folder, 1, [3]));
  await showScreen(page, 'Jobs');
  await expect(jobsOf(page)).toContainText('Still owed. Next try at');
  await expect(button(page, 'Cancel all')).toBeDisabled();
  await expect(button(page, 'Remove from the list')).toHaveCount(0);
  await button(page, 'Waive…').click();
  const dialog = page.getByRole('dialog');
  await expect(dialog).toContainText('PACS will not get the 3 objects');
  await expect(button(dialog, 'Waive')).toBeDisabled();
  await dialog.getByLabel('Reason').fill('Sent on a disc');
  await button(dialog, 'Waive').click();
  await expect(jobsOf(page)).toContainText(/Cancelled.*Waived.*: Sent on a disc/);
});

test('failed jobs give few notices and are removed together, but for those that are owed', async ({
  launch,
  folder,
}) => {
  const known = [nodeAt('PACS', await freePort(), { sendAttempts: 1 }), nodeAt('OTHER', await freePort())];
  const { page, port, library } = await launch({
    settings: { nodes: { known }, rules: { quietSeconds: 0.1, routes: [{ name: 'All', nodes: ['pacs'] }] } },
  });
  await storescu(await port(), writeStudy(folder, 1, [1]));
  await showScreen(page, 'Jobs');
  await expect(jobsOf(page)).toContainText('Still owed');
  await expect(button(page, 'Remove all failed')).toBeDisabled();
  for (const node of ['PACS', 'OTHER', 'OTHER']) await viewbox(library, 'send', node, '2.25.1');
  await expect(jobsOf(page)).toHaveCount(4);
  await expect(button(page, '2 notices')).toBeVisible();

  expect((await viewbox(library, 'jobs', 'remove', '--node', 'pacs')).status).toBe(2);
  expect(await viewbox(library, 'jobs', 'remove', '--failed', '--node', 'pacs')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/Removed 1 failed job\.\s+Left alone: 1 owed job\./),
  });
  await expect(jobsOf(page)).toHaveCount(3);
  await button(page, 'Remove all failed').click();
  await expect(page.getByText('Remove 2 failed jobs?')).toBeVisible();
  await button(page, 'Remove').click();
  await expect(jobsOf(page)).toHaveCount(1);
  expect(await viewboxJson(library, 'jobs')).toMatchObject([{ id: 1, owed: true }]);
});
