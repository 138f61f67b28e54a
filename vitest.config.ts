import { defineConfig } from 'vitest/config';
import { bundlerImports } from './main/codecs/pictures/testing/bundler-imports.ts';

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        plugins: [bundlerImports()],
        test: { name: 'unit', include: ['{app,main,native,renderer}/**/*.test.ts'], testTimeout: 30_000 },
      },
      // These drive the built program, or DCMTK, GDCM and Orthanc.
      {
        plugins: [bundlerImports()],
        test: { name: 'interop', include: ['e2e/**/*.test.ts'], testTimeout: 180_000, hookTimeout: 120_000 },
      },
    ],
  },
});
