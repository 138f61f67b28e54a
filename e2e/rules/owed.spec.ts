import { button, jobsOf, nodeAt, writeStudy } from '../pacs/support.ts';
import { freePort, storescu } from '../support/peers.ts';
import { expect, test } from '../support/window.ts';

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
  await page.getByRole('tab', { name: 'Jobs' }).click();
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
