import { unpairedParts, type ImageEntries } from '../../../contract/exams/entries';
import type { Exam, ExamSeries, Still } from '../../../contract/exams/exams';
import type { Settings } from '../../../contract/settings';
import { copyValue } from '../../../dicom/copy-value';
import type { DataSet } from '../../../dicom/data-set';
import { groupOf, tagInGroup, type Keyword } from '../../../dicom/dictionary';
import { localDateTime } from '../../../dicom/format';
import { parseFile } from '../../../dicom/parse-file';
import type { Attributes } from '../../../dicom/write-data-set';
import { encodeFile } from '../../../dicom/write-file';
import type { Shift } from '../../../imaging/subtraction';
import { commonModules, type Authorship } from '../../../objects/common-modules';
import { SECONDARY_CAPTURE } from '../../../objects/snapshot/snapshot';
import { codeSequence, dcm } from '../../../objects/sr/code';
import { contentTime } from '../../../objects/sr/write';
import { always, identityOf, protocolOf } from '../identity';
import type { Difference, StoredPixels } from './pixels';
import { openingOf, RF_IMAGE, type Size } from './still';

const OVERLAY_GROUP = 0x6000;

/** Where a new image belongs. Its number is the series' `count`. */
export interface Place {
  exam: Exam;
  series: ExamSeries;
  authorship: Authorship;
  settings: Settings['exams'];
}

function placeModules({ exam, series, authorship, settings }: Place): Attributes {
  const { kind, BodyPartExamined: part, Laterality: side, ...entries } = series.entries;
  const identity = identityOf(exam);
  const object = {
    sopClassUid: kind === 'rf' ? RF_IMAGE : SECONDARY_CAPTURE,
    modality: kind === 'rf' ? 'RF' : exam.values.Modality!,
    seriesNumber: series.number,
    seriesDescription: entries.SeriesDescription,
  };
  const stationName = settings.stationName || authorship.stationName;
  return {
    ...commonModules(parseFile(encodeFile(identity)).dataSet, object, { ...authorship, stationName }),
    ...identity,
    ...contentTime(authorship),
    SeriesInstanceUID: series.uid,
    SeriesDate: series.date,
    SeriesTime: series.time,
    InstanceNumber: series.count,
    ...always({ ProtocolName: protocolOf(exam, entries.ProtocolName) }, 'ProtocolName'),
    OperatorsName: entries.OperatorsName || undefined,
    PerformingPhysicianName: entries.PerformingPhysicianName || undefined,
    BodyPartExamined: part || undefined,
    // PS3.3 C.7.3.1 allows Laterality only for a paired part.
    ...((unpairedParts as readonly string[]).includes(part)
      ? { ImageLaterality: side || undefined }
      : { Laterality: side }),
    PatientOrientation: '',
  };
}

function greyModule({ columns, rows, bits, bytes }: StoredPixels): Attributes {
  return {
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    Rows: rows,
    Columns: columns,
    BitsAllocated: bits > 8 ? 16 : 8,
    BitsStored: bits,
    HighBit: bits - 1,
    PixelRepresentation: 0,
    WindowCenter: 2 ** (bits - 1),
    WindowWidth: 2 ** bits,
    PixelData: { vr: bits > 8 ? 'OW' : 'OB', value: bytes },
  };
}

/** PS3.3 C.8.7.1.1.2 wants a table with LOG. A video signal does not tell its curve, so this one changes nothing. */
function neutralTable(bits: number): Attributes {
  // A table must span its 16 bits, so it gets a last entry that no pixel reaches. Scaling would do so too,
  // but then no window would suit both the viewers that apply the table and those that pass over it.
  const entries = Uint16Array.from({ length: Math.min(2 ** bits + 1, 2 ** 16) }, (_, i) => i);
  entries[entries.length - 1] = 0xffff;
  return {
    LUTDescriptor: { vr: 'US', value: [entries.length & 0xffff, 0, 16] },
    LUTExplanation: 'Identity: the response is not calibrated',
    ModalityLUTType: 'US',
    LUTData: { vr: 'OW', value: new Uint8Array(entries.buffer) },
  };
}

function rfModules(pixels: StoredPixels, entries: ImageEntries, settings: Settings['exams']): Attributes {
  const { Exposure: mAs } = entries;
  return {
    ImageType: ['ORIGINAL', 'PRIMARY', 'SINGLE PLANE'],
    ...greyModule(pixels),
    PixelIntensityRelationship: settings.intensity,
    ModalityLUTSequence: settings.intensity === 'LOG' ? [neutralTable(pixels.bits)] : undefined,
    RadiationSetting: entries.RadiationSetting,
    KVP: entries.KVP,
    // Whole mAs. A zero would state that there was no exposure.
    Exposure: Math.round(mAs || 0) || '',
    ExposureInuAs: mAs ? Math.round(mAs * 1000) : undefined,
    ContrastBolusAgent: entries.ContrastBolusAgent || undefined,
    Grid: settings.grid,
    FieldOfViewShape: settings.fieldShape,
    IntensifierSize: settings.intensifierSize || undefined,
    FocalSpots: settings.focalSpot || undefined,
    DistanceSourceToDetector: settings.sourceToDetector || undefined,
  };
}

