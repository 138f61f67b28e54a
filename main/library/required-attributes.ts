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

/** Unconditional Type 1 attributes of PS3.3, by the end of the class UID. */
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

/** What strict validation demands beyond the UIDs. Of a private or unknown class it demands nothing. */
export function requiredAttributes(sopClassUid: string, floatPixels: boolean): Keyword[] {
  const kind = findStorageClass(sopClassUid)?.kind;
  if (!sopClassUid.startsWith(`${STORAGE}.`) || kind === 'non-patient') return [];
  const suffix = sopClassUid.slice(STORAGE.length);
  const isCapture = /^\.7(\.\d)?$/.test(suffix);
  const hasPixels = kind === 'image' && suffix !== '.481.2';
  return [
    ...(isCapture ? [] : ['Modality' as const]),
    ...(hasPixels ? [...imagePixel, ...(floatPixels ? [] : integerPixels)] : []),
    ...byClass.flatMap(([pattern, keywords]) => (pattern.test(suffix) ? keywords : [])),
  ];
}
