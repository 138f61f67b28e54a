import type { DataSet } from '../dicom/data-set';

/** One of the two objects of a biplane acquisition. */
export interface Biplane {
  plane: 'A' | 'B';
  uid: string;
  /** The object of the other plane, where this one names it. */
  other?: string;
}

const OTHER_IMAGE_OF_BIPLANE_PAIR = '121314';
const MAX_UID = 64;

/** PS3.3 C.8.7.1.1.1 and C.8.7.1.1.13, or for enhanced XA C.8.19.2. */
export function readBiplane(dataSet: DataSet): Biplane | undefined {
  if (dataSet.string('Modality') !== 'XA') return undefined;
  const stated =
    dataSet.string('PlanesInAcquisition') === 'BIPLANE'
      ? `BI${dataSet.string('PlaneIdentification')}`
      : dataSet.strings('ImageType')[2];
  const plane = stated === 'BIPLANE A' ? 'A' : stated === 'BIPLANE B' ? 'B' : undefined;
  if (!plane) return undefined;
  const purposeOf = (item: DataSet): string | undefined =>
    item.item('PurposeOfReferenceCodeSequence')?.string('CodeValue');
  const references = dataSet.items('ReferencedImageSequence');
  const reference =
    dataSet.item('ReferencedOtherPlaneSequence') ??
    references.find((item) => purposeOf(item) === OTHER_IMAGE_OF_BIPLANE_PAIR) ??
    references.find((item) => !purposeOf(item));
  const other = reference?.string('ReferencedSOPInstanceUID').slice(0, MAX_UID);
  return { plane, uid: dataSet.string('SOPInstanceUID').slice(0, MAX_UID), ...(other && { other }) };
}