function captureModules(still: Still, pixels: StoredPixels, { at }: Authorship): Attributes {
  const { date, time } = localDateTime(at);
  return {
    ImageType: ['DERIVED', 'SECONDARY'],
    ConversionType: still.origin === 'device' ? 'DV' : 'WSD',
    DateOfSecondaryCapture: date,
    TimeOfSecondaryCapture: time,
    ...greyModule(pixels),
    ...(still.format === 'rgb8' && {
      SamplesPerPixel: 3,
      PhotometricInterpretation: 'RGB',
      PlanarConfiguration: 0,
      WindowCenter: undefined,
      WindowWidth: undefined,
    }),
  };
}

function shutterModule(entries: ImageEntries, size: Size): Attributes {
  const { circle, rectangle } = openingOf(entries, size);
  if (!circle && !rectangle) return {};
  return {
    ShutterShape: [...(rectangle ? ['RECTANGULAR'] : []), ...(circle ? ['CIRCULAR'] : [])],
    ShutterLeftVerticalEdge: rectangle?.left,
    ShutterRightVerticalEdge: rectangle?.right,
    ShutterUpperHorizontalEdge: rectangle?.top,
    ShutterLowerHorizontalEdge: rectangle?.bottom,
    CenterOfCircularShutter: circle && [circle.row, circle.column],
    RadiusOfCircularShutter: circle?.radius,
  };
}

function overlayModule(bits: Uint8Array, text: string, { columns, rows }: Size): Attributes {
  if (bits.length !== Math.ceil((columns * rows) / 8))
    throw new Error('The overlay is not of the image’s size.');
  const plane: Attributes = {
    OverlayRows: rows,
    OverlayColumns: columns,
    OverlayType: 'G',
    OverlayOrigin: [1, 1],
    OverlayBitsAllocated: 1,
    OverlayBitPosition: 0,
    OverlayLabel: 'Operator text',
    OverlayDescription: text,
    OverlayData: { vr: 'OW', value: bits },
  };
  return Object.fromEntries(
    Object.entries(plane).map(([key, value]) => [tagInGroup(key as Keyword, OVERLAY_GROUP), value]),
  );
}

/** A frame as an RF image or a secondary capture. Nothing tells how large its pixels are, so it states no spacing. */
export function writeAcquired(
  place: Place,
  still: Still,
  pixels: StoredPixels,
  entries: ImageEntries,
  overlay?: Uint8Array,
): Attributes {
  const { series, settings, authorship } = place;
  const { date, time } = localDateTime(authorship.at);
  return {
    ...placeModules(place),
    AcquisitionNumber: series.count,
    // When a file's picture was taken is not known.
    ...(still.origin === 'device'
      ? { AcquisitionDate: date, AcquisitionTime: time }
      : { AcquisitionDate: '', AcquisitionTime: '' }),
    LossyImageCompression: still.lossy ? '01' : undefined,
    ...(series.entries.kind === 'rf'
      ? { ...rfModules(pixels, entries, settings), ...shutterModule(entries, pixels) }
      : captureModules(still, pixels, authorship)),
    ...(overlay && overlayModule(overlay, entries.overlayText, pixels)),
  };
}

// prettier-ignore
const keptFromLive: Keyword[] = [
  'AcquisitionNumber', 'AcquisitionDate', 'AcquisitionTime', 'RadiationSetting', 'KVP', 'Exposure', 'ExposureInuAs', 'Grid',
  'FieldOfViewShape', 'IntensifierSize', 'FocalSpots', 'DistanceSourceToDetector', 'ShutterShape',
  'ShutterLeftVerticalEdge', 'ShutterRightVerticalEdge', 'ShutterUpperHorizontalEdge', 'ShutterLowerHorizontalEdge',
  'CenterOfCircularShutter', 'RadiusOfCircularShutter', 'ContrastBolusAgent',
];

export function checkSubtractable(live: DataSet, mask: DataSet): void {
  const alike: Keyword[] = ['Rows', 'Columns', 'BitsStored', 'PixelIntensityRelationship'];
  if (alike.some((key) => live.string(key) !== mask.string(key)))
    throw new Error('The mask and the image differ in size, depth or intensity relationship.');
}

export function writeSubtraction(
  place: Place,
  live: DataSet,
  mask: DataSet,
  shift: Shift,
  difference: Difference,
): Attributes {
  const reference = (dataSet: DataSet, purpose: [string, string]): Attributes => ({
    ReferencedSOPClassUID: RF_IMAGE,
    ReferencedSOPInstanceUID: dataSet.string('SOPInstanceUID'),
    PurposeOfReferenceCodeSequence: codeSequence(dcm(...purpose)),
  });
  const overlay = live.elements.filter(({ tag }) => groupOf(tag) === OVERLAY_GROUP).map(({ tag }) => tag);
  return {
    ...placeModules(place),
    ...Object.fromEntries([...keptFromLive, ...overlay].map((key) => [key, copyValue(live, key)])),
    ImageType: ['DERIVED', 'PRIMARY', 'SINGLE PLANE'],
    DerivationDescription: `Digital subtraction; the mask was moved ${shift[0]} pixels right and ${shift[1]} down`,
    DerivationCodeSequence: codeSequence(dcm('113062', 'Pixel by pixel subtraction')),
    SourceImageSequence: [
      reference(live, ['121322', 'Source image for image processing operation']),
      reference(mask, ['121321', 'Mask image for image processing operation']),
    ],
    LossyImageCompression: [live, mask].some((dataSet) => dataSet.has('LossyImageCompression'))
      ? '01'
      : undefined,
    PixelIntensityRelationship: 'DISP',
    ...greyModule(difference),
    WindowWidth: difference.windowWidth,
  };
}
