import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { name: 'unit', include: ['{app,main,native,renderer}/**/*.test.ts'], testTimeout: 30_000 } },
      // These drive the built program, or DCMTK, GDCM and Orthanc.
      {
        test: { name: 'interop', include: ['e2e/**/*.test.ts'], testTimeout: 180_000, hookTimeout: 120_000 },
      },
    ],
  },
});
