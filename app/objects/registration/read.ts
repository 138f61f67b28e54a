import type { DataSet } from '../../dicom/data-set';
import { cross, dot, type Vector } from '../../imaging/geometry';
import { chained, UNMOVED, type Rigid } from '../../imaging/rigid';

export const DEFORMABLE_REGISTRATION = '1.2.840.10008.5.1.4.1.1.66.3';

/** Matrices are often written with four decimals. This much stretches half a metre by a quarter of a millimetre. */
const TOLERANCE = 1e-3;

/** Some images, or all of a frame of reference, and the motion that takes them to the object's own. */
export interface Registered {
  frameOfReference: string;
  imageUids: string[];
  rigid: Rigid;
}

export interface Registration {
  frameOfReference: string;
  description: string;
  /** Sorts as time does. */
  made: string;
  items: Registered[];
}

/** The numbers decide, and not the stated type: some programs call every matrix AFFINE. */
function rigidIn(item: DataSet): Rigid {
  const numbers = item.numbers('FrameOfReferenceTransformationMatrix');
  if (numbers.length !== 16 || !numbers.every(Number.isFinite))
    throw new Error('One of its matrices does not have 16 numbers.');
  const rows = [0, 4, 8].map((start) => numbers.slice(start, start + 3) as Vector) as Rigid['rows'];
  const errors = [
    ...rows.flatMap((a, i) => rows.map((b, j) => dot(a, b) - Number(i === j))),
    dot(cross(rows[0], rows[1]), rows[2]) - 1,
    ...numbers.slice(12).map((value, i) => value - Number(i === 3)),
  ];
  if (errors.some((error) => Math.abs(error) > TOLERANCE))
    throw new Error('It scales, shears or mirrors, and only turns and shifts are applied.');
  return { rows, shift: [numbers[3]!, numbers[7]!, numbers[11]!] };
}

/** A Spatial Registration (PS3.3 C.20.2). Throws the reason where it cannot be applied. */
export function readRegistration(dataSet: DataSet): Registration {
  if (dataSet.string('SOPClassUID') === DEFORMABLE_REGISTRATION)
    throw new Error('It is deformable, and only turns and shifts are applied.');
  const frameOfReference = dataSet.string('FrameOfReferenceUID');
  if (!frameOfReference) throw new Error('It states no frame of reference of its own.');
  const items = dataSet.items('RegistrationSequence').map((item): Registered => {
    const matrices = item.item('MatrixRegistrationSequence')?.items('MatrixSequence') ?? [];
    if (matrices.length === 0) throw new Error('One of its registrations has no matrix.');
    return {
      frameOfReference: item.string('FrameOfReferenceUID'),
      imageUids: item.items('ReferencedImageSequence').map((one) => one.string('ReferencedSOPInstanceUID')),
      // The first is applied first (equation C.20.2-2).
      rigid: matrices.map(rigidIn).reduce(chained, UNMOVED),
    };
  });
  return {
    frameOfReference,
    description: dataSet.string('ContentDescription') || dataSet.string('SeriesDescription'),
    made: dataSet.string('ContentDate') + dataSet.string('ContentTime'),
    items,
  };
}
