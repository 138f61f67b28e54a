import { button, nodeAt, rowOf, writeStudy } from '../pacs/support.ts';
import { startOrthanc, storescu } from '../support/peers.ts';
import { viewbox } from '../support/viewbox.ts';
import { expect, test } from '../support/window.ts';

test('the row says that the PACS differs, until it has the correction', async ({ launch, folder }) => {
  await using orthanc = await startOrthanc();
  const { page, port, library } = await launch({
    settings: { nodes: { known: [nodeAt('PACS', orthanc.port, { commitAfterSend: true })] } },
  });
  await orthanc.know('VIEWBOX', await port());
  await storescu(await port(), writeStudy(folder, 1, [3]));
  const row = rowOf(page, '2024');
  const shield = row.getByRole('img', { name: 'Committed', exact: true });
  await viewbox(library, 'send', 'PACS', '2.25.1');
  await expect(shield).toBeVisible();
  await viewbox(library, 'edit', '2.25.1', '--set', 'AccessionNumber=RIGHT');
  await viewbox(library, 'send', 'PACS', '2.25.1');
  await expect(row).toContainText('PACS differs');
  await expect(shield).toHaveCount(0);

  await row.click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Copies that differ…' }).click();
  const dialog = page.getByRole('dialog');
  await expect(dialog).toContainText('PACS has another version of 3 objects.');
  for (const id of await orthanc.json('/studies')) await orthanc.http(`/studies/${id}`, undefined, 'DELETE');
  await button(dialog, 'Compare now').click();
  await expect(dialog).toContainText('PACS no longer has 3 objects.');
  await button(dialog, 'Send again').click();
  await expect(dialog).toContainText('No node is known to differ.');
  await button(dialog, 'Done').click();
  await expect(shield).toBeVisible();
  await expect(row).not.toContainText('differs');
});
