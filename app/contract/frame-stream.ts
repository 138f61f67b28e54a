// How stored frames reach a page. It posts a `FrameOrder` as JSON, and gets one record for each frame, in order.
// A record is the lengths of its head and its body, each four bytes of little endian, and then those two.
import type { FailureKind } from '../base/errors';
import type { EncodedFrame } from '../imaging/read-frame';
import type { FrameRef } from '../imaging/references';

export const MOST_FRAMES_ORDERED = 64;
export const RECORD_PREFIX_BYTES = 8;

export interface OrderedFrame extends FrameRef {
  /** The page could not read the file, so the frame is to be found for it. */
  scanned?: boolean | undefined;
}

export interface FrameOrder {
  /** Someone is waiting to see these, so all other orders pause. */
  urgent: boolean;
  frames: OrderedFrame[];
}

interface Packing {
  /** The body went through `toSteps`, and then zlib, whose checksum guards it. */
  packed?: true;
}

/** Written by devalue, because JSON has no typed arrays, and only finite numbers. */
export type RecordHead =
  /** The body is the whole file, as stored. */
  | ({ kind: 'file' } & Packing)
  /** The body is the bytes of this frame alone. */
  | ({ kind: 'frame'; encoded: Omit<EncodedFrame, 'bytes'> } & Packing)
  | { kind: 'failure'; failure: FailureKind; message: string };

/** Where an object is, for the server of the stream. It never reaches a page. */
export type ObjectPlace =
  | {
      path: string;
      /** Of an opened file, which may change under us. */
      revision: string | undefined;
      /** It has one frame, in a syntax that the page reads. */
      whole: boolean;
    }
  | { failure: FailureKind; message: string };
