import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { LOOPBACK, storescu } from '../support/peers.ts';
import { expect, test } from '../support/window.ts';
import { upTo, writeSlices } from './images.ts';
import { command, expectImage, overlayOf, worklistRow } from './screen.ts';

const A_RELEASE_RQ = Buffer.from([5, 0, 0, 0, 0, 4, 0, 0, 0, 0]);
const bannersOf = (page) => page.locator('.screen:not([inert]) .viewer .banner-text');

/** Passes one association on to `port`, and keeps it open by holding its release back. */
async function holdingRelay(port) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  const server = createServer((sender) => {
    server.close();
    const receiver = connect(port, LOOPBACK);
    for (const socket of [sender, receiver]) socket.on('error', () => socket.destroy());
    receiver.pipe(sender);
    sender.on('end', () => receiver.end());
    sender.on('data', async (chunk) => {
      if (A_RELEASE_RQ.equals(chunk)) await released;
      receiver.write(chunk);
    });
  });
  await once(server.listen(0, LOOPBACK).unref(), 'listening');
  return { port: server.address().port, release };
}

test('a study says that it is arriving, and tells of gaps only afterwards', async ({ launch, folder }) => {
  const { page, port } = await launch();
  const relay = await holdingRelay(await port());
  const sending = storescu(relay.port, writeSlices(folder, [1, 2, 3, 5, 6]));
  try {
    await worklistRow(page, 'Doe, Jane').dblclick();
    await expectImage(page, 1, 5);
    await expect(bannersOf(page)).toHaveText(['Images are still arriving: 5 so far.']);
  } finally {
    relay.release();
    await sending;
  }
  await expect(bannersOf(page)).toHaveText([
    'Slices may be missing. Series 1 has a gap of 10 mm after image 3.',
  ]);
});

test('a transfer that broke off is told of until the rest has come', async ({ launch, folder }) => {
  const { page, port } = await launch();
  const files = writeSlices(folder, upTo(4));
  await storescu(await port(), files.slice(0, 2), '--abort', '-aet', 'SCANNER');
  await worklistRow(page, 'Doe, Jane').dblclick();
  await expectImage(page, 1, 2);
  await expect(bannersOf(page)).toHaveText([
    'The transfer from SCANNER broke off, so images may be missing.',
  ]);
  await storescu(await port(), files.slice(2), '-aet', 'SCANNER');
  await expectImage(page, 1, 4);
  await expect(bannersOf(page)).toHaveCount(0);
});

test('images of what is only possibly the same patient carry a warning', async ({ launch, folder }) => {
  writeSlices(join(folder, 'own'), [1], { StudyDescription: 'Today' });
  writeSlices(join(folder, 'other'), [20], {
    StudyInstanceUID: '2.25.7003',
    StudyDate: '20200102',
    PatientID: 'P9',
  });
  const { page, library } = await launch();
  await command(library, 'import', folder);
  await worklistRow(page, 'Today').dblclick();
  await expectImage(page, 1, 1, 10);
  await expect(bannersOf(page)).toHaveCount(0);

  const other = page.getByRole('region', { name: 'Prior Jan 2, 2020' });
  await other.getByText('May be another patient: Doe, Jane, ID P9').click();
  await other.locator('.stack-card').click();
  await expect(overlayOf(page)).toContainText('P9');
  await expectImage(page, 1, 1, 200);
  await expect(bannersOf(page)).toHaveText([
    'These images may be of another patient: Doe, Jane, ID P9, born Jan 1, 1970.',
  ]);
});

test('seven tabs stay legible, and a toast covers no text of the viewport', async ({ launch, folder }) => {
  const { page, open } = await launch();
  for (const n of upTo(7)) {
    const study = { StudyInstanceUID: `2.25.71${n}`, StudyDate: `2024030${n}` };
    writeSlices(join(folder, `${n}`), [25], { ...study, PatientName: 'HENDERSON^MARGARET' });
    await open(join(folder, `${n}`));
    await expect(page.getByRole('tab', { name: `Mar ${n}, 2024` })).toBeInViewport({ ratio: 0.99 });
  }
  const cut = (parts) => parts.filter((part) => part.scrollWidth > part.clientWidth).length;
  expect(await page.locator('.study-tab .ellipsis').evaluateAll(cut)).toBe(0);
  await expect(page.getByRole('tab', { name: 'Mar 3, 2024' })).toBeInViewport({ ratio: 0.99 });
  await page.getByRole('button', { name: 'All open studies' }).click();
  await page.getByRole('menuitem', { name: 'Mar 1, 2024' }).click();
  await expect(page.getByRole('tab', { name: 'Mar 1, 2024', selected: true })).toBeInViewport();

  await expectImage(page, 1, 1, 250);
  await page.getByRole('button', { name: 'Import', exact: true }).click();
  await expect(page.locator('.toast')).toContainText('Imported 1 object.');
  const toast = await page.locator('.toast').boundingBox();
  const covered = await overlayOf(page)
    .locator('.corner > div, .edge')
    .evaluateAll(
      (lines, { x, y, width, height }) =>
        lines.flatMap((line) => {
          const { left, right, top, bottom } = line.getBoundingClientRect();
          return right > x && left < x + width && bottom > y && top < y + height ? line.textContent : [];
        }),
      toast,
    );
  expect(covered).toEqual([]);

  await page.getByRole('button', { name: 'All open studies' }).click();
  await page.getByRole('menuitem', { name: 'Close the other studies' }).click();
  await expect(page.locator('.study-tab')).toHaveText([/Mar 1, 2024/]);
});
