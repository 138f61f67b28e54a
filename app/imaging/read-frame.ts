import type { DataSet, Element } from '../dicom/data-set';
import { groupOf } from '../dicom/dictionary';
import type { DicomFile } from '../dicom/parse-file';
import { findTransferSyntax, type Codec } from '../dicom/transfer-syntaxes';
import { suvWindow } from './automatic-window';
import { readColourProfile } from './colour-profile';
import { PictureError, type Frame, type Range } from './frame';
import { compact, FrameAttributes } from './frame-attributes';
import { isImage, pixelElement, readLayout, type PixelLayout } from './layout';
import { readTile, shownFrames } from './mosaic';
import { isSubsampled, readEncapsulatedFrame, readNativeFrame } from './pixel-data';
import { readLabels, readUnit } from './read-labels';
import { readModalityTransform, readPalette, readVois } from './read-luts';
import { readEmbeddedOverlays, readOverlays, readShutter, type EmbeddedOverlay } from './read-overlays';
import { describeAssumedStep, readPlane } from './read-plane';
import { readScale } from './read-scale';
import { readSuvScale } from './suv';
import { withValueMapping } from './value-mapping';

export type StillCodec = Exclude<Codec, 'mpeg-2' | 'h264' | 'hevc'>;

/** A shorter read may be a file's cached block itself, which decoding in place would spoil. */
const SHARED_BELOW = 65_536;

/** All that a file says of one frame, as plain data, with its pixels not yet decoded. */
export interface EncodedFrame {
  codec: StillCodec;
  /** A compressed stream, or little-endian samples. */
  bytes: Uint8Array;
  layout: PixelLayout;
  /** The transfer syntax allows a lossy stream. */
  mayBeLossy: boolean;
  /** The samples run Y Y Cb Cr. */
  subsampled: boolean;
  embeddedOverlays: EmbeddedOverlay[];
  description: Omit<Frame, 'pixels' | 'range' | 'bitsStored'>;
}

function missingPixels(dataSet: DataSet): PictureError {
  if (!isImage(dataSet)) return new PictureError('It is not an image.');
  const inPrivateElement = dataSet.elements.some(
    ({ tag, length }) => groupOf(tag) === 0x07a1 && length > 1024,
  );
  return new PictureError(
    inPrivateElement ? "Its pixels are in a maker's private compression (Elscint)." : 'It has no pixel data.',
  );
}

function chooseCodec({ transferSyntaxUid }: DicomFile, element: Element): StillCodec {
  const syntax = findTransferSyntax(transferSyntaxUid);
  const codec = syntax?.codec;
  if (codec === 'mpeg-2' || codec === 'h264' || codec === 'hevc')
    throw new PictureError(`It is a video (${syntax!.name}), which has no still frames.`);
  if (codec === undefined && (element.fragments || !transferSyntaxUid.startsWith('1.2.840.10008.1.2')))
    throw new PictureError(
      `Its pixels are in a private or unknown compression (transfer syntax ${transferSyntaxUid.slice(0, 64)}).`,
    );
  if (!element.fragments || codec === undefined) return 'native';
  if (codec === 'native')
    throw new PictureError(
      'It is damaged: its pixels are compressed, but its transfer syntax does not say how.',
    );
  return codec;
}

function readPadding(dataSet: DataSet, layout: PixelLayout): Range | undefined {
  const prefix = !layout.float ? '' : layout.bitsAllocated === 32 ? 'Float' : 'DoubleFloat';
  const value = dataSet.number(`${prefix}PixelPaddingValue`);
  if (value === undefined || layout.samples !== 1) return undefined;
  // The VR, US or SS, is often the wrong one.
  const stored = (one: number): number =>
    layout.float ? one : layout.signed ? (one << 16) >> 16 : one & 0xffff;
  const ends = [value, dataSet.number(`${prefix}PixelPaddingRangeLimit`) ?? value].map(stored);
  return { min: Math.min(...ends), max: Math.max(...ends) };
}

type Tones = Pick<
  Frame,
  | 'kind'
  | 'modalityTransform'
  | 'unit'
  | 'vois'
  | 'inverted'
  | 'palette'
  | 'mapping'
  | 'valueMap'
  | 'notices'
  | 'suv'
>;

