import { isEmpty } from '../../analysis/segment/mask';
import { forEachRun, strideOf } from '../../analysis/segment/runs';
import type { Segment } from '../../analysis/segment/segment';
import { PRODUCT_NAME } from '../../dicom/identity';
import { createUid } from '../../dicom/uid';
import type { Attributes } from '../../dicom/write-data-set';
import { tagOf } from '../../dicom/dictionary';
import { unit } from '../../imaging/geometry';
import { tidied, tidy } from '../../volume/derivation';
import { commonModules } from '../common-modules';
import { toCieLab } from '../presentation/colours';
import { codeSequence, dcm, snomed } from '../sr/code';
import { copied } from '../sr/references';
import { contentTime, personName, type DocumentContext } from '../sr/write';
import { SEGMENTATION } from './read-segmentation';
import {
  frameOfReferenceOf,
  imageReference,
  inMillimetres,
  labelOf,
  seriesReference,
  type SegmentedSeries,
} from './source';

/** The reader has named it, but not coded it. */
const TISSUE = snomed('85756007', 'Tissue');

const describeSegment = ({ name, colour, steps, assisted }: Segment, index: number): Attributes => ({
  SegmentNumber: index + 1,
  SegmentLabel: labelOf(name) || `Part ${index + 1}`,
  SegmentDescription: labelOf(steps.join('; '), 1024) || undefined,
  SegmentAlgorithmType: assisted ? 'SEMIAUTOMATIC' : 'MANUAL',
  SegmentAlgorithmName: assisted ? PRODUCT_NAME : undefined,
  SegmentedPropertyCategoryCodeSequence: codeSequence(TISSUE),
  SegmentedPropertyTypeCodeSequence: codeSequence(TISSUE),
  RecommendedDisplayCIELabValue: toCieLab(colour),
});

/** A binary segmentation (PS3.3 A.51), with a frame for each slice that a part has voxels on. */
export function writeSegmentation(
  series: SegmentedSeries,
  segments: readonly Segment[],
  description: string,
  { authorship, seriesNumber }: DocumentContext,
): Attributes {
  const { volume, source, slices } = series;
  const { columns, rows, across, down, positions, gap } = volume.layout;
  if (segments.every(({ mask }) => isEmpty(mask)))
    throw new Error('There is nothing to save: every part is empty.');
  const frames = segments.flatMap(({ mask }, segment) =>
    mask.flatMap((runs, slice) => (runs.length > 0 ? [{ segment, slice, runs }] : [])),
  );
  // Frames follow one another bit for bit.
  const bits = new Uint8Array(2 * Math.ceil((frames.length * columns * rows) / 16));
  for (const [i, { runs }] of frames.entries())
    forEachRun(runs, strideOf(volume.layout), (row, first, end) => {
      const start = (i * rows + row) * columns;
      for (let bit = start + first; bit < start + end; bit++) bits[Math.floor(bit / 8)]! |= 1 << (bit % 8);
    });
  const used = [...new Set(frames.map(({ slice }) => slice))].sort((a, b) => a - b);
  const ranks = new Map(used.map((slice, i) => [slice, i + 1]));
  const steps = volume.slices
    .slice(1)
    .map(({ height }, i) => height - volume.slices[i]!.height)
    .sort((a, b) => a - b);
  const spacing = tidy(volume.layout.warnings.length > 0 ? steps[steps.length >> 1]! : gap);
  const DimensionOrganizationUID = createUid();
  const object = { sopClassUid: SEGMENTATION, modality: 'SEG', seriesNumber, seriesDescription: description };
  return {
    ...commonModules(source, object, authorship),
    ...contentTime(authorship),
    DeviceSerialNumber: authorship.deviceSerialNumber || '0',
    FrameOfReferenceUID: copied(frameOfReferenceOf(series)),
    PositionReferenceIndicator: '',
    ImageType: ['DERIVED', 'PRIMARY'],
    ContentLabel: 'SEGMENTATION',
    ContentDescription: labelOf(description),
    ContentCreatorName: personName(authorship.user),
    SegmentationType: 'BINARY',
    SegmentSequence: segments.map(describeSegment),
    ReferencedSeriesSequence: [seriesReference(series)],
    DimensionOrganizationSequence: [{ DimensionOrganizationUID }],
    DimensionIndexSequence: (
      [
        ['ReferencedSegmentNumber', 'SegmentIdentificationSequence'],
        ['ImagePositionPatient', 'PlanePositionSequence'],
      ] as const
    ).map(([key, group]) => ({
      DimensionOrganizationUID,
      DimensionIndexPointer: tagOf(key),
      FunctionalGroupPointer: tagOf(group),
    })),
    SharedFunctionalGroupsSequence: [
      {
        PlaneOrientationSequence: [{ ImageOrientationPatient: tidied([...unit(across), ...unit(down)]) }],
        PixelMeasuresSequence: [
          {
            PixelSpacing: [down, across].map((side) => Number(Math.hypot(...side).toPrecision(9))),
            SliceThickness: spacing,
            SpacingBetweenSlices: spacing,
          },
        ],
      },
    ],
    PerFrameFunctionalGroupsSequence: frames.map(({ segment, slice }) => ({
      DerivationImageSequence: [
        {
          DerivationCodeSequence: codeSequence(dcm('113076', 'Segmentation')),
          SourceImageSequence: [
            {
              ...imageReference(slices[slice]!),
              PurposeOfReferenceCodeSequence: codeSequence(
                dcm('121322', 'Source image for image processing operation'),
              ),
            },
          ],
        },
      ],
      FrameContentSequence: [{ DimensionIndexValues: [segment + 1, ranks.get(slice)!] }],
      PlanePositionSequence: [{ ImagePositionPatient: inMillimetres(positions[slice]!) }],
      SegmentIdentificationSequence: [{ ReferencedSegmentNumber: segment + 1 }],
    })),
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    NumberOfFrames: frames.length,
    Rows: rows,
    Columns: columns,
    BitsAllocated: 1,
    BitsStored: 1,
    HighBit: 0,
    PixelRepresentation: 0,
    LossyImageCompression: volume.like.lossy ? '01' : '00',
    PixelData: { vr: 'OB', value: bits },
  };
}
