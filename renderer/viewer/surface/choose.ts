import type { Settings } from '#app/contract/settings';
import type { BackEnd, TestPattern } from '#app/contract/support/back-end';
import type { Gpu, OpenGpu } from './surface';

const SOFTWARE = /swiftshader|llvmpipe|softpipe|lavapipe|software|basic render/i;

export interface Means {
  /** The WebGL 2 device, if there is one, and whether the browser calls it slow. */
  probe(): Promise<{ device: string; slow: boolean } | null>;
  open: OpenGpu;
  /** The first pattern that the GPU draws wrongly. */
  test(gpu: Gpu): Promise<{ pattern: TestPattern; wrongPixels: number } | undefined>;
}

/**
 * Tells `chosen` what is to draw, and again should the GPU fail later. The GPU is closed when `signal` aborts.
 * No setting lets a GPU draw that has not matched the reference.
 */
export async function chooseBackEnd(
  setting: Settings['viewer']['backEnd'],
  means: Means,
  chosen: (backEnd: BackEnd, gpu?: Gpu) => void,
  signal: AbortSignal,
): Promise<void> {
  if (setting === 'cpu') return chosen({ draws: 'cpu', reason: 'setting' });
  const found = await means.probe();
  if (signal.aborted) return;
  if (!found) return chosen({ draws: 'cpu', reason: 'no-webgl' });
  const device = found.device.slice(0, 200);
  const software = found.slow || SOFTWARE.test(device);
  if (software && setting !== 'gpu') return chosen({ draws: 'cpu', reason: 'software', device });

  const refusal = new AbortController();
  const ended = AbortSignal.any([signal, refusal.signal]);
  const refuse = (backEnd: BackEnd): void => {
    if (ended.aborted) return;
    chosen(backEnd);
    refusal.abort();
  };
  const failed = (reason: 'context-lost' | 'failed', error: unknown): void => {
    if (!ended.aborted) console.warn('The GPU is given up.', error);
    refuse({ draws: 'cpu', reason, device });
  };
  try {
    const gpu = await means.open(software, failed);
    if (ended.aborted) return gpu.close();
    // After the surface that found the fault has returned.
    ended.addEventListener('abort', () => setTimeout(() => gpu.close()));
    const wrong = await means.test(gpu);
    if (wrong) refuse({ draws: 'cpu', reason: 'mismatch', device, ...wrong });
    else if (!ended.aborted) chosen({ draws: 'gpu', reason: 'matched', device, software }, gpu);
  } catch (error) {
    failed('failed', error);
  }
}
