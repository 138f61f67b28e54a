import { dependsOnStack, identityInStack, withStackShare } from '#app/imaging/automatic-window';
import type { Frame } from '#app/imaging/frame';
import type { FrameRef } from '#app/imaging/references';
import { shared } from '#app/imaging/stored-values';
import { shell } from '../platform/shell';
import { transport } from '../platform/transport';
import { FrameReader, type Reading } from './reading/frame-reader';

const reader = new FrameReader({
  threads: Math.min(16, navigator.hardwareConcurrency),
  address: () => shell.request('shell.frameAddress', {}),
  startWorker: () =>
    new Worker(new URL('./reading/reading-worker.ts', import.meta.url), { type: 'module', name: 'reading' }),
});

/** A failure is left for the first frame to report. */
export const prepareReading = (): void =>
  void Promise.allSettled([reader.prepare(), transport.request('frames.prepare', {})]);

async function finished(source: string, read: Frame): Promise<Frame> {
  const frame = { ...read, pixels: shared(read.pixels) };
  if (!dependsOnStack(frame)) return frame;
  return withStackShare(
    frame,
    await transport.request('frames.stackShare', { source, frame: identityInStack(frame) }),
  );
}

export function startReading(image: FrameRef, urgent: boolean): Reading {
  const reading = reader.read(image, urgent);
  return { ...reading, frame: reading.frame.then((frame) => finished(image.source, frame)) };
}

/** Past the cache, for a frame that no viewport shows. */
export const readStoredFrame = (image: FrameRef): Promise<Frame> => startReading(image, true).frame;
