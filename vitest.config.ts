import { globSync, readFileSync } from 'node:fs';
import { defaultExclude, defineConfig } from 'vitest/config';
import { bundlerImports } from './main/codecs/pictures/testing/bundler-imports.ts';

const UNIT = '{app,main,native,renderer}/**/*.test.ts';

/**
 * Starting a process and importing the code takes longer than most files' tests, so they share both. A file gets its
 * own if it replaces modules, globals, clocks or the environment, or may use the page's stores.
 */
const isolated = globSync(UNIT, { cwd: import.meta.dirname })
  .map((path) => path.replaceAll('\\', '/'))
  .filter(
    (path) =>
      path.startsWith('renderer/') ||
      /\bvi\.(?!fn\b|waitFor\b)|\bprocess\.|globalThis/.test(
        readFileSync(new URL(path, import.meta.url), 'utf8'),
      ),
  );

const project = (test: object): object => ({
  plugins: [bundlerImports()],
  // The default of one second would be a test of speed.
  test: { expect: { poll: { timeout: 20_000 } }, ...test },
});

export default defineConfig({
  test: {
    // A test often waits for a process or the disk, so three keep two cores busy.
    maxWorkers: 3,
    projects: [
      project({
        name: 'unit',
        include: [UNIT],
        exclude: [...defaultExclude, ...isolated],
        isolate: false,
        testTimeout: 30_000,
      }),
      project({ name: 'unit-isolated', include: isolated, testTimeout: 30_000 }),
      // These drive the built program, or DCMTK, GDCM and Orthanc.
      project({ name: 'interop', include: ['e2e/**/*.test.ts'], testTimeout: 180_000, hookTimeout: 120_000 }),
    ],
  },
});
