import type { DataSet } from './data-set';
import { tagOf, type Keyword, type Tag } from './dictionary';
import { attributeOf, attributesOf, isEmpty, sameValue, type Attribute } from './same-value';

const tagsOf = (keywords: readonly Keyword[]): Set<Tag> => new Set(keywords.map(tagOf));

// These lists are all that two copies of one object may differ in. Whatever is not listed is a difference.

/** How the pixels are encoded. Their values are compared after decoding. */
// prettier-ignore
const PIXEL_ENCODING: Keyword[] = [
  'PixelData', 'FloatPixelData', 'DoubleFloatPixelData', 'ExtendedOffsetTable', 'ExtendedOffsetTableLengths',
  'EncapsulatedPixelDataValueTotalLength', 'PlanarConfiguration', 'BitsAllocated', 'BitsStored', 'HighBit',
  'SmallestImagePixelValue', 'LargestImagePixelValue', 'IconImageSequence', 'DerivationDescription',
  'DerivationCodeSequence',
];
/** What archives add or rewrite in transit. */
// prettier-ignore
const IN_TRANSIT: Keyword[] = [
  'OriginalAttributesSequence', 'ContributingEquipmentSequence', 'InstanceCoercionDateTime', 'RetrieveAETitle',
  'RetrieveURL', 'RetrieveLocationUID', 'InstanceAvailability', 'QueryRetrieveLevel', 'StorageMediaFileSetID',
  'StorageMediaFileSetUID', 'ModalitiesInStudy', 'SOPClassesInStudy', 'NumberOfPatientRelatedStudies',
  'NumberOfPatientRelatedSeries', 'NumberOfPatientRelatedInstances', 'NumberOfStudyRelatedSeries',
  'NumberOfStudyRelatedInstances', 'NumberOfSeriesRelatedInstances', 'DigitalSignaturesSequence',
  'MACParametersSequence', 'DataSetTrailingPadding', 'LengthToEnd',
];
const MAY_DIFFER = tagsOf([...PIXEL_ENCODING, ...IN_TRANSIT]);
/** A lossy transfer syntax says this much by itself, and decoders write it out. */
export const LOSSY_HISTORY: ReadonlySet<Tag> = tagsOf([
  'LossyImageCompression',
  'LossyImageCompressionMethod',
  'LossyImageCompressionRatio',
]);
/** Archives fill these in, where they were left out, with a value that changes nothing. */
const IMPLIED = new Map<Tag, number>([
  [tagOf('RescaleSlope'), 1],
  [tagOf('RescaleIntercept'), 0],
  [tagOf('NumberOfFrames'), 1],
  [tagOf('LossyImageCompression'), 0],
]);
const ISSUER = tagOf('IssuerOfPatientID');
const PHOTOMETRIC = tagOf('PhotometricInterpretation');
const IDENTITY = tagsOf(['PatientName', 'PatientID', 'PatientBirthDate', 'PatientSex']);
/** Private blocks in which archives keep their own records. */
const ARCHIVE_CREATOR = /^(MITRA |GEIIS|DCM4CHE|SECTRA|STENTOR)/i;
/** Private blocks that hold what a scanner measured, or our markup. One copy may lack any other block. */
const ACQUISITION_CREATOR = /^(GEMS_|SIEMENS (CSA|MED|MR|CT)|PHILIPS|TOSHIBA|CANON|VIEWBOX)/i;

/** Colour may be coded as RGB or as luminance and chrominance. */
const paletteOf = (dataSet: DataSet): string =>
  dataSet.string(PHOTOMETRIC).replace(/^YBR.*/, 'RGB') || 'MONOCHROME2';

/** The top-level attributes in which two copies of an object differ, at any depth. Pixel values are not looked at. */
export function differingTags(a: DataSet, b: DataSet): Tag[] {
  const [ours, theirs] = [attributesOf(a), attributesOf(b)];
  const [ourBlocks, theirBlocks] = [ours, theirs].map(
    (attributes) => new Set([...attributes.values()].map(({ creator }) => creator)),
  );
  const mayDiffer = (x: Attribute | undefined, y: Attribute | undefined): boolean => {
    const { element, creator, dataSet } = (isEmpty(x) ? y : x)!;
    if (creator) {
      const isInBoth = ourBlocks!.has(creator) && theirBlocks!.has(creator);
      return ARCHIVE_CREATOR.test(creator) || !(isInBoth || ACQUISITION_CREATOR.test(creator));
    }
    const { tag } = element;
    if (tag === PHOTOMETRIC) return paletteOf(a) === paletteOf(b);
    if (MAY_DIFFER.has(tag)) return true;
    const isInOne = isEmpty(x) || isEmpty(y);
    return isInOne && (tag === ISSUER || (IMPLIED.has(tag) && dataSet.number(tag) === IMPLIED.get(tag)));
  };
  return [...new Set([...ours.keys(), ...theirs.keys()])].flatMap((key) => {
    const [x, y] = [ours.get(key), theirs.get(key)];
    if ((isEmpty(x) && isEmpty(y)) || mayDiffer(x, y) || sameValue(x, y)) return [];
    return (x ?? y)!.element.tag;
  });
}

const recordKey = (record: DataSet): string =>
  `${record.string('AttributeModificationDateTime')} ${record.string('ModifyingSystem')}`;

const once = (records: readonly DataSet[], tag: Tag, value: Attribute | undefined): boolean =>
  records
    .flatMap((record) => record.items('ModifiedAttributesSequence'))
    .some((former) => former.element(tag) && sameValue(attributeOf(former, tag), value));

/** Whether the copy's value is one that our change records show was replaced, or a patient detail that it lacks. */
export function isSuperseded(ours: DataSet, copy: DataSet, tag: Tag): boolean {
  const records = ours.items('OriginalAttributesSequence');
  const known = new Set(records.map(recordKey));
  const further = copy.items('OriginalAttributesSequence').filter((record) => !known.has(recordKey(record)));
  // Somebody else has since changed our value to it.
  if (once(further, tag, attributeOf(ours, tag))) return false;
  const value = attributeOf(copy, tag);
  return once(records, tag, value) || (IDENTITY.has(tag) && isEmpty(value));
}
