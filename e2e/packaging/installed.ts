import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { chromium } from '@playwright/test';
import { decode } from 'fast-png';
import { ctSlice, writeObjects } from '../support/objects.ts';
import { freePort } from '../support/peers.ts';
import { RAMP_SIZE, rampValue, writeRamps } from '../support/samples.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, readViewport, viewportOf } from '../support/window.ts';

const NOBODY = 65534;

/** A home with a space in its path, and the options that start a program there as someone other than root. */
export function ordinaryUser(folder, env = {}) {
  const home = join(folder, 'Home of a user');
  mkdirSync(home);
  chmodSync(folder, 0o755);
  const XAUTHORITY = join(home, '.Xauthority');
  copyFileSync(process.env.XAUTHORITY, XAUTHORITY);
  const other = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (other.uid) execFileSync('chown', ['-R', `${NOBODY}:${NOBODY}`, home]);
  const options = {
    ...other,
    cwd: home,
    env: { HOME: home, PATH: '/usr/bin:/bin', DISPLAY: process.env.DISPLAY, XAUTHORITY, ...env },
  };
  return {
    home,
    options,
    run: (program, ...args) => promisify(execFile)(program, args, { ...options, maxBuffer: 1e8 }),
  };
}

/** The window, which `app` starts, receives a study and shows each compression. `command` is `viewbox`. */
export async function checkWindow({ options, run }, folder, command, [program, ...args]) {
  const port = await freePort();
  await run(command, 'config', 'set', 'station.port', String(port));
  const ramps = await writeRamps(join(folder, 'ramps'));
  const window = spawn(program, [...args, '--remote-debugging-port=0', '--lang=en-US'], options);
  const ended = once(window, 'close');
  let output = '';
  window.stderr.on('data', (text) => (output += text));
  try {
    await expect.poll(() => output, { timeout: 60_000 }).toMatch(/DevTools listening on ws:/);
    const browser = await chromium.connectOverCDP(/ws:\S+/.exec(output)[0]);
    const [context] = browser.contexts();
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));
    await expect(page.locator('.status-bar')).toContainText(`on port ${port}`);
    await viewboxJson(join(folder, 'sender'), 'send', `VIEWBOX@127.0.0.1:${port}`, join(folder, 'ramps'));
    const stored = JSON.parse((await run(command, 'list', '--level', 'instance', '--json')).stdout);
    expect(stored.map((one) => one.TransferSyntaxUID).sort()).toEqual(
      ramps.map((one) => one.transferSyntaxUid).sort(),
    );

    await page.getByRole('row', { name: /Ramp/ }).dblclick();
    for (const { name, lossless } of ramps) {
      await page.getByRole('navigation', { name: 'Series' }).getByRole('button', { name }).click();
      await expect(viewportOf(page).locator('.viewport-overlay')).toContainText(name);
      // The picture moves when the banner of an arriving study goes.
      await expect(async () => {
        const screen = await readViewport(page);
        const errors = Array.from({ length: RAMP_SIZE }, (_, x) =>
          Math.abs(screen.onImage((x + 0.5) / RAMP_SIZE, 0.5)[0] - rampValue(x)),
        );
        // The screen interpolates, which may cost a grey level.
        expect(Math.max(...errors), name).toBeLessThanOrEqual(lossless ? 1 : 2);
      }).toPass({ timeout: 30_000 });
    }
    const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo');
    const filtersOf = (pid) =>
      Number(/Seccomp_filters:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]);
    const renderer = processInfo.find(({ type }) => type === 'renderer');
    expect(filtersOf(renderer.id), 'the sandbox').toBeGreaterThan(filtersOf(window.pid));
  } finally {
    window.kill();
    await ended;
  }
}

/** The commands that need more than JavaScript: codecs, the disc's viewer, the native canvas and the font. */
export async function checkCommands({ home, run }, folder, command) {
  const png = join(home, 'ramp.png');
  await run(command, 'render', join(folder, 'ramps/rle.dcm'), '-o', png);
  const { data, channels } = decode(readFileSync(png));
  const greys = Array.from({ length: RAMP_SIZE ** 2 }, (_, i) => data[i * channels]);
  expect(greys).toEqual(greys.map((_, i) => rampValue(i % RAMP_SIZE)));

  await run(command, 'export', join(folder, 'ramps'), '--to', 'disc', '--extras', 'viewer');
  expect(readFileSync(join(home, 'disc/INDEX.HTM'), 'utf8')).toContain('Not for diagnosis');
  expect(readFileSync(join(home, 'disc/VIEWER/VIEWER.JS'), 'utf8')).toContain('putImageData');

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
  await run(command, 'render', black, '--state', state, '-o', png);
  expect(decode(readFileSync(png)).data.filter((grey) => grey > 128).length).toBeGreaterThan(80);
}
