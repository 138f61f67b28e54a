import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdirSync, openSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { useOwnDisplay } from '../support/display';
import { temporaryFolder } from '../support/viewbox';
import { electronPath, sandboxSwitches, shellScript, windowEnvironment } from '../support/window';
import { indexOf } from './large-index';
import { interleave, report } from './measure';

const TARGET = 1.5;
const SETTLE_MS = 6000;
/** Taller than a row of the worklist, so that it crosses text. */
const STRIP = { top: 400, lines: 32 };

/** Reads a strip across the virtual screen, from the XWD file in which Xvfb keeps it. */
function watchScreen(folder) {
  const file = openSync(join(folder, 'Xvfb_screen0'), 'r');
  onTestFinished(() => closeSync(file));
  const header = Buffer.alloc(100);
  readSync(file, header, 0, header.length, 0);
  const lineBytes = header.readUInt32BE(48);
  const start = header.readUInt32BE(0) + header.readUInt32BE(76) * 12 + STRIP.top * lineBytes;
  const strip = Buffer.alloc(STRIP.lines * lineBytes);
  return () => (readSync(file, strip, 0, strip.length, start), strip);
}

async function whileRunning(args, environment, work) {
  const child = spawn(electronPath, [...sandboxSwitches, ...args], {
    env: { ...windowEnvironment(), ...environment },
    stdio: 'ignore',
  });
  const ended = once(child, 'close');
  try {
    return await work();
  } finally {
    child.kill();
    await ended;
    await sleep(500);
  }
}

/** Starts the program once to learn how it looks when settled. The result times another start, until it looks so. */
async function contender(screen, args, environment = {}) {
  const settled = await whileRunning(args, environment, () =>
    sleep(SETTLE_MS).then(() => Buffer.from(screen())),
  );
  const colours = new Set(new Uint32Array(settled.buffer)).size;
  const time = () => {
    expect(screen().equals(settled)).toBe(false);
    const start = performance.now();
    return whileRunning(args, environment, async () => {
      while (!screen().equals(settled)) {
        if (performance.now() - start > SETTLE_MS)
          throw new Error('The window never looked as it first did.');
        await sleep(5);
      }
      const elapsed = performance.now() - start;
      await sleep(1500);
      return elapsed;
    });
  };
  return { time, colours };
}

test('start until the worklist shows its rows', async () => {
  const library = await indexOf(10_000);
  writeFileSync(
    join(library, 'settings.json'),
    JSON.stringify({ station: { port: 0, accessOffered: true } }),
  );
  mkdirSync(join(library, 'window'));
  const bounds = { x: 277, y: 216, width: 1366, height: 768 };
  writeFileSync(
    join(library, 'window/placement.json'),
    JSON.stringify({ bounds, maximized: false, zoom: 1 }),
  );
  const folder = temporaryFolder();
  onTestFinished(await useOwnDisplay('-fbdir', folder));
  const screen = watchScreen(folder);

  const viewbox = await contender(screen, [shellScript, '--library', library]);
  // Only text has so many shades.
  expect(viewbox.colours).toBeGreaterThan(50);
  const empty = await contender(screen, [join(import.meta.dirname, 'empty-window.cjs')], {
    EMPTY_WINDOW_FOLDER: temporaryFolder(),
  });
  const times = await interleave({ viewbox: viewbox.time, empty: empty.time });
  report({
    work: 'Start to a worklist of 10,000 studies',
    measured: `${times.viewbox.toFixed(0)} ms against ${times.empty.toFixed(0)} ms, ${(times.viewbox / times.empty).toFixed(2)}×`,
    target: `${TARGET}× an empty Electron window's time`,
    met: times.viewbox / times.empty <= TARGET,
  });
});
