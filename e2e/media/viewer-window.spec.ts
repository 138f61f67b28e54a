import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ctSlice, writeObjects } from '../support/objects.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, IN_BROWSERS, test } from '../support/window.ts';

test("a disc's viewer gives a stack with no window one range", IN_BROWSERS, async ({ page, folder }) => {
  const [input, disc, library] = ['input', 'disc', 'library'].map((name) => join(folder, name));
  const slice = (value, i) =>
    ctSlice(i + 1, { PixelData: new Uint8Array(new Uint16Array(256).fill(value).buffer) });
  writeObjects(input, [40, 0, 1020].map(slice));
  await viewboxJson(library, 'export', input, '--extras', 'viewer', '--to', disc);
  await page.goto(pathToFileURL(join(disc, 'INDEX.HTM')).href);
  const middle = () =>
    page
      .locator('canvas')
      .evaluate(
        (canvas) => canvas.getContext('2d').getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data[0],
      );
  await expect.poll(middle).toBe(10);
});
