import type { Piscina } from 'piscina';
import {
  dependsOnStack,
  withStackShare,
  type IdentityInStack,
  type StackShare,
} from '#app/imaging/automatic-window';
import { PictureError, type Frame } from '#app/imaging/frame';
import type { PresentationState } from '#app/objects/presentation/state';
import decoderPath from './decode-worker?modulePath';
import type { Calls, Reply } from './picture-worker';
import workerPath from './picture-worker?modulePath';
import type { Rendition } from './rendition';
import { StackWindows, type SeriesOf } from './stack-windows';

/** The thread takes turns among these, so that a long comparison does not hold up a thumbnail. */
const CALLS_AT_ONCE = 64;

/** `Pictures` for the engine, whose own thread does no pixel work. */
export class PictureThread {
  private readonly windows = new StackWindows((path, frameNumber) => this.call('tones', path, frameNumber));
  private piscina: Piscina | undefined;
  private closed = false;

  /** With its `series`, a frame that has no window gets that of its stack. */
  async frame(path: string, frameNumber: number, series?: SeriesOf): Promise<Frame> {
    const frame = await this.call('frame', path, frameNumber);
    return dependsOnStack(frame) ? withStackShare(frame, await this.stackShare(frame, series)) : frame;
  }

  async stackShare(frame: IdentityInStack | undefined, series: SeriesOf | undefined): Promise<StackShare> {
    return frame && series ? this.windows.shareOf(frame, series) : null;
  }

  async thumbnail(
    path: string,
    frameNumber: number,
    size: number,
    bare: boolean,
    series?: SeriesOf,
  ): Promise<Uint8Array> {
    const share = await this.stackShare(await this.call('identityInStack', path, frameNumber), series);
    return this.call('thumbnail', path, frameNumber, size, bare, share);
  }

  async rendition(
    path: string,
    frameNumber: number,
    wanted: Rendition,
    series?: SeriesOf,
  ): Promise<Uint8Array> {
    const share = await this.stackShare(await this.call('identityInStack', path, frameNumber), series);
    return this.call('rendition', path, frameNumber, wanted, share);
  }

  state(path: string): Promise<PresentationState> {
    return this.call('state', path);
  }

  samePixels(pathA: string, pathB: string): Promise<boolean> {
    return this.call('samePixels', pathA, pathB);
  }

  fingerprint(path: string): Promise<string> {
    return this.call('fingerprint', path);
  }

  /** Starts the thread, so that this does not compete with the first image. */
  prepare(): Promise<void> {
    return this.call('prepare');
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.piscina?.destroy();
  }

  private async call<Name extends keyof Calls>(
    name: Name,
    ...given: Parameters<Calls[Name]>
  ): Promise<Awaited<ReturnType<Calls[Name]>>> {
    const { Piscina } = await import('piscina');
    if (this.closed) throw new Error('Viewbox is closing.');
    // A thread that fails while it is idle costs no call.
    this.piscina ??= new Piscina({
      filename: workerPath,
      workerData: { decoderPath },
      minThreads: 1,
      maxThreads: 1,
      concurrentTasksPerWorker: CALLS_AT_ONCE,
      atomics: 'disabled',
      recordTiming: false,
      // A larger young generation is swept so seldom that a long job's spent buffers pile up.
      resourceLimits: { maxYoungGenerationSizeMb: 12 },
    }).on('error', () => undefined);
    const reply = (await this.piscina.run({ name, given })) as Reply;
    if ('value' in reply) return reply.value as Awaited<ReturnType<Calls[Name]>>;
    const { message, code, refused } = reply;
    throw refused ? new PictureError(message) : Object.assign(new Error(message), { code });
  }
}
