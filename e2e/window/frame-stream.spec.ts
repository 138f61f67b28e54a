import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { ball, evenly } from '#app/volume/testing/phantom';
import { filesUnder } from '../support/data.ts';
import { RAMP_SIZE, rampValue, writeRamps } from '../support/samples.ts';
import { serve } from '../support/viewbox.ts';
import { expect, requestFrom, test, viewportOf } from '../support/window.ts';
import { brightPart, writeScan } from '../volume/support.ts';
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

test('planes on show follow a lost file that is sent again, and objects that are replaced', async ({
  launch,
  folder,
}) => {
  const { page, library } = await launch({ settings: { intake: { duplicateInstance: 'replace' } } });
  const send = (x) => {
    writeScan(folder, ball([x, 0, 0], 20, 1000), { offsets: evenly(15, 2) }, (i) => ({
      SOPInstanceUID: `2.25.88.${i + 1}`,
    }));
    return command(library, 'import', folder);
  };
  const ballAt = async () => Math.round((await brightPart(page, 1)).offset[0]);
  await send(10);
  rmSync(
    filesUnder(join(library, 'files'))
      .filter((path) => path.endsWith('.dcm'))
      .sort()[3],
  );
  await worklistRow(page, 'Doe').dblclick();
  await expect(page.getByText('1 image cannot be shown')).toBeVisible();
  await page.getByRole('button', { name: 'MPR', exact: true }).click();
  await expect(viewportOf(page, 2)).toContainText('Its file is missing.');
  await send(10);
  await expect(page.getByRole('alert')).toHaveCount(0);
  await expect.poll(ballAt).toBe(10);
  for (const x of [-10, 10]) {
    await send(x);
    await expect.poll(ballAt).toBe(x);
  }
});
