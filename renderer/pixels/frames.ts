import { useEffect, useReducer } from 'react';
import type { Frame } from '#app/imaging/frame';
import type { DerivedViewerImage, StoredViewerImage, ViewerImage } from '#app/view/stack';
import { transport } from '../platform/transport';
import { DerivedFrames, POINTS_AT_ONCE } from './derived-frames';
import { drawImage, prepareDrawing, releaseVolumes } from './drawing/draw';
import { THREADS } from './drawing/threads';
import { FrameCache, type Loaded } from './frame-cache';
import { LEAST_FRAME_BYTES, MemoryShare } from './memory';
import { startReading } from './stored-frames';
import { useVolumeSettings } from './volume-settings';
import { Volumes } from './volumes';

const listeners = new Set<() => void>();
const changed = (): void => [...listeners].forEach((listener) => listener());

const stored = new FrameCache(startReading, LEAST_FRAME_BYTES);
stored.subscribe(changed);

export const volumes: Volumes = new Volumes(
  (image, owner) => {
    prepareDrawing();
    return stored.get(image, owner);
  },
  () => useVolumeSettings.getState().memoryMegabytes * 2 ** 20 || memory.forVolume,
  () => {
    derived.advance();
    changed();
  },
  () => derived.volumesInUse(),
  releaseVolumes,
);
export const memory: MemoryShare = new MemoryShare(stored, volumes);
listeners.add(() => memory.changed());
const derived = new DerivedFrames(volumes, drawImage, POINTS_AT_ONCE * THREADS, changed);

function rebuild(all: boolean): void {
  volumes.reset(all);
  derived.reset(all);
  changed();
}

useVolumeSettings.subscribe(() => rebuild(true));

/** Every image that a viewport can show, stored or made from a volume. See `FrameCache` for the terms. */
export const frames = {
  get loading(): boolean {
    return stored.loading || volumes.loading;
  },
  subscribe(listener: () => void): () => void {
    listeners.add(listener);
    return () => void listeners.delete(listener);
  },
  /** It may be a draft. */
  peek: (key: string): Loaded | undefined => stored.peek(key) ?? derived.peek(key),
  /** In full quality, whether or not it is on show. */
  load: (image: ViewerImage): Promise<Frame> =>
    image.derived ? derived.load(image) : stored.get(image, undefined, true),
  want(owner: string, images: readonly ViewerImage[], index: number, slot = owner, shown = 1): void {
    if (images[index]!.derived) derived.want(owner, images as DerivedViewerImage[], index, slot, shown);
    else stored.want(owner, images as StoredViewerImage[], index, slot, shown);
  },
  get room(): number {
    return stored.room;
  },
  /** For an owner that shows nothing yet. It takes no share of the budget, and gives way to what is on show. */
  loadAhead: (owner: string, image: StoredViewerImage): Promise<Frame> => stored.get(image, owner),
  pause(slot: string): void {
    stored.pause(slot);
    derived.pause(slot);
  },
  release(owner: string): void {
    derived.release(owner);
    volumes.release(owner);
    stored.release(owner);
  },
  /** A tab's stored images have changed. Call this once its viewports want the new ones. */
  revise(before: readonly StoredViewerImage[], after: readonly StoredViewerImage[]): void {
    const keys = new Set(after.map(({ key }) => key));
    // What was read while an object was being replaced may be the new pixels under the old key.
    stored.forget(before.flatMap(({ key }) => (keys.has(key) ? [] : key)));
    // A lost file that is sent again keeps its key. While a study grows, its failures are left alone.
    if (after.length <= before.length) void stored.recheck(after).then((mended) => mended && rebuild(false));
  },
  retryFailures(): void {
    stored.retryFailures();
    rebuild(false);
  },
};

transport.on('reconnected', () => frames.retryFailures());

const PROGRESS_INTERVAL_MS = 100;

/** Renders the component again a few times a second while frames load, and when they have. */
export function useLoadingProgress(): void {
  const [, update] = useReducer((n: number) => n + 1, 0);
  useEffect(() => {
    let timer: number | undefined;
    const schedule = (): void => {
      if (!frames.loading) return update();
      timer ??= window.setTimeout(() => {
        timer = undefined;
        update();
      }, PROGRESS_INTERVAL_MS);
    };
    const stop = frames.subscribe(schedule);
    return () => {
      stop();
      clearTimeout(timer);
    };
  }, []);
}
