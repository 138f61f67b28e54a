import { kindLabels } from './labels';
import type { Markup } from './markup';
import type { Measurement } from './measure';

export interface MeasuredMarkup {
  markup: Markup;
  measurement: Measurement;
  /** As the viewer numbers them. */
  seriesNumber: number | null;
  imageNumber: number;
  /** Such as `Coronal MIP`, for a markup on an image made from a volume. */
  reformat?: string | undefined;
}

/** A spreadsheet would run text that starts like a formula, so that gets a leading apostrophe. */
function cell(value: string | number | null | undefined): string {
  if (typeof value !== 'string')
    return value === null || value === undefined ? '' : String(Number(value.toPrecision(10)));
  return `"${value.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"`;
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
];

/** One row for each quantity. The byte order mark tells spreadsheets that it is UTF-8. */
export function toCsv(
  study: { patientName: string; patientId: string; date: string },
  markups: readonly MeasuredMarkup[],
): string {
  const rows = markups.flatMap(
    ({ markup, measurement: { quantities, calibration, note }, seriesNumber, imageNumber, reformat }, i) =>
      (quantities.length > 0 ? quantities : [undefined]).map((quantity) => [
        ...[
          study.patientName,
          study.patientId,
          study.date,
          i + 1,
          kindLabels[markup.kind],
          markup.text,
          seriesNumber,
          reformat ? `${reformat} ${imageNumber}` : imageNumber,
        ],
        ...[
          quantity?.name,
          quantity?.value,
          quantity?.unit,
          /length|area/.test(quantity?.name ?? '') ? calibration : undefined,
          note,
          ...(reformat ? [undefined, undefined] : [markup.image.uid, markup.image.frame]),
        ],
      ]),
  );
  return `\ufeff${[headings, ...rows].map((row) => `${row.map(cell).join(',')}\r\n`).join('')}`;
}
