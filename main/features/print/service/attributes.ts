import type { Preset } from '#app/contract/print/printers';
import { concatBytes } from '#app/dicom/byte-source';
import { tagOf } from '#app/dicom/dictionary';
import { ITEM } from '#app/dicom/parse-data-set';
import type { Encoding } from '#app/dicom/transfer-syntaxes';
import { encodeDataSet, encodeHeader, encodeMarker, type Attributes } from '#app/dicom/write-data-set';
import type { DisplayValues, Picture } from '#app/imaging/picture';
import { PrintClass } from './protocol';

const reference = (sopClassUid: string, uid: string): Attributes[] => [
  { ReferencedSOPClassUID: sopClassUid, ReferencedSOPInstanceUID: { value: uid, copied: true } },
];

export const filmSession = (preset: Preset): Attributes => ({
  NumberOfCopies: preset.copies,
  PrintPriority: preset.priority,
  MediumType: preset.medium,
  FilmDestination: preset.destination,
  FilmSessionLabel: preset.label || undefined,
});

/** What an N-SET may alter of a film box (PS3.4 H.4.2.2.2). */
export const filmBoxSettings = (preset: Preset): Attributes => ({
  MagnificationType: preset.magnification,
  SmoothingType: (preset.magnification === 'CUBIC' && preset.smoothing) || undefined,
  BorderDensity: preset.borderDensity,
  EmptyImageDensity: preset.emptyDensity,
  MinDensity: preset.minDensity,
  MaxDensity: preset.maxDensity,
  Trim: preset.trim ? 'YES' : 'NO',
  ConfigurationInformation: preset.configuration || undefined,
});

export function filmBox(
  preset: Preset,
  { session, lut, annotated }: { session: string; lut: string | undefined; annotated: boolean },
): Attributes {
  return {
    ImageDisplayFormat: preset.layout,
    AnnotationDisplayFormatID: annotated ? preset.annotationFormat : undefined,
    FilmOrientation: preset.orientation,
    FilmSizeID: preset.filmSize,
    ...filmBoxSettings(preset),
    ReferencedFilmSessionSequence: reference(PrintClass.FilmSession, session),
    ...(lut && {
      ReferencedPresentationLUTSequence: reference(PrintClass.PresentationLut, lut),
      Illumination: preset.illumination,
      ReflectedAmbientLight: preset.ambientLight,
    }),
  };
}

/**
 * The pixels are already in the preset's photometric interpretation, and colour is in planes. `width` is in
 * millimetres, for true size.
 */
export function imageBox(
  preset: Preset,
  position: number,
  { columns, rows, channels, data }: Picture<DisplayValues>,
  width: number | undefined,
): (encoding: Encoding) => Uint8Array[] {
  const deep = data instanceof Uint16Array;
  const image: Attributes = {
    SamplesPerPixel: channels,
    PhotometricInterpretation: channels === 3 ? 'RGB' : preset.photometric,
    PlanarConfiguration: channels === 3 ? 1 : undefined,
    Rows: rows,
    Columns: columns,
    PixelAspectRatio: [1, 1],
    BitsAllocated: deep ? 16 : 8,
    BitsStored: deep ? 12 : 8,
    HighBit: deep ? 11 : 7,
    PixelRepresentation: 0,
  };
  const cubic = (preset.imageMagnification || preset.magnification) === 'CUBIC';
  const box: Attributes = {
    ImageBoxPosition: position,
    Polarity: preset.polarity,
    MagnificationType: preset.imageMagnification || undefined,
    SmoothingType: (cubic && preset.imageSmoothing) || undefined,
    RequestedImageSize: width && Number(width.toFixed(4)),
  };
  const sequence = tagOf(channels === 3 ? 'BasicColorImageSequence' : 'BasicGrayscaleImageSequence');
  const pixels = new Uint8Array(data.buffer);
  const padding = new Uint8Array(pixels.length % 2);
  const length = pixels.length + padding.length;
  // The pixels end both the item and the data set, so they go out as they are and are never copied.
  return (encoding) => {
    const head = concatBytes([
      encodeDataSet(image, encoding),
      encodeHeader(tagOf('PixelData'), deep ? 'OW' : 'OB', length, encoding),
    ]);
    const item = encodeMarker(ITEM, head.length + length, true);
    const start = encodeHeader(sequence, 'SQ', item.length + head.length + length, encoding);
    return [concatBytes([encodeDataSet(box, encoding), start, item, head]), pixels, padding];
  };
}

const MAX_ANNOTATION_LENGTH = 64;

export const annotationBox = (position: number, text: string): Attributes => ({
  AnnotationPosition: position,
  TextString: text
    .replace(/[\\\p{Cc}]/gu, ' ')
    .slice(0, MAX_ANNOTATION_LENGTH)
    .replace(/\p{Surrogate}$/u, ''),
});
