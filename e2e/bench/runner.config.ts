import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

// `npm run bench [NAME…]`: each benchmark is a Vitest test, and has the machine to itself.
export default defineConfig({
  test: {
    root: resolve(import.meta.dirname, '../..'),
    include: ['e2e/bench/*.bench.ts'],
    fileParallelism: false,
    disableConsoleIntercept: true,
    testTimeout: 1_800_000,
    hookTimeout: 1_800_000,
  },
});
