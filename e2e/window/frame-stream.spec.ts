import { join } from 'node:path';
import { RAMP_SIZE, rampValue, writeRamps } from '../support/samples.ts';
import { serve } from '../support/viewbox.ts';
import { expect, requestFrom, test, viewportOf } from '../support/window.ts';
import { upTo, writeSlices } from './images.ts';
import { command, expectImage, greyAtCentre, worklistRow } from './screen.ts';

test('the page decodes each compressed syntax, and the engine draws its thumbnail', async ({
  launch,
  folder,
}) => {
  const ramps = await writeRamps(folder);
  const { page } = await launch({ paths: [folder] });
  await expect(viewportOf(page)).toBeVisible();
  const [{ id: source }] = await requestFrom(page, 'sources.list');
  for (const { name, sopInstanceUid: uid } of ramps) {
    await expect(viewportOf(page).locator('.viewport-overlay')).toContainText(name);
    await expect
      .poll(async () => Math.abs((await greyAtCentre(page)) - rampValue(RAMP_SIZE / 2)), name)
      .toBeLessThan(8);
    const png = await requestFrom(page, 'frames.thumbnail', { source, uid, frame: 1, size: 16 });
    expect(png[1], name).toBe('P'.charCodeAt(0));
    await page.keyboard.press('ArrowRight');
  }
});

test('frames come after the owner has ended, and an address dies with its page and with a change of users', async ({
  launch,
  folder,
}) => {
  const [library, files] = [join(folder, 'library'), join(folder, 'files')];
  await (await launch({ library })).close();
  writeSlices(files, upTo(3));
  await command(library, 'import', files);
  const owner = await serve(library);
  const { page } = await launch({ library });
  const address = () => requestFrom(page, 'shell.frameAddress');
  const statusAt = async (url) =>
    (await fetch(url, { method: 'POST', body: '{}', headers: { Origin: 'viewbox://app' } })).status;
  const first = await address();
  await owner.stop();
  await worklistRow(page, 'Doe').dblclick();
  await expectImage(page, 1, 3);
  await expect(requestFrom(page, 'objects.locate', { objects: [] })).rejects.toThrow('not told');

  expect(await statusAt(first)).toBe(400);
  await page.reload();
  await expectImage(page, 1, 3);
  const second = await address();
  expect([await statusAt(first), await statusAt(second)]).toEqual([403, 400]);

  const account = { name: 'ada', role: 'administrator', fullName: '' };
  await requestFrom(page, 'users.add', { account, password: 'a long password' }).catch(() => undefined);
  await expect(page.getByRole('button', { name: 'Sign in' })).toBeVisible();
  expect(await statusAt(second)).toBe(403);
  const frames = [{ source: 'library', uid: '2.25.1', frame: 1 }];
  const refused = await fetch(await address(), {
    method: 'POST',
    body: JSON.stringify({ urgent: true, frames }),
    headers: { Origin: 'viewbox://app' },
  });
  expect(await refused.text()).toContain('Sign in first.');
});
