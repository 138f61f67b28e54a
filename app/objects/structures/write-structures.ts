import { boxOf, isEmpty, pixelsIn } from '../../analysis/segment/mask';
import type { Runs } from '../../analysis/segment/runs';
import type { Segment } from '../../analysis/segment/segment';
import { localDateTime } from '../../dicom/format';
import type { Attributes } from '../../dicom/write-data-set';
import type { Point } from '../../imaging/drawing';
import type { Layout } from '../../volume/layout';
import { traceOutlines } from '../../volume/overlays/trace';
import { centreOfVoxel } from '../../volume/voxels';
import { commonModules } from '../common-modules';
import { frameOfReferenceOf, imageReference, labelOf, type SegmentedSeries } from '../segmentation/source';
import { copied } from '../sr/references';
import { personName, type DocumentContext } from '../sr/write';
import { STRUCTURE_SET } from './read-structures';

const DETACHED_STUDY = '1.2.840.10008.3.1.2.3.1';

/** Along the pixels' edges, so that they enclose the very voxels. A hole is a contour within another. */
function outlinesOf(runs: Runs, layout: Layout): Point[][] {
  if (runs.length === 0) return [];
  const box = boxOf([runs], layout);
  return traceOutlines(pixelsIn(runs, layout, box, 255), box.right - box.left, box.bottom - box.top).map(
    (points) => points.slice(0, -1).map(([x, y]) => [box.left + x - 0.5, box.top + y - 0.5]),
  );
}

/** An RT structure set (PS3.3 A.19). A long contour needs implicit VR, whose lengths have 32 bits. */
export function writeStructures(
  series: SegmentedSeries,
  segments: readonly Segment[],
  description: string,
  { authorship, seriesNumber }: DocumentContext,
): Attributes {
  const { volume, source, slices } = series;
  const { layout } = volume;
  if (segments.every(({ mask }) => isEmpty(mask)))
    throw new Error('There is nothing to save: every part is empty.');
  const frameOfReference = copied(frameOfReferenceOf(series));
  const { date, time } = localDateTime(authorship.at);
  const object = {
    sopClassUid: STRUCTURE_SET,
    modality: 'RTSTRUCT',
    seriesNumber,
    seriesDescription: description,
  };
  return {
    ...commonModules(source, object, authorship),
    OperatorsName: personName(authorship.user),
    FrameOfReferenceUID: frameOfReference,
    PositionReferenceIndicator: '',
    StructureSetLabel: labelOf(description, 16) || 'Parts',
    StructureSetName: labelOf(description),
    StructureSetDate: date,
    StructureSetTime: time,
    ReferencedFrameOfReferenceSequence: [
      {
        FrameOfReferenceUID: frameOfReference,
        RTReferencedStudySequence: [
          {
            ReferencedSOPClassUID: DETACHED_STUDY,
            ReferencedSOPInstanceUID: copied(slices[0]!.studyUid),
            RTReferencedSeriesSequence: [
              {
                SeriesInstanceUID: copied(slices[0]!.seriesUid),
                ContourImageSequence: slices.map(imageReference),
              },
            ],
          },
        ],
      },
    ],
    StructureSetROISequence: segments.map(({ name, steps, assisted }, i) => ({
      ROINumber: i + 1,
      ReferencedFrameOfReferenceUID: frameOfReference,
      ROIName: labelOf(name),
      ROIDescription: labelOf(steps.join('; '), 1024) || undefined,
      ROIGenerationAlgorithm: assisted ? 'SEMIAUTOMATIC' : 'MANUAL',
    })),
    ROIContourSequence: segments.map(({ mask, colour }, i) => ({
      ReferencedROINumber: i + 1,
      ROIDisplayColor: [...colour],
      ContourSequence: isEmpty(mask)
        ? undefined
        : mask.flatMap((runs, slice) =>
            outlinesOf(runs, layout).map((points) => ({
              ContourImageSequence: [imageReference(slices[slice]!)],
              ContourGeometricType: 'CLOSED_PLANAR',
              NumberOfContourPoints: points.length,
              ContourData: points.flatMap(([x, y]) =>
                centreOfVoxel(layout, [slice, x, y]).map((value) => Number(value.toFixed(3))),
              ),
            })),
          ),
    })),
    RTROIObservationsSequence: segments.map((_, i) => ({
      ObservationNumber: i + 1,
      ReferencedROINumber: i + 1,
      RTROIInterpretedType: '',
      ROIInterpreter: '',
    })),
  };
}
