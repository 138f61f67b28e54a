import { execFile } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { decode } from 'fast-png';
import { root } from '../support/data.ts';
import { ctSlice, writeObjects } from '../support/objects.ts';
import { RAMP_SIZE, rampValue, writeRamps } from '../support/samples.ts';
import { expect, readViewport, test, viewportOf } from '../support/window.ts';

const run = promisify(execFile);

/** As `npm run package`, but from a copy, so that nothing can be found in the checkout by luck. */
async function buildPackage(folder) {
  const project = join(folder, 'project');
  for (const name of ['package.json', 'electron-builder.yml', 'LICENSE'])
    cpSync(join(root, name), join(project, name));
  cpSync(resolve(root, process.env.VIEWBOX_OUT ?? 'out'), join(project, 'out'), { recursive: true });
  const output = join(folder, 'Reading room');
  await run(
    'node',
    [
      join(root, 'native/launcher/tasks.js'),
      'package',
      `--projectDir=${project}`,
      `--config.electronDist=${join(root, 'node_modules/electron/dist')}`,
      `--config.directories.output=${output}`,
    ],
    { env: { ...process.env, VIEWBOX_SKIP_SETUP: '1' } },
  );
  return join(output, 'linux-unpacked');
}

test('the package shows every compression, from a path with a space', async ({ launch, folder }) => {
  test.skip(process.platform !== 'linux' || process.arch !== 'x64');
  test.setTimeout(300_000);
  const installed = await buildPackage(folder);
  const executable = join(installed, 'viewbox');
  expect(existsSync(join(installed, 'resources/app/node_modules'))).toBe(false);

  const ramps = await writeRamps(join(folder, 'ramps'));
  const { app, page, library } = await launch({ executable, paths: [join(folder, 'ramps')] });
  expect(await app.evaluate(({ app }) => app.isPackaged)).toBe(true);
  for (const { name, lossless } of ramps) {
    await page.getByRole('navigation', { name: 'Series' }).getByRole('button', { name }).click();
    await expect(viewportOf(page).locator('.viewport-overlay')).toContainText(name);
    const screen = await readViewport(page);
    const errors = Array.from({ length: RAMP_SIZE }, (_, x) =>
      Math.abs(screen.onImage((x + 0.5) / RAMP_SIZE, 0.5)[0] - rampValue(x)),
    );
    // The screen interpolates, which may cost a grey level.
    expect(Math.max(...errors), name).toBeLessThanOrEqual(lossless ? 1 : 2);
  }

  const command = [join(installed, 'resources/app/out/main/cli.js'), '--library', library];
  const env = { ELECTRON_RUN_AS_NODE: '1', PATH: '' };
  const png = join(folder, 'ramp.png');
  for (const { name, path } of ramps.filter(({ lossless }) => lossless)) {
    await run(executable, [...command, 'render', path, '-o', png], { env });
    const { data, channels } = decode(readFileSync(png));
    const greys = Array.from({ length: RAMP_SIZE ** 2 }, (_, i) => data[i * channels]);
    expect(greys, name).toEqual(greys.map((_, i) => rampValue(i % RAMP_SIZE)));
  }

  const disc = join(folder, 'disc');
  await run(executable, [...command, 'export', join(folder, 'ramps'), '--to', disc, '--extras', 'viewer'], {
    env,
  });
  expect(readFileSync(join(disc, 'INDEX.HTM'), 'utf8')).toContain('Not for diagnosis');
  expect(readFileSync(join(disc, 'VIEWER/VIEWER.JS'), 'utf8')).toContain('putImageData');

  // Text needs the native canvas and the bundled font.
  const [black, state] = writeObjects(join(folder, 'state'), [
    ctSlice(1, { size: 128 }),
    {
      SOPClassUID: '1.2.840.10008.5.1.4.1.1.11.1',
      SOPInstanceUID: '2.25.99',
      ReferencedSeriesSequence: [{ ReferencedImageSequence: [{ ReferencedSOPInstanceUID: '2.25.1.1.1' }] }],
      GraphicAnnotationSequence: [
        { TextObjectSequence: [{ UnformattedTextValue: 'Lesion', AnchorPoint: [20, 60] }] },
      ],
    },
  ]);
  await run(executable, [...command, 'render', black, '--state', state, '-o', png], { env });
  expect(decode(readFileSync(png)).data.filter((grey) => grey > 128).length).toBeGreaterThan(80);
});
