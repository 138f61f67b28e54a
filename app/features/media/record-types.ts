import type { Keyword } from '../../dicom/dictionary';
import { findStorageClass, type StorageKind } from '../../dicom/sop-classes';

/** Keys by their type in PS3.3 F.5: 1 has a value, 2 may be empty, and 3 is there if the object has it. */
export interface RecordKeys {
  1?: readonly Keyword[];
  2?: readonly Keyword[];
  3?: readonly Keyword[];
}

const CONTENT_TIME = ['ContentDate', 'ContentTime'] as const;
const AUTHOR = ['ContentDescription', 'ContentCreatorName'] as const;
const DATED: RecordKeys = { 1: ['InstanceNumber', ...CONTENT_TIME] };
const LABELLED: RecordKeys = { 1: ['InstanceNumber', ...CONTENT_TIME, 'ContentLabel'], 2: AUTHOR };

/** PS3.11 Table H.3-2. The DVD and USB profiles need these, and the others allow them. */
// prettier-ignore
const GEOMETRY: Keyword[] = [
  'ReferencedImageSequence', 'FrameOfReferenceUID', 'SynchronizationFrameOfReferenceUID', 'AcquisitionDateTime',
  'AcquisitionTimeSynchronized', 'ImagePositionPatient', 'ImageOrientationPatient', 'PixelSpacing',
];

// prettier-ignore
export const recordKeys = {
  PATIENT: { 1: ['PatientID'], 2: ['PatientName', 'PatientBirthDate', 'PatientSex'] },
  STUDY: { 1: ['StudyInstanceUID', 'StudyDate', 'StudyTime', 'StudyID'], 2: ['AccessionNumber', 'StudyDescription'] },
  SERIES: {
    1: ['SeriesInstanceUID', 'Modality', 'SeriesNumber'],
    3: ['SeriesDescription', 'InstitutionName', 'InstitutionAddress', 'PerformingPhysicianName'],
  },
  IMAGE: {
    1: ['InstanceNumber'],
    3: ['ImageType', 'Rows', 'Columns', 'NumberOfFrames', 'CalibrationImage', 'LossyImageCompressionRatio', ...GEOMETRY],
  },
  SPECTROSCOPY: {
    1: ['InstanceNumber', ...CONTENT_TIME, 'ImageType', 'NumberOfFrames', 'Rows', 'Columns', 'DataPointRows', 'DataPointColumns'],
    3: ['ReferencedImageEvidenceSequence', ...GEOMETRY],
  },
  PRESENTATION: {
    1: ['InstanceNumber', 'ContentLabel', 'PresentationCreationDate', 'PresentationCreationTime'],
    2: AUTHOR,
    3: ['ReferencedSeriesSequence', 'BlendingSequence'],
  },
  'SR DOCUMENT': {
    1: ['InstanceNumber', ...CONTENT_TIME, 'ConceptNameCodeSequence', 'CompletionFlag', 'VerificationFlag'],
    3: ['VerificationDateTime', 'ContentSequence'],
  },
  'KEY OBJECT DOC': { 1: ['InstanceNumber', ...CONTENT_TIME, 'ConceptNameCodeSequence'], 3: ['ContentSequence'] },
  'ENCAP DOC': {
    1: ['InstanceNumber', 'MIMETypeOfEncapsulatedDocument'],
    2: [...CONTENT_TIME, 'DocumentTitle', 'ConceptNameCodeSequence'],
    3: ['HL7InstanceIdentifier'],
  },
  WAVEFORM: DATED,
  'RAW DATA': DATED,
  'SURFACE SCAN': DATED,
  'RT DOSE': { 1: ['InstanceNumber', 'DoseSummationType'], 3: ['DoseComment'] },
  'RT STRUCTURE SET': { 1: ['InstanceNumber', 'StructureSetLabel'], 2: ['StructureSetDate', 'StructureSetTime'] },
  'RT PLAN': { 1: ['InstanceNumber', 'RTPlanLabel'], 2: ['RTPlanDate', 'RTPlanTime'] },
  'RT TREAT RECORD': { 1: ['InstanceNumber'], 2: ['TreatmentDate', 'TreatmentTime'] },
  RADIOTHERAPY: { 1: ['InstanceNumber'], 2: AUTHOR, 3: ['UserContentLabel', 'UserContentLongLabel'] },
  PLAN: { 1: ['InstanceNumber'] },
  REGISTRATION: LABELLED,
  FIDUCIAL: LABELLED,
  'VALUE MAP': LABELLED,
  MEASUREMENT: LABELLED,
  SURFACE: LABELLED,
  TRACT: LABELLED,
  STEREOMETRIC: { 1: ['InstanceNumber', 'ContentLabel'], 2: AUTHOR },
  ASSESSMENT: { 1: ['InstanceNumber', 'InstanceCreationDate'], 2: ['InstanceCreationTime'] },
  'HANGING PROTOCOL': {
    1: [
      'HangingProtocolName', 'HangingProtocolDescription', 'HangingProtocolLevel', 'HangingProtocolCreator',
      'HangingProtocolCreationDateTime', 'HangingProtocolDefinitionSequence', 'NumberOfPriorsReferenced',
    ],
    2: ['HangingProtocolUserIdentificationCodeSequence'],
  },
  PALETTE: { 1: ['ContentLabel'], 2: ['ContentDescription'] },
  IMPLANT: { 1: ['Manufacturer', 'ImplantName', 'ImplantPartNumber'], 3: ['ImplantSize'] },
  'IMPLANT ASSY': { 1: ['ImplantAssemblyTemplateName', 'ProcedureTypeCodeSequence'], 3: ['Manufacturer', 'ImplantAssemblyTemplateIssuer'] },
  'IMPLANT GROUP': { 1: ['ImplantTemplateGroupName', 'ImplantTemplateGroupIssuer'], 3: ['ImplantTemplateGroupDescription'] },
  PRIVATE: { 1: ['InstanceNumber'] },
} as const satisfies Record<string, RecordKeys>;

