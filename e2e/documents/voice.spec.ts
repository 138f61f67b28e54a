import { join } from 'node:path';
import { ctSlice, writeObjects } from '../support/objects.ts';
import { expect, readViewport, test } from '../support/window.ts';
import { command, worklistRow } from '../window/screen.ts';

const button = (page, name) => page.getByRole('button', { name, exact: typeof name === 'string' });
const offerOf = (page) => page.getByRole('alert').filter({ hasText: 'is not saved yet' });

/** The window after a restart, having quit two seconds into a voice comment. */
async function quitWhileRecording(launch, folder) {
  const library = join(folder, 'library');
  await command(library, 'import', ...writeObjects(join(folder, 'files'), [ctSlice(1)]));
  const first = await launch({ library, switches: ['--use-fake-device-for-media-stream'] });
  await worklistRow(first.page, 'Head').dblclick();
  await readViewport(first.page);
  await first.page.keyboard.press('F4');
  await expect(first.page.getByText(/Recording (?!0:0[012])/)).toBeVisible();
  await expect(offerOf(first.page)).toBeHidden();
  await first.app.close();
  return (await launch({ library })).page;
}

test('a voice comment that quitting cut short can be saved at the next start', async ({ launch, folder }) => {
  const page = await quitWhileRecording(launch, folder);
  await expect(offerOf(page)).toBeVisible();
  await readViewport(page);
  await button(page, 'Save it').click();
  await expect(page.getByText('Saved the voice comment.', { exact: true })).toBeVisible();
  await button(page, /Voice comment/)
    .first()
    .click();
  await expect.poll(() => page.locator('audio').evaluate((audio) => audio.duration)).toBeGreaterThan(0.4);
  await expect(offerOf(page)).toBeHidden();
});

test('a discarded voice comment is not offered again', async ({ launch, folder }) => {
  const page = await quitWhileRecording(launch, folder);
  await button(page, 'Discard it').click();
  await expect(offerOf(page)).toBeHidden();
  await expect(button(page, /Voice comment/)).toBeHidden();
});
