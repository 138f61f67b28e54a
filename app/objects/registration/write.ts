import { matrixOf, UNMOVED, type Rigid } from '../../imaging/rigid';
import type { Attributes } from '../../dicom/write-data-set';
import { commonModules } from '../common-modules';
import { imageReference, labelOf, seriesReference, type SegmentedSeries } from '../segmentation/source';
import { codeSequence, dcm, type Code } from '../sr/code';
import { copied } from '../sr/references';
import { contentTime, personName, type DocumentContext } from '../sr/write';

export const SPATIAL_REGISTRATION = '1.2.840.10008.5.1.4.1.1.66.1';

const registered = ({ volume, slices }: SegmentedSeries, rigid: Rigid, how: Code): Attributes => ({
  FrameOfReferenceUID: copied(volume.layout.frameOfReference!),
  ReferencedImageSequence: slices.map(imageReference),
  MatrixRegistrationSequence: [
    {
      RegistrationTypeCodeSequence: codeSequence(how),
      MatrixSequence: [
        {
          FrameOfReferenceTransformationMatrixType: 'RIGID',
          FrameOfReferenceTransformationMatrix: matrixOf(rigid).map((value) => Number(value.toFixed(9))),
        },
      ],
    },
  ],
});

/** A Spatial Registration (PS3.3 A.39.1) in the fixed series' study. `rigid` takes a point of the moving series to it. */
export function writeRegistration(
  fixed: SegmentedSeries,
  moving: SegmentedSeries,
  { rigid, method, isByHand }: { rigid: Rigid; method: string; isByHand?: boolean },
  { authorship, seriesNumber }: DocumentContext,
): Attributes {
  const [own, other] = [fixed, moving].map(({ volume }) => volume.layout.frameOfReference);
  if (!own || !other)
    throw new Error('A series that states no frame of reference cannot be named in a registration object.');
  if (own === other)
    throw new Error('The series state one frame of reference, and a registration object can only join two.');
  const otherStudy = moving.slices[0]!.studyUid;
  const isOneStudy = otherStudy === fixed.slices[0]!.studyUid;
  const object = {
    sopClassUid: SPATIAL_REGISTRATION,
    modality: 'REG',
    seriesNumber,
    seriesDescription: 'Rigid registration',
  };
  return {
    ...commonModules(fixed.source, object, authorship),
    ...contentTime(authorship),
    Laterality: '',
    FrameOfReferenceUID: copied(own),
    PositionReferenceIndicator: '',
    ContentLabel: 'REGISTRATION',
    ContentDescription: labelOf(method),
    ContentCreatorName: personName(authorship.user),
    RegistrationSequence: [
      registered(fixed, UNMOVED, dcm('125021', 'Frame of Reference Identity')),
      registered(
        moving,
        rigid,
        isByHand ? dcm('125025', 'Visual Alignment') : dcm('125024', 'Image Content-based Alignment'),
      ),
    ],
    ReferencedSeriesSequence: (isOneStudy ? [fixed, moving] : [fixed]).map(seriesReference),
    StudiesContainingOtherReferencedInstancesSequence: isOneStudy
      ? undefined
      : [{ StudyInstanceUID: copied(otherStudy), ReferencedSeriesSequence: [seriesReference(moving)] }],
  };
}
