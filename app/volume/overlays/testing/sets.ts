import { toCieLab } from '../../../objects/presentation/colours';
import { SEGMENTATION } from '../../../objects/segmentation/read-segmentation';
import { STRUCTURE_SET } from '../../../objects/structures/read-structures';
import { scanned } from '../../testing/phantom';

/** The attributes of a SEG with a segment for each paint. Empty frames are left out, and the rest are shuffled. */
export function segmentation(segments, scan, { fractional = false, space = '1.2.4' } = {}) {
  const frames = segments
    .flatMap(({ paint }, i) => {
      const { placements, frames } = scanned(paint, { ...scan, rescale: () => ({ slope: 1, intercept: 0 }) });
      return frames.map(({ pixels }, j) => ({ ...placements[j], pixels, number: i + 1, rank: (j * 7) % 5 }));
    })
    .filter(({ pixels }) => pixels.some(Boolean))
    .sort((a, b) => a.rank - b.rank);
  const values = frames.flatMap(({ pixels }) => [...pixels]);
  const bits = new Uint8Array(Math.ceil(values.length / 8));
  values.forEach((value, i) => (bits[i >> 3] |= value << (i & 7)));
  const depth = fractional ? 8 : 1;
  const { columns, rows, orientation, spacing } = frames[0];
  return {
    SOPClassUID: SEGMENTATION,
    Modality: 'SEG',
    FrameOfReferenceUID: space,
    ...{ Columns: columns, Rows: rows, BitsAllocated: depth, BitsStored: depth, HighBit: depth - 1 },
    NumberOfFrames: frames.length,
    SegmentationType: fractional ? 'FRACTIONAL' : 'BINARY',
    ...(fractional && { MaximumFractionalValue: 100 }),
    SegmentSequence: segments.map(({ name, colour }, i) => ({
      SegmentNumber: i + 1,
      SegmentLabel: name,
      RecommendedDisplayCIELabValue: toCieLab(colour),
    })),
    SharedFunctionalGroupsSequence: [
      {
        PlaneOrientationSequence: [{ ImageOrientationPatient: orientation }],
        PixelMeasuresSequence: [{ PixelSpacing: spacing }],
      },
    ],
    PerFrameFunctionalGroupsSequence: frames.map(({ position, number }) => ({
      PlanePositionSequence: [{ ImagePositionPatient: position }],
      SegmentIdentificationSequence: [{ ReferencedSegmentNumber: number }],
    })),
    PixelData: { vr: 'OB', value: fractional ? Uint8Array.from(values) : bits },
  };
}

/** An axial contour. */
export const circle = ([x, y, z], radius) => ({
  ContourGeometricType: 'CLOSED_PLANAR',
  NumberOfContourPoints: 48,
  ContourData: Array.from({ length: 48 }, (_, i) => (i * Math.PI) / 24).flatMap((angle) =>
    [x + radius * Math.cos(angle), y + radius * Math.sin(angle), z].map((value) => Number(value.toFixed(3))),
  ),
});

export const structureSet = (structures, space = '1.2.4') => ({
  SOPClassUID: STRUCTURE_SET,
  Modality: 'RTSTRUCT',
  ...{ Rows: undefined, Columns: undefined, PixelData: undefined },
  StructureSetROISequence: structures.map(({ name }, i) => ({
    ROINumber: i + 5,
    ROIName: name,
    ReferencedFrameOfReferenceUID: space,
  })),
  ROIContourSequence: structures
    .map(({ colour, contours }, i) => ({
      ReferencedROINumber: i + 5,
      ROIDisplayColor: colour,
      ContourSequence: contours,
    }))
    .reverse(),
});
