import { dependsOnStack, identityInStack, withStackShare } from '#app/imaging/automatic-window';
import type { Frame } from '#app/imaging/frame';
import type { FrameRef } from '#app/imaging/references';
import { letGo } from '#app/imaging/stored-values';
import { inBrowser } from '../platform/in-browser';
import { shell } from '../platform/shell';
import { transport } from '../platform/transport';
import { FrameReader, type Reading } from './reading/frame-reader';

const reader = new FrameReader({
  // A browser has six connections to the station, and the frame that is waited for must find one free.
  threads: Math.min(inBrowser ? 3 : 16, navigator.hardwareConcurrency),
  ordersEach: inBrowser ? 1 : 2,
  address: () => shell.request('shell.frameAddress', {}),
  startWorker: () =>
    new Worker(new URL('./reading/reading-worker.ts', import.meta.url), { type: 'module', name: 'reading' }),
});

if (inBrowser) transport.on('reconnected', () => reader.restart());

/** A failure is left for the first frame to report. */
export const prepareReading = (): void =>
  void Promise.allSettled([reader.prepare(), transport.request('frames.prepare', {})]);

async function finished(source: string, frame: Frame): Promise<Frame> {
  if (!dependsOnStack(frame)) return frame;
  return withStackShare(
    frame,
    await transport.request('frames.stackShare', { source, frame: identityInStack(frame) }),
  );
}

/** Whoever keeps the frame must `letGo` of its pixels later. */
export function startReading(image: FrameRef, urgent: boolean): Reading {
  const reading = reader.read(image, urgent);
  return { ...reading, frame: reading.frame.then((frame) => finished(image.source, frame)) };
}

/** Past the cache, for a frame that no viewport shows. */
export async function readStoredFrame(image: FrameRef, urgent = true): Promise<Frame> {
  const frame = await startReading(image, urgent).frame;
  letGo(frame.pixels);
  return frame;
}
