import { shell } from '../platform/shell';
import type { FrameCache } from './frame-cache';
import type { Volumes } from './volumes';

/** Neither a window's frames nor, unless a setting says so, one volume takes more than this. */
const MOST_BYTES = 2 * 2 ** 30;
/** What the frames may take even where volumes on show have used up the share. */
export const LEAST_FRAME_BYTES = 64 * 2 ** 20;
const REPORT_MS = 250;

/** This window's part of the memory that the shell shares out among all. */
export class MemoryShare {
  private share = LEAST_FRAME_BYTES;
  private reported: number | undefined;
  private timer: number | undefined;

  constructor(
    private readonly frames: FrameCache,
    private readonly volumes: Volumes,
  ) {}

  get forVolume(): number {
    return Math.min(MOST_BYTES, this.share);
  }

  /** Call this before any frame is wanted. */
  async start(): Promise<void> {
    shell.on('shell.memoryShare', ({ bytes }) => this.take(bytes));
    this.take(await shell.request('shell.setMemoryHeld', { bytes: 0 }));
  }

  /** What is held may have changed. */
  changed(): void {
    if (this.reported === undefined) return;
    this.timer ??= window.setTimeout(() => {
      this.timer = undefined;
      this.take(this.share);
    }, REPORT_MS);
  }

  private take(share: number): void {
    const shrunk = share < this.share;
    this.share = share;
    if (shrunk) this.volumes.makeRoom();
    // A volume's slices are mostly the very pixels of cached frames, and count once.
    const apart = new Set(this.volumes.pixels());
    if (apart.size > 0) for (const pixels of this.frames.pixels()) apart.delete(pixels);
    const volumeBytes = [...apart].reduce((sum, { byteLength }) => sum + byteLength, 0);
    this.frames.setBudget(Math.max(LEAST_FRAME_BYTES, Math.min(MOST_BYTES, share - volumeBytes)));
    const bytes = this.frames.bytes + volumeBytes;
    if (bytes !== this.reported) void shell.request('shell.setMemoryHeld', { bytes });
    this.reported = bytes;
  }
}
