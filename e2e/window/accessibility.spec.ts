import axe from 'axe-core';
import { button, rowsOf } from '../pacs/support.ts';
import { expect, openSettings, readViewport, showScreen, test } from '../support/window.ts';

const OPTIONS = { resultTypes: ['violations'], rules: { 'label-content-name-mismatch': { enabled: true } } };

test('axe finds nothing serious on any screen', async ({ launch }) => {
  test.slow();
  const { page } = await launch();
  await page.evaluate(axe.source);
  const found = [];
  const check = async (where) => {
    const { violations } = await page.evaluate((options) => window.axe.run(options), OPTIONS);
    for (const { id, impact, nodes } of violations)
      if (['serious', 'critical'].includes(impact))
        found.push(
          `${where}: ${id}, ${nodes.length} such as ${nodes[0].html.slice(0, 160)} ${nodes[0].any[0]?.message ?? ''}`,
        );
  };
  const show = (name) => showScreen(page, name);

  await expect(button(page, 'Load demo patient')).toBeVisible();
  await check('Empty library');
  await button(page, 'Load demo patient').click();
  const row = rowsOf(page).filter({ hasText: 'CT' }).first();
  await expect(rowsOf(page)).toHaveCount(3);
  await row.click();
  await expect(page.locator('.series-tile img').first()).toBeVisible();
  await check('Worklist');
  for (const name of ['Edit details…', 'Add to film…']) {
    await button(page, name).click();
    await expect(page.getByRole('dialog')).toBeVisible();
    await check(name);
    await page.keyboard.press('Escape');
  }
  await button(page, 'Write to disc…').click();
  await check('Discs');
  await show('Worklist');
  await row.dblclick();
  await readViewport(page, 1);
  await page.keyboard.press('Control+p');
  await check('Viewer');
  await page.keyboard.press('F3');
  await expect(page.getByRole('option', { name: /CT chest/ })).toBeVisible();
  await check('Report editor');
  await page.keyboard.press('Shift+F2');
  await page.keyboard.press('x');
  await readViewport(page, 3);
  await check('MPR');
  for (const name of ['Held', 'Bin', 'Film', 'Exams', 'Jobs']) {
    await show(name);
    await check(name);
  }
  await show('Settings');
  for (const name of await page.getByRole('navigation').getByRole('button').allInnerTexts()) {
    await openSettings(page, name);
    await expect(page.locator('.settings .card').first()).toBeVisible();
    await check(`Settings, ${name}`);
  }
  expect(found).toEqual([]);
});