export type RecordType = keyof typeof recordKeys;

const STORAGE = '1.2.840.10008.5.1.4.';

/**
 * PS3.3 Table F.4-1, for the classes whose kind does not settle it. Each continues STORAGE. Bulk annotations stay
 * PRIVATE, since pydicom refuses a whole file-set for one ANNOTATION record.
 */
// prettier-ignore
const classes: Partial<Record<RecordType, string[]>> = {
  SPECTROSCOPY: ['1.1.4.2'],
  PRESENTATION: ['1.1.131'],
  'RAW DATA': ['1.1.66'],
  REGISTRATION: ['1.1.66.1', '1.1.66.3'],
  FIDUCIAL: ['1.1.66.2'],
  SURFACE: ['1.1.66.5'],
  TRACT: ['1.1.66.6'],
  'VALUE MAP': ['1.1.67'],
  'SURFACE SCAN': ['1.1.68.1', '1.1.68.2'],
  STEREOMETRIC: ['1.1.77.1.5.3'],
  MEASUREMENT: ['1.1.78.1', '1.1.78.2', '1.1.78.3', '1.1.78.4', '1.1.78.5', '1.1.78.7', '1.1.78.8', '1.1.80.1'],
  ASSESSMENT: ['1.1.90.1'],
  'RT DOSE': ['1.1.481.2'],
  'RT STRUCTURE SET': ['1.1.481.3'],
  'RT PLAN': ['1.1.481.5', '1.1.481.8'],
  'RT TREAT RECORD': ['1.1.481.4', '1.1.481.6', '1.1.481.7', '1.1.481.9'],
  PLAN: ['34.1', '34.7', '34.10'],
  'HANGING PROTOCOL': ['38.1'],
  PALETTE: ['39.1'],
  IMPLANT: ['43.1'],
  'IMPLANT ASSY': ['44.1'],
  'IMPLANT GROUP': ['45.1'],
};

const byClass = new Map(
  Object.entries(classes).flatMap(([type, ends]) => ends.map((end) => [STORAGE + end, type as RecordType])),
);

const byKind: Partial<Record<StorageKind, RecordType>> = {
  image: 'IMAGE',
  'presentation-state': 'PRESENTATION',
  'key-objects': 'KEY OBJECT DOC',
  report: 'SR DOCUMENT',
  document: 'ENCAP DOC',
  waveform: 'WAVEFORM',
  radiotherapy: 'RADIOTHERAPY',
};

export function recordTypeOf(sopClassUid: string): RecordType {
  const kind = findStorageClass(sopClassUid)?.kind;
  return byClass.get(sopClassUid) ?? (kind && byKind[kind]) ?? 'PRIVATE';
}

/** Whether its record sits at the root, and not under a series. */
export const belongsToNoPatient = (sopClassUid: string): boolean =>
  findStorageClass(sopClassUid)?.kind === 'non-patient';