export function readTones(
  frame: FrameAttributes,
  { photometric, signed, bitsStored, float }: PixelLayout,
): Tones {
  const { dataSet } = frame;
  if (!photometric.startsWith('MONOCHROME')) {
    const indexed = photometric === 'PALETTE COLOR';
    const palette = indexed ? readPalette(dataSet, signed) : undefined;
    if (indexed && !palette) throw new PictureError('It is damaged: its colour palette is missing.');
    const modalityTransform = { kind: 'rescale', slope: 1, intercept: 0 } as const;
    return {
      kind: indexed ? 'palette' : 'rgb',
      modalityTransform,
      unit: '',
      vois: [],
      inverted: false,
      palette,
    };
  }

  const holder = frame.holder('PixelValueTransformationSequence', 'RescaleSlope', 'ModalityLUTSequence');
  const stated = readModalityTransform(holder, signed);
  // PS3.3 C.8.7.1.1.2: the table of an XA or RF image undoes its logarithm for analysis, not for display.
  const forAnalysis =
    stated.kind === 'table' &&
    dataSet.string('PixelIntensityRelationship') === 'LOG' &&
    dataSet.string('SOPClassUID').startsWith('1.2.840.10008.5.1.4.1.1.12.');
  const modalityTransform = forAnalysis ? ({ kind: 'rescale', slope: 1, intercept: 0 } as const) : stated;
  const ends = signed ? [-(2 ** (bitsStored - 1)), 2 ** (bitsStored - 1) - 1] : [0, 2 ** bitsStored - 1];
  const negative =
    modalityTransform.kind === 'rescale' &&
    ends.some((end) => end * modalityTransform.slope + modalityTransform.intercept < 0);
  const fractional = float || (modalityTransform.kind === 'rescale' && Math.abs(modalityTransform.slope) < 1);
  const presentation =
    (frame.group('CTImageFrameTypeSequence') ?? frame.group('MRImageFrameTypeSequence'))?.string(
      'PixelPresentation',
    ) || dataSet.string('PixelPresentation');
  const vois = readVois(
    frame.holder('FrameVOILUTSequence', 'WindowCenter', 'VOILUTSequence'),
    negative,
    fractional,
  );
  const unit = forAnalysis ? '' : readUnit(dataSet, holder);
  const values = withValueMapping(frame, { modalityTransform, unit, vois }, signed);
  const suv = readSuvScale(dataSet, frame.index, values.unit);
  const ofSuv = vois.length === 0 && suvWindow(suv);
  return {
    kind: 'grey',
    ...values,
    ...(ofSuv && { vois: [ofSuv] }),
    suv,
    // INVERSE on a MONOCHROME1 image states the same inversion, not a second one.
    inverted: photometric === 'MONOCHROME1' || dataSet.string('PresentationLUTShape') === 'INVERSE',
    palette: presentation === 'COLOR' || presentation === 'MIXED' ? readPalette(dataSet, signed) : undefined,
  };
}

/** Reads one frame, counted from 1. The result does not need the file to stay open. */
export function readFrame(file: DicomFile, frameNumber: number): EncodedFrame {
  const { dataSet } = file;
  const element = pixelElement(dataSet);
  if (!element) throw missingPixels(dataSet);
  const frameCount = shownFrames(dataSet);
  if (!Number.isInteger(frameNumber) || frameNumber < 1 || frameNumber > frameCount)
    throw new PictureError(
      `It has no frame ${frameNumber}: ${frameCount === 1 ? 'its only frame is 1' : `its frames are 1 to ${frameCount}`}.`,
    );
  const codec = chooseCodec(file, element);
  const layout = readLayout(dataSet);
  const frame = new FrameAttributes(dataSet, frameNumber - 1);

  const loss = findTransferSyntax(file.transferSyntaxUid)?.lossy ?? 'no';
  const tile = readTile(dataSet, frame.index);
  const stored = tile ? 0 : frame.index;
  const overlays = readOverlays(dataSet, stored).map((one) =>
    tile ? { ...one, left: one.left - tile.left, top: one.top - tile.top } : one,
  );
  const shutter = tile
    ? undefined
    : readShutter(frame.holder('FrameDisplayShutterSequence', 'ShutterShape'), overlays);
  const tones = readTones(frame, layout);
  const { assumedStep, ...plane } = readPlane(frame);
  const description = compact({
    columns: (tile ?? layout).columns,
    rows: (tile ?? layout).rows,
    tile,
    padding: readPadding(dataSet, layout),
    ...tones,
    notices: assumedStep ? [...(tones.notices ?? []), describeAssumedStep(assumedStep)] : tones.notices,
    overlays: overlays.filter(
      (one) => !shutter?.shapes.some((shape) => shape.kind === 'bitmap' && shape.overlay === one),
    ),
    shutter,
    ...readScale(frame),
    ...plane,
    ...readLabels(frame),
    lossy: dataSet.string('LossyImageCompression') === '01' || loss === 'yes',
    ...(!layout.photometric.startsWith('MONOCHROME') && readColourProfile(dataSet)),
    frameNumber,
    frameCount,
  });
  const native = codec === 'native';
  const bytes = native
    ? readNativeFrame(dataSet, element, layout, stored)
    : readEncapsulatedFrame(dataSet, element, stored);
  return {
    codec,
    bytes: bytes.length < SHARED_BELOW ? new Uint8Array(bytes) : bytes,
    layout,
    mayBeLossy: loss !== 'no',
    subsampled: native && isSubsampled(dataSet, element, layout),
    embeddedOverlays: readEmbeddedOverlays(dataSet, layout),
    description,
  };
}
