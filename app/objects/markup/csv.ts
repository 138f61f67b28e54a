import { isDerived } from '../../volume/image-name';
import { csvOf } from '../csv';
import { SIZES } from './labels';
import { kinds, type Markup } from './markup';
import type { Measurement } from './quantities';

export interface MeasuredMarkup {
  markup: Markup;
  measurement: Measurement;
  /** As the viewer numbers them. */
  seriesNumber: number | null;
  /** Such as `Phase 2` or `Loop 3`, where the series has several stacks. Images are counted within it. */
  stackLabel?: string | undefined;
  imageNumber: number;
  /** Such as `Coronal MIP`, for a markup on an image made from a volume. */
  reformat?: string | undefined;
}

const headings = [
  'Patient',
  'Patient ID',
  'Study date',
  'Markup',
  'Kind',
  'Text',
  'Series',
  'Image',
  'Quantity',
  'Value',
  'Unit',
  'Calibration',
  'Note',
  'SOP instance UID',
  'Frame',
  'Stack',
];

/** One row for each quantity. */
export function toCsv(
  study: { patientName: string; patientId: string; date: string },
  markups: readonly MeasuredMarkup[],
): string {
  const rows = markups.flatMap(
    (
      {
        markup,
        measurement: { quantities, calibration, note },
        seriesNumber,
        stackLabel,
        imageNumber,
        reformat,
      },
      i,
    ) =>
      (quantities.length > 0 ? quantities : [undefined]).map((quantity) => [
        ...[
          study.patientName,
          study.patientId,
          study.date,
          i + 1,
          kinds[markup.kind].label,
          markup.text,
          seriesNumber,
          reformat ? `${reformat} ${imageNumber}` : imageNumber,
        ],
        ...[
          quantity?.name,
          quantity?.value,
          quantity?.unit,
          quantity && SIZES.includes(quantity.name) ? calibration : undefined,
          note,
          ...(isDerived(markup.image) ? [undefined, undefined] : [markup.image.uid, markup.image.frame]),
          stackLabel,
        ],
      ]),
  );
  return csvOf([headings, ...rows]);
}
