import type { PngEncoderOptions } from 'fast-png';
import {
  dependsOnStack,
  identityInStack,
  tonesOf,
  withStackShare,
  type IdentityInStack,
  type StackShare,
} from '#app/imaging/automatic-window';
import { PictureError, type Frame } from '#app/imaging/frame';
import { renderFrame, type Picture } from '#app/imaging/pipeline';
import { readFrame, type EncodedFrame } from '#app/imaging/read-frame';
import { resample, squareSize } from '#app/imaging/resample';
import { appearanceOf, appliesTo, subjectOf } from '#app/objects/presentation/appearance';
import { compose } from '#app/objects/presentation/compose';
import { readState } from '#app/objects/presentation/read-state';
import { StateError, type PresentationState } from '#app/objects/presentation/state';
import { decodeFrame } from '#native/codecs/decode-frame';
import type { DecoderPool } from './decoder-pool';
import { OpenFiles } from './open-files';
import { fitPicture, type Rendition } from './rendition';
import { samePixels } from './same-pixels';
import { seriesBeside } from './series-beside';
import { StackWindows, type SeriesOf } from './stack-windows';

const MAX_PNG_PIXELS = 2 ** 29;

async function encodePng(
  { columns, rows, channels, data }: Picture,
  options?: PngEncoderOptions,
): Promise<Uint8Array> {
  const { encode } = await import('fast-png');
  return encode({ width: columns, height: rows, channels, depth: 8, data }, options);
}

/** The pictures in DICOM files. Frames count from 1, and each failure is a sentence that names its cause. */
export class Pictures {
  private readonly files = new OpenFiles();
  private readonly windows = new StackWindows(async (path, frameNumber) =>
    tonesOf(await this.frame(path, frameNumber)),
  );

  /** Without a pool, compressed frames are decoded on the calling thread. */
  constructor(private readonly pool?: DecoderPool) {}

  /** With its `series`, a frame that has no window gets that of its stack. */
  async frame(path: string, frameNumber: number, series?: SeriesOf): Promise<Frame> {
    const frame = await this.decode(await this.files.use(path, (file) => readFrame(file, frameNumber)));
    return series && dependsOnStack(frame)
      ? withStackShare(frame, await this.windows.shareOf(frame, series))
      : frame;
  }

  /** Undefined for a frame whose window does not depend on its stack. */
  async identityInStack(path: string, frameNumber: number): Promise<IdentityInStack | undefined> {
    const { description } = await this.files.use(path, (file) => readFrame(file, frameNumber));
    return dependsOnStack(description) ? identityInStack(description) : undefined;
  }

  /** A PNG with square pixels, whose longer side is at most `size`. */
  async thumbnail(
    path: string,
    frameNumber: number,
    size: number,
    bare = false,
    share: StackShare = null,
  ): Promise<Uint8Array> {
    if (!(size >= 1)) throw new RangeError('A thumbnail must be at least one pixel wide.');
    const frame = withStackShare(await this.frame(path, frameNumber), share);
    const [columns, rows] = squareSize(frame, frame.aspectRatio);
    const factor = Math.min(1, Math.floor(size) / Math.max(columns, rows));
    const reduce = (side: number): number => Math.max(1, Math.round(side * factor));
    const picture = renderFrame(bare ? { ...frame, shutter: undefined, overlays: [] } : frame);
    // It is never kept, and compressing it would hold up the frames behind it.
    return encodePng(resample(picture, reduce(columns), reduce(rows)), { zlib: { level: 0 } });
  }

  /** The picture as displayed, stretched only to make its pixels square. */
  async png(path: string, frameNumber: number): Promise<Uint8Array> {
    const frame = await this.frame(path, frameNumber, seriesBeside(path));
    const [columns, rows] = squareSize(frame, frame.aspectRatio);
    if (columns * rows > MAX_PNG_PIXELS)
      throw new PictureError(
        `With square pixels it would be ${columns} × ${rows}, which is too large for a PNG.`,
      );
    return encodePng(resample(renderFrame(frame), columns, rows));
  }

  state(path: string): Promise<PresentationState> {
    return this.files.use(path, ({ dataSet }) => readState(dataSet));
  }

  /** The same as `png`, as a presentation state shows it. */
  async pngWithState(path: string, frameNumber: number, state: PresentationState): Promise<Uint8Array> {
    return encodePng(await this.withState(await this.frame(path, frameNumber, seriesBeside(path)), state));
  }

  /** The picture of `png` or `pngWithState`, in the form that is asked for. */
  async rendition(
    path: string,
    frameNumber: number,
    wanted: Rendition,
    share: StackShare,
  ): Promise<Uint8Array> {
    const frame = withStackShare(await this.frame(path, frameNumber), share);
    const picture = wanted.statePath
      ? fitPicture(await this.withState(frame, await this.state(wanted.statePath)), 1, wanted)
      : fitPicture(renderFrame(frame, { voi: wanted.voi }), frame.aspectRatio, wanted);
    if (wanted.type === 'image/png') return encodePng(picture);
    return (await import('#native/codecs/jpeg-family')).encodeJpegBaseline(picture, wanted.quality);
  }

  private async withState(frame: Frame, state: PresentationState): Promise<Picture> {
    if (!appliesTo(state, frame)) {
      const frames = state.references.get(frame.sopInstanceUid);
      throw new StateError(
        frames
          ? `The presentation state does not reference frame ${frame.frameNumber}, only ${[...frames].slice(0, 20).join(', ')}${frames.size > 20 ? '…' : ''}.`
          : `The presentation state does not reference this image (${frame.sopInstanceUid}).`,
      );
    }
    const appearance = appearanceOf(state, subjectOf(frame));
    const { picture, mapping } = compose(frame, appearance);
    if (appearance.shapes.length === 0) return picture;
    const { drawOver } = await import('./draw-over');
    return drawOver(picture, appearance.shapes, mapping);
  }

  /** Whether every frame has the same stored values, whatever the transfer syntaxes. */
  samePixels(pathA: string, pathB: string): Promise<boolean> {
    return this.files.use(pathA, (a) =>
      this.files.use(pathB, (b) => samePixels(a, b, (frame) => this.decode(frame))),
    );
  }

  async close(): Promise<void> {
    this.files.close();
    await this.pool?.close();
  }

  private decode(encoded: EncodedFrame): Promise<Frame> {
    return this.pool && encoded.codec !== 'native' ? this.pool.decode(encoded) : decodeFrame(encoded);
  }
}
