import { defineConfig } from '@playwright/test';
import { ON_BOTH, ON_GPU } from './e2e/support/back-ends.ts';
import { browsers, IN_BROWSERS } from './e2e/support/browsers.ts';

const tagged = new RegExp(IN_BROWSERS.tag);

export default defineConfig({
  testDir: 'e2e',
  testMatch: process.env.VIEWBOX_TRIALS ? '**/*.trial.ts' : '**/*.spec.ts',
  // One folder a build, since a run empties its folder first.
  outputDir: `test-results/${(process.env.VIEWBOX_OUT ?? 'out').split(/[\\/]/).at(-1)}`,
  // A test often waits, so three keep two cores busy. Each needs a virtual display of its own.
  workers: process.platform === 'linux' ? 3 : 1,
  reporter: 'list',
  timeout: 120_000,
  expect: { timeout: 30_000 },
  use: { viewport: { width: 1200, height: 800 }, locale: 'en-US' },
  projects: [
    { name: 'window', grepInvert: [tagged, new RegExp(ON_GPU.tag)] },
    { name: 'gpu', grep: [ON_BOTH, ON_GPU].map(({ tag }) => new RegExp(tag)) },
    ...Object.entries(browsers).map(([name, use]) => ({ name, use, grep: tagged })),
  ],
});
