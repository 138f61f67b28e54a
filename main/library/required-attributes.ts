import table from '#assets/type-1.json' with { type: 'json' };
import type { Keyword } from '#app/dicom/dictionary';
import { findStorageClass } from '#app/dicom/sop-classes';

const STORAGE = '1.2.840.10008.5.1.4.1.1';

const imagePixel: Keyword[] = [
  'SamplesPerPixel',
  'PhotometricInterpretation',
  'Rows',
  'Columns',
  'BitsAllocated',
];
const integerPixels: Keyword[] = ['BitsStored', 'HighBit', 'PixelRepresentation', 'PixelData'];
const slice: Keyword[] = [
  'FrameOfReferenceUID',
  'ImageType',
  'PixelSpacing',
  'ImageOrientationPatient',
  'ImagePositionPatient',
];
const rescale: Keyword[] = ['RescaleIntercept', 'RescaleSlope'];
const content: Keyword[] = ['InstanceNumber', 'ContentDate', 'ContentTime'];
const document: Keyword[] = [
  ...content,
  'SeriesNumber',
  'ValueType',
  'ConceptNameCodeSequence',
  'ContinuityOfContent',
];

/** By the end of the class UID. These add to the generated table, which lacks what is conditional only in form. */
const byClass: [RegExp, Keyword[]][] = [
  [/^\.2$/, [...slice, ...rescale]],
  [/^\.4$/, [...slice, 'ScanningSequence', 'SequenceVariant']],
  [
    /^\.128$/,
    [
      ...slice,
      ...rescale,
      'SeriesDate',
      'SeriesTime',
      'Units',
      'CountsSource',
      'SeriesType',
      'NumberOfSlices',
      'DecayCorrection',
      'FrameReferenceTime',
      'ImageIndex',
    ],
  ],
  [
    /^\.1\.[123](\.1)?$/,
    [
      ...rescale,
      'ImageType',
      'PresentationIntentType',
      'ImageLaterality',
      'PixelIntensityRelationship',
      'PixelIntensityRelationshipSign',
      'RescaleType',
      'PresentationLUTShape',
      'LossyImageCompression',
      'BurnedInAnnotation',
      'ImagerPixelSpacing',
    ],
  ],
  [
    /^\.(2\.1|4\.1|4\.3|130)$/,
    [
      ...content,
      'ImageType',
      'FrameOfReferenceUID',
      'NumberOfFrames',
      'SharedFunctionalGroupsSequence',
      'Manufacturer',
      'ManufacturerModelName',
      'DeviceSerialNumber',
      'SoftwareVersions',
    ],
  ],
  [/^\.12\.[12]$/, ['ImageType', 'PixelIntensityRelationship', 'RadiationSetting']],
  [/^\.3\.1$/, ['NumberOfFrames', 'FrameIncrementPointer']],
  [
    /^\.20$/,
    ['ImageType', 'NumberOfFrames', 'FrameIncrementPointer', 'NumberOfEnergyWindows', 'NumberOfDetectors'],
  ],
  [/^\.7(\.[1-4])?$/, ['ConversionType']],
  [/^\.7\.[1-4]$/, ['NumberOfFrames', 'BurnedInAnnotation']],
  [/^\.9\.\d\.\d$/, [...content, 'AcquisitionDateTime', 'WaveformSequence']],
  [
    /^\.11\.[123]$/,
    [
      'InstanceNumber',
      'ContentLabel',
      'PresentationCreationDate',
      'PresentationCreationTime',
      'ReferencedSeriesSequence',
      'DisplayedAreaSelectionSequence',
    ],
  ],
  [/^\.88\.59$/, [...document, 'CurrentRequestedProcedureEvidenceSequence']],
  [/^\.88\.(?!59)\d\d$/, [...document, 'CompletionFlag', 'VerificationFlag']],
  [
    /^\.104\.[12]$/,
    [
      'SeriesNumber',
      'InstanceNumber',
      'BurnedInAnnotation',
      'MIMETypeOfEncapsulatedDocument',
      'EncapsulatedDocument',
    ],
  ],
];

/** The Type 1 attributes of a data set or an item, and what the items of its sequences demand in turn. */
export interface Requirements {
  keywords: Keyword[];
  sequences: Map<Keyword, Requirements>;
}

const shapes = new Map<number, Requirements>();

function demandsOf(shape: number): Requirements {
  const known = shapes.get(shape);
  if (known) return known;
  const demands: Requirements = { keywords: [], sequences: new Map() };
  for (const word of table.shapes[shape]!.split(' ').filter(Boolean)) {
    const [keyword, inner] = word.split(':') as [Keyword, string?];
    if (inner) demands.sequences.set(keyword, demandsOf(Number(inner)));
    else demands.keywords.push(keyword);
  }
  shapes.set(shape, demands);
  return demands;
}

/** What strict validation demands beyond the UIDs. Of a private or unknown class it demands nothing. */
export function requiredAttributes(sopClassUid: string, floatPixels: boolean): Requirements {
  const kind = findStorageClass(sopClassUid)?.kind;
  if (!kind || !sopClassUid.startsWith(`${STORAGE}.`) || kind === 'non-patient') return demandsOf(0);
  const suffix = sopClassUid.slice(STORAGE.length);
  const isCapture = /^\.7(\.\d)?$/.test(suffix);
  const hasPixels = kind === 'image' && suffix !== '.481.2';
  const generated = demandsOf((table.classes as Record<string, number>)[suffix] ?? 0);
  const keywords = [
    ...(isCapture ? [] : ['Modality' as const]),
    ...(hasPixels ? [...imagePixel, ...(floatPixels ? [] : integerPixels)] : []),
    ...byClass.flatMap(([pattern, keywords]) => (pattern.test(suffix) ? keywords : [])),
    ...generated.keywords,
  ];
  return { keywords, sequences: generated.sequences };
}
