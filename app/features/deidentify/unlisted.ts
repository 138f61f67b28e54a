import type { ActionName, Profile } from '../../contract/deidentify/profiles';
import type { DataSet, Element } from '../../dicom/data-set';
import { tagOf, type Keyword, type Tag } from '../../dicom/dictionary';
import { characterSetVrs, type Vr } from '../../dicom/vr';

const tags = (...keywords: Keyword[]): Set<Tag> => new Set(keywords.map(tagOf));

/** Text that a kind of device writes alike for every patient and site, and that display or analysis needs. */
// prettier-ignore
const SAFE_TEXT = tags(
  'Manufacturer', 'ManufacturerModelName', 'SoftwareVersions',
  'RescaleType', 'ModalityLUTType', 'MIMETypeOfEncapsulatedDocument', 'ListOfMIMETypes',
  'DimensionIndexPrivateCreator', 'FunctionalGroupPrivateCreator',
  'ConvolutionKernel', 'FilterType',
  'SequenceName', 'PulseSequenceName', 'ImagedNucleus', 'ReceiveCoilName', 'TransmitCoilName',
  'Radiopharmaceutical', 'Radionuclide', 'ReconstructionMethod', 'AttenuationCorrectionMethod', 'ScatterCorrectionMethod',
  'PatientSpeciesDescription',
);

const WINDOW_NAME =
  /^((normal|harder|softer|default|auto|window|brain|lung|bone|liver|abdomen|mediastinum|soft tissue) ?\d?)?$/i;

/** Text that people may type, which is safe only in its usual form. */
const SAFE_FORMS = new Map<Tag, RegExp>([
  [tagOf('WindowCenterWidthExplanation'), WINDOW_NAME],
  [tagOf('LUTExplanation'), WINDOW_NAME],
  [tagOf('StackID'), /^\d{1,4}$/],
]);

/** What the options for the device's identity and the patient's characteristics keep besides. */
const OF_DEVICE = tags('DeviceID', 'GridID', 'RadiationMachineName', 'DetectorDescription');
const OF_PATIENT = tags('PatientBreedDescription', 'StrainDescription', 'StrainNomenclature');

/** Parts of an object, or several objects, are told apart or joined by these, so equal values must stay equal. */
// prettier-ignore
const LINKS = tags(
  'StackID', 'GraphicLayer', 'OpticalPathIdentifier', 'ReferencedOpticalPathIdentifier', 'TrackingID',
  'FiducialIdentifier', 'BeamName', 'WedgeID', 'ApplicatorID', 'BlockTrayID', 'CompensatorID', 'BolusID',
  'RangeShifterID', 'RangeModulatorID', 'LateralSpreadingDeviceID', 'SnoutID',
);

/** A code string is one of the standard's terms, except in these. */
const TYPED_CODE_STRINGS = tags('ContentLabel', 'ModifiedImageID', 'CarrierIDAssigningAuthority');

/** No IOD needs these. Anything else gets a dummy value, which is valid whatever its type. */
// prettier-ignore
const OPTIONAL = tags(
  'IssuerOfAccessionNumberSequence', 'IssuerOfPatientIDQualifiersSequence', 'AssigningFacilitySequence',
  'AssigningJurisdictionCodeSequence', 'AssigningAgencyOrDepartmentCodeSequence', 'OrderPlacerIdentifierSequence',
  'OrderFillerIdentifierSequence', 'SourcePatientGroupIdentificationSequence', 'GroupOfPatientsIdentificationSequence',
  'RequestingPhysicianIdentificationSequence', 'RequestingServiceCodeSequence', 'DischargeDiagnosisCodeSequence',
  'ReferencedVisitSequence', 'CodingSchemeIdentificationSequence', 'PrivateDataElementCharacteristicsSequence',
  'EncryptedAttributesSequence', 'MACParametersSequence',
  'PatientBirthDateInAlternativeCalendar', 'PatientDeathDateInAlternativeCalendar', 'PatientAlternativeCalendar',
  'RetrieveURL', 'RetrieveLocationUID', 'StorageMediaFileSetID', 'WindowCenterWidthExplanation',
);

/** These name a kind of thing. Any other UID names one thing, and so leads back to the original. */
// prettier-ignore
const KIND_UIDS = tags(
  'SOPClassUID', 'RelatedGeneralSOPClassUID', 'OriginalSpecializedSOPClassUID', 'ReferencedSOPClassUID',
  'SOPClassesInStudy', 'SOPClassesSupported', 'PertinentSOPClassesInStudy', 'PertinentSOPClassesInSeries',
  'StoredInstanceTransferSyntaxUID', 'AvailableTransferSyntaxUID', 'FlowTransferSyntaxUID',
);

/** Bytes that are numbers. Any others may hold a document or a key. */
// prettier-ignore
const SAFE_BYTES = tags(
  'ICCProfile', 'FillPattern', 'WeightingLookupTableData', 'BadPixelImage', 'CoordinateSystemAxisValues',
);

const CODE_PARTS = tags(
  'CodeValue',
  'LongCodeValue',
  'CodingSchemeDesignator',
  'CodingSchemeVersion',
  'CodeMeaning',
);

/** From PS3.16 Table 8-1. A site's own scheme names the site, and its codes may name a doctor or a trial. */
// prettier-ignore
const PUBLIC_SCHEMES = new Set([
  'DCM', 'SCT', 'SRT', 'SNM3', '99SDM', 'LN', 'UCUM', 'NCIt', 'RADLEX', 'FMA', 'UMLS', 'MDC', 'SCPECG', 'BI', 'ACR',
  'NEU', 'IBSI', 'ITIS_TSN', 'RFC5646', 'RFC3066',
]);

/** Whether anything at all can be written in such a value. */
export const isFreeText = (vr: Vr | 'XS'): boolean =>
  vr === 'UR' || vr === 'AE' || (vr !== 'XS' && characterSetVrs.has(vr));

export const isLink = (tag: Tag): boolean => LINKS.has(tag);

function isSafeText(dataSet: DataSet, tag: Tag, profile: Profile): boolean {
  if (CODE_PARTS.has(tag)) return PUBLIC_SCHEMES.has(dataSet.string('CodingSchemeDesignator'));
  const form = SAFE_FORMS.get(tag);
  if (form) return dataSet.strings(tag).every((text) => form.test(text.trim()));
  return (
    SAFE_TEXT.has(tag) ||
    (profile.keepDeviceIdentity && OF_DEVICE.has(tag)) ||
    (profile.keepPatientCharacteristics && OF_PATIENT.has(tag))
  );
}

/**
 * For an attribute of the dictionary that Table E.1-1 does not list, other than a date or time. Numbers and the
 * standard's terms stay, and anything else only where it is listed here as safe.
 */
export function unlistedAction(
  dataSet: DataSet,
  { tag, vr }: Element,
  standardVr: Vr | 'XS',
  profile: Profile,
): ActionName {
  if (isSafeText(dataSet, tag, profile)) return 'keep';
  if (OPTIONAL.has(tag)) return 'remove';
  if (standardVr === 'UI') return profile.keepUids || KIND_UIDS.has(tag) ? 'keep' : 'remap';
  if (standardVr === 'OB') return SAFE_BYTES.has(tag) ? 'keep' : 'dummy';
  if (isFreeText(standardVr) || TYPED_CODE_STRINGS.has(tag) || isLink(tag)) return 'dummy';
  // Some writers give a term the VR of free text, but a sequence or a number written so is not what it claims.
  return isFreeText(vr) && !['CS', 'DS', 'IS'].includes(standardVr) ? 'remove' : 'keep';
}
