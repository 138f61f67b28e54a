import { z } from 'zod';
import type { DataSet } from '../../dicom/data-set';
import { localDateTime } from '../../dicom/format';
import { privateBlock, readPrivate } from '../../dicom/private-block';
import type { Attributes } from '../../dicom/write-data-set';
import { commonModules } from '../common-modules';
import { riskOf } from '../identifying';
import { Evidence, evidenceOf, sopReference } from '../sr/references';
import { contentTime, copyIfFilled, type DocumentContext } from '../sr/write';

export const SECONDARY_CAPTURE = '1.2.840.10008.5.1.4.1.1.7';

/** `view` is the application's own, which checks it again before resuming. */
const WorkingState = z.object({ application: z.string(), source: Evidence, view: z.unknown() });
export type WorkingState = z.infer<typeof WorkingState>;

export const readWorkingState = (dataSet: DataSet): WorkingState | undefined =>
  readPrivate(dataSet, 'workingState', WorkingState);

export interface Capture {
  width: number;
  height: number;
  /** Opaque. */
  rgba: Uint8Array | Uint8ClampedArray;
  /** Whether text that may name the patient was drawn on it. */
  identifying: boolean;
  /** What was cut away from the volume on show, or laid over it from elsewhere. */
  notice?: string | undefined;
  frame: number;
  application: string;
  view: unknown;
}

/** Scanners of these kinds draw no text into their pixels, so they seldom say so. */
const CLEAN_MODALITIES = ['CT', 'MR', 'PT'];

export function mayBeBurnedIn(source: DataSet): boolean {
  if (source.has('BurnedInAnnotation')) return source.string('BurnedInAnnotation') !== 'NO';
  return !CLEAN_MODALITIES.includes(source.string('Modality')) || riskOf(source) === 'capture';
}

function pixelModule({ width, height, rgba }: Capture): Attributes {
  let grey = true;
  for (let i = 0; grey && i < rgba.length; i += 4) grey = rgba[i] === rgba[i + 1] && rgba[i] === rgba[i + 2];
  const samples = grey ? 1 : 3;
  const pixels = new Uint8Array(width * height * samples);
  for (let from = 0, to = 0; to < pixels.length; from += 4)
    for (let sample = 0; sample < samples; sample++) pixels[to++] = rgba[from + sample]!;
  return {
    SamplesPerPixel: samples,
    ...(grey
      ? { PhotometricInterpretation: 'MONOCHROME2', WindowCenter: 128, WindowWidth: 256 }
      : { PhotometricInterpretation: 'RGB', PlanarConfiguration: 0 }),
    Rows: height,
    Columns: width,
    BitsAllocated: 8,
    BitsStored: 8,
    HighBit: 7,
    PixelRepresentation: 0,
    PixelData: { vr: 'OB', value: pixels },
  };
}

/** It carries no spacing or orientation: a zoomed and turned picture must not pass for the source. */
export function writeSnapshot(
  source: DataSet,
  capture: Capture,
  { authorship, seriesNumber }: DocumentContext,
): Attributes {
  const { width, height, rgba, frame, application, view, identifying } = capture;
  if (rgba.length === 0 || rgba.length !== width * height * 4) throw new Error('The view has no picture.');
  const image = evidenceOf(source, frame);
  const { date, time } = localDateTime(authorship.at);
  const object = {
    sopClassUid: SECONDARY_CAPTURE,
    modality: 'OT',
    seriesNumber,
    seriesDescription: 'Snapshot',
  };
  const side = source.string('ImageLaterality') || source.string('Laterality');
  return {
    ...commonModules(source, object, authorship),
    ...contentTime(authorship),
    ImageType: ['DERIVED', 'SECONDARY'],
    ConversionType: 'WSD',
    DateOfSecondaryCapture: date,
    TimeOfSecondaryCapture: time,
    PatientOrientation: '',
    ...(['R', 'L', 'B', 'U'].includes(side) ? { ImageLaterality: side } : { Laterality: '' }),
    BurnedInAnnotation: identifying || mayBeBurnedIn(source) ? 'YES' : 'NO',
    LossyImageCompression: copyIfFilled(source, 'LossyImageCompression'),
    DerivationDescription: ['Snapshot of a view', capture.notice].filter(Boolean).join('. '),
    ImageComments: capture.notice,
    SourceImageSequence: [{ ...sopReference(image), ReferencedFrameNumber: image.frame }],
    ...pixelModule(capture),
    ...privateBlock({ workingState: { application, source: image, view } satisfies WorkingState }),
  };
}
