import { test } from '@playwright/test';

/** A test with this tag runs once with the processor drawing, and once with the GPU's back end. */
export const ON_BOTH = { tag: '@both-back-ends' };
/** And with this, only the second. */
export const ON_GPU = { tag: '@gpu-only' };

/**
 * They give WebGL 2 on Mesa's llvmpipe, which tests the GPU's pictures, though not its speed. Compositing the rest of
 * the page on it too would double a test's time.
 */
export const ON_LLVMPIPE =
  process.platform === 'linux'
    ? ['--ignore-gpu-blocklist', '--use-angle=gl', '--disable-gpu-compositing']
    : [];

export const onGpu = () => test.info().project.name === 'gpu';
