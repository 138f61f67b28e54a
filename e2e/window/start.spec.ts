import { rowOf, writeStudy, ROE } from '../pacs/support.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, manageMenuOf, test } from '../support/window.ts';

/** Reloads, and presses Ctrl+comma the moment that the tabs are drawn, before any request is answered. */
async function pressSettingsKeyAtStart(page) {
  await page.addInitScript(() => {
    const observer = new MutationObserver(() => {
      if (!document.querySelector('[role=tab]')) return;
      observer.disconnect();
      document.body.dispatchEvent(new KeyboardEvent('keydown', { key: ',', ctrlKey: true, bubbles: true }));
    });
    observer.observe(document, { childList: true, subtree: true });
  });
  await page.reload();
}

test('a screen that is chosen just after start stays, though the last tabs come back', async ({
  launch,
  folder,
}) => {
  const { page, library } = await launch();
  await viewboxJson(library, 'import', ...writeStudy(folder, 1, [1], ROE));
  await rowOf(page, 'Roe').dblclick();
  await expect(page.locator('.study-tab')).toContainText('Roe');
  await pressSettingsKeyAtStart(page);
  await expect(page.locator('.study-tab')).toContainText('Roe');
  await expect(manageMenuOf(page)).toHaveText('Manage: Settings');
});
