import { z } from 'zod';
import type { FramePlacement } from './placement';

export const SourceId = z.string().min(1).max(64);
/** A UID as a source lists it. Among opened files, clashing UIDs get a `#n` suffix. */
export const Key = z.string().min(1).max(256);

/** A frame of an object. Frames count from 1. */
export const StoredImage = z.object({ uid: Key, frame: z.int().min(1) });
export type StoredImage = z.infer<typeof StoredImage>;

export const FrameRef = StoredImage.extend({ source: SourceId });
export type FrameRef = z.infer<typeof FrameRef>;

export interface InstanceRow {
  uid: string;
  /** Changes whenever the file's bytes do. Part of any cache key. */
  revision: string;
  sopClassUid: string;
  instanceNumber: number | null;
  /** One for each frame; none for an object that is not an image. */
  frames: FramePlacement[];
}

export interface SeriesRow {
  uid: string;
  number: number | null;
  modality: string;
  description: string;
  date: string;
  time: string;
  bodyPart: string;
  instances: InstanceRow[];
}
