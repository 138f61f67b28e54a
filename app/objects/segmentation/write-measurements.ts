import type { PartMeasures } from '../../analysis/segment/measure';
import type { Segment } from '../../analysis/segment/segment';
import type { Attributes } from '../../dicom/write-data-set';
import { SUV_UNIT } from '../../imaging/values';
import { measurementReport, numberValue } from '../measurement-report/document';
import { dcm, local, snomed, type Code } from '../sr/code';
import { copied, sopReference, type Evidence } from '../sr/references';
import { CONTAINER, codeValue, contentItem, template, textValue, type DocumentContext } from '../sr/write';
import type { SegmentedSeries } from './source';

export interface MeasuredSegment extends Segment {
  measures: PartMeasures;
  trackingUid: string;
}

const modifier = (name: Code, value: Code): Attributes[] => [
  contentItem('HAS CONCEPT MOD', name, codeValue(value)),
];

function numbersOf({ millilitres, axes, values, unit }: PartMeasures): Attributes[] {
  const number = (
    concept: Code,
    value: number | undefined,
    inUnit: string,
    about: Attributes[] = [],
  ): Attributes[] =>
    value === undefined ? [] : [contentItem('CONTAINS', concept, numberValue(value, inUnit), about)];
  const quantity =
    unit === 'HU'
      ? dcm('112031', 'Attenuation Coefficient')
      : unit === SUV_UNIT
        ? dcm('126401', 'SUVbw')
        : local('VALUE', 'Pixel value');
  const derived = (value: number | undefined, how: Code): Attributes[] =>
    number(quantity, value, unit, modifier(dcm('121401', 'Derivation'), how));
  const counted = modifier(
    snomed('370129005', 'Measurement Method'),
    dcm('126030', 'Sum of segmented voxel volumes'),
  );
  return [
    ...number(snomed('118565006', 'Volume'), millilitres, 'cm³', counted),
    ...number(snomed('103339001', 'Long axis'), axes?.long.millimetres, 'mm'),
    ...number(snomed('103340004', 'Short axis'), axes?.short.millimetres, 'mm'),
    ...derived(values?.mean, snomed('373098007', 'Mean')),
    ...derived(values?.deviation, snomed('386136009', 'Standard Deviation')),
    ...derived(values?.min, snomed('255605001', 'Minimum')),
    ...derived(values?.max, snomed('56851009', 'Maximum')),
    ...derived(values?.peak, dcm('126031', 'Peak Value Within ROI')),
    ...number(
      dcm('126033', 'Total Lesion Glycolysis'),
      values && unit === SUV_UNIT ? values.mean * millilitres : undefined,
      'g',
    ),
  ];
}

/** TID 1500, with a volumetric group (TID 1411) for each segment of a segmentation, in its order. */
export function writeSegmentMeasurements(
  { source, slices }: SegmentedSeries,
  segmentation: Evidence,
  segments: readonly MeasuredSegment[],
  context: DocumentContext,
): Attributes {
  const groups = segments.map(({ name, steps, measures, trackingUid }, i) =>
    contentItem(
      'CONTAINS',
      dcm('125007', 'Measurement Group'),
      { ...CONTAINER, ContentTemplateSequence: template('1411') },
      [
        contentItem('HAS OBS CONTEXT', dcm('112039', 'Tracking Identifier'), textValue(name)),
        contentItem('HAS OBS CONTEXT', dcm('112040', 'Tracking Unique Identifier'), {
          ValueType: 'UIDREF',
          UID: trackingUid,
        }),
        contentItem('CONTAINS', dcm('121191', 'Referenced Segment'), {
          ValueType: 'IMAGE',
          ReferencedSOPSequence: [{ ...sopReference(segmentation), ReferencedSegmentNumber: i + 1 }],
        }),
        contentItem('CONTAINS', dcm('121232', 'Source series for segmentation'), {
          ValueType: 'UIDREF',
          UID: copied(slices[0]!.seriesUid),
        }),
        ...numbersOf(measures),
        contentItem(
          'CONTAINS',
          dcm('121106', 'Comment'),
          textValue([...steps, ...measures.notes].join('. ')),
        ),
      ],
    ),
  );
  return measurementReport(source, context, { groups, images: [segmentation], inSpace: false });
}
