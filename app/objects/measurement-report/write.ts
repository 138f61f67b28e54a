import type { DataSet } from '../../dicom/data-set';
import { createUid } from '../../dicom/uid';
import type { Attributes } from '../../dicom/write-data-set';
import { added, scaled, type Vector } from '../../imaging/geometry';
import { minus, toPatient, type ImagePlane } from '../../imaging/planes';
import { SUV_UNIT } from '../../imaging/values';
import type { Graphic } from '../markup/kind';
import { SIZES } from '../markup/labels';
import { kinds, type Markup } from '../markup/markup';
import { lineGraphic, loopGraphic } from '../markup/outlines';
import type { Measurement, Quantity, QuantityName } from '../markup/quantities';
import { basisLabels } from '../markup/ruler';
import { dcm, local, loinc, snomed, type Code } from '../sr/code';
import type { Evidence } from '../sr/references';
import {
  CONTAINER,
  cleanText,
  codeValue,
  contentItem,
  imageValue,
  template,
  textValue,
  type DocumentContext,
} from '../sr/write';
import { measurementReport, numberValue } from './document';

export interface Space {
  plane: ImagePlane;
  frameOfReference: string;
}

export interface Measured {
  markup: Markup;
  measurement: Measurement;
  /** For a markup on a reformat, a slice of its volume. */
  image: Evidence;
  /** Such as `Coronal MIP`. */
  reformat?: string | undefined;
  /** Where a flat reformat lies. A curved or rendered one has no plane, and is reported without coordinates. */
  space?: Space | undefined;
}

/** A calibration line is a statement of scale, not a finding. */
export const isReportable = ({ markup, measurement }: Omit<Measured, 'image'>): boolean =>
  markup.kind !== 'calibration' && measurement.quantities.length > 0;

/** A curved or rendered view is no plane in the patient, and no stored image. */
export const lacksCoordinates = ({ reformat, space }: Measured): boolean => !!reformat && !space;

export const LONG_AXIS = snomed('103339001', 'Long axis');
export const SHORT_AXIS = snomed('103340004', 'Short axis');
export const VOLUME = snomed('118565006', 'Volume');
export const LENGTH = snomed('410668003', 'Length');
const concepts: Partial<Record<QuantityName, Code>> = {
  length: LENGTH,
  'second length': LENGTH,
  area: snomed('42798000', 'Area'),
  'long axis': LONG_AXIS,
  'short axis': SHORT_AXIS,
  volume: VOLUME,
  diameter: snomed('81827009', 'Diameter'),
  ratio: snomed('118586006', 'Ratio'),
  velocity: local('VELOCITY', 'Difference in velocity'),
  flow: local('FLOW', 'Doppler velocity'),
  'peak systolic': loinc('11726-7', 'Peak Systolic Velocity'),
  'end diastolic': loinc('11653-3', 'End Diastolic Velocity'),
  'resistive index': loinc('12023-8', 'Resistivity Index'),
  'systolic to diastolic': loinc('12144-2', 'Systolic to Diastolic Velocity Ratio'),
  time: local('TIME', 'Time interval'),
  change: local('CHANGE', 'Difference on a trace'),
  slope: local('SLOPE', 'Slope'),
  angle: dcm('110859', 'Angle'),
  pixels: local('PIXELS', 'Number of pixels'),
  red: dcm('110834', 'RGB R Component'),
  green: dcm('110835', 'RGB G Component'),
  blue: dcm('110836', 'RGB B Component'),
};

/** CID 7464 */
const derivations: Partial<Record<QuantityName, Code>> = {
  mean: snomed('373098007', 'Mean'),
  deviation: snomed('386136009', 'Standard Deviation'),
  minimum: snomed('255605001', 'Minimum'),
  maximum: snomed('56851009', 'Maximum'),
  peak: dcm('126031', 'Peak Value Within ROI'),
};

function conceptOf({ kind }: Markup, quantity: Quantity): Code {
  const { name, unit } = quantity;
  const own = kinds[kind].concept?.(quantity);
  if (own) return own;
  if (concepts[name]) return concepts[name];
  if (unit === 'HU') return dcm('112031', 'Attenuation Coefficient');
  return unit === SUV_UNIT ? dcm('126401', 'SUVbw') : local('VALUE', 'Pixel value');
}

function graphicsOf(markup: Markup): Graphic[] {
  const { kind, points, closed } = markup;
  return (
    kinds[kind].graphics?.(markup) ?? [
      closed && points.length > 2 ? loopGraphic(points) : lineGraphic(points),
    ]
  );
}

/** GraphicData has a 16-bit length. */
const MAX_GRAPHIC_POINTS = 8191;

function coordinates({ type, points }: Graphic): Attributes {
  const kept =
    points.length <= MAX_GRAPHIC_POINTS
      ? points
      : points.filter((_, i) => i % 2 === 0 || i === points.length - 1);
  return { ValueType: 'SCOORD', GraphicType: type, GraphicData: kept.flat() };
}

/** GraphicData of three values a point. */
const MAX_PATIENT_POINTS = 5461;

/** PS3.3 C.18.9.1.2. The only circle is the great circle of a sphere. */
function patientCoordinates({ type, points }: Graphic, { plane, frameOfReference }: Space): Attributes {
  const step = Math.ceil(points.length / (MAX_PATIENT_POINTS - 1));
  let placed = points
    .filter((_, i) => i % step === 0 || i === points.length - 1)
    .map(([x, y]) => toPatient(plane, [x, y]));
  const distance = (from: number): number => Math.hypot(...minus(placed[from + 1]!, placed[from]!));
  if (type === 'ELLIPSE' && distance(0) < distance(2)) placed = [...placed.slice(2), ...placed.slice(0, 2)];
  if (type === 'CIRCLE') {
    const [centre, radius] = [placed[0]!, distance(0)];
    // prettier-ignore
    const axes: Vector[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
    placed = axes.flatMap((axis) => [-radius, radius].map((way) => added(centre, scaled(axis, way))));
  }
  const closed = type === 'POLYLINE' && points.length > 3 && points[0] === points.at(-1);
  return {
    ValueType: 'SCOORD3D',
    GraphicType: type === 'CIRCLE' ? 'ELLIPSOID' : closed ? 'POLYGON' : type,
    GraphicData: placed.flat(),
    ReferencedFrameOfReferenceUID: frameOfReference,
  };
}

/** A markup's ID is a UUID, so every report of it tracks the same finding (PS3.5 B.2). */
export function trackingUidOf({ id }: { id: string }): string | undefined {
  const digits = id.replaceAll('-', '');
  return /^[\da-f]{32}$/.test(digits) ? `2.25.${BigInt(`0x${digits}`).toString()}` : undefined;
}

/** TID 1410 for a region, and TID 1501 for the rest. */
function group(one: Measured, index: number): Attributes {
  const { markup, measurement, image, reformat, space } = one;
  const { quantities, calibration } = measurement;
  const note = [
    reformat && `Measured on a reformat: ${reformat}.`,
    lacksCoordinates(one) && 'It has no coordinates, since that view is not a plane in the patient.',
    measurement.note,
  ]
    .filter(Boolean)
    .join(' ');
  const graphics = lacksCoordinates(one) ? [] : graphicsOf(markup);
  const place = (graphic: Graphic): Attributes =>
    space ? patientCoordinates(graphic, space) : coordinates(graphic);
  const selected = space ? [] : [contentItem('SELECTED FROM', undefined, imageValue(image))];
  const isRegion = graphics.length > 0 && quantities.some(({ name }) => name === 'area');

  const numbers = quantities.map((quantity) => {
    const { name, value, unit } = quantity;
    const basis =
      calibration && SIZES.includes(name) && local(calibration.toUpperCase(), basisLabels[calibration]);
    const derivation = derivations[name];
    const line = quantity.line ?? ['length', 'second length'].indexOf(name);
    const own = line < 0 ? graphics : graphics.slice(line, line + 1);
    return contentItem('CONTAINS', conceptOf(markup, quantity), numberValue(value, unit), [
      ...(basis
        ? [contentItem('HAS CONCEPT MOD', snomed('370129005', 'Measurement Method'), codeValue(basis))]
        : []),
      ...(derivation
        ? [contentItem('HAS CONCEPT MOD', dcm('121401', 'Derivation'), codeValue(derivation))]
        : []),
      ...(isRegion ? [] : own).map((graphic) =>
        contentItem('INFERRED FROM', dcm('121112', 'Source of Measurement'), place(graphic), selected),
      ),
    ]);
  });

  const label = cleanText(markup.text ?? '') || `${kinds[markup.kind].label} ${index + 1}`;
  return contentItem(
    'CONTAINS',
    dcm('125007', 'Measurement Group'),
    { ...CONTAINER, ContentTemplateSequence: template(isRegion ? '1410' : '1501') },
    [
      contentItem('HAS OBS CONTEXT', dcm('112039', 'Tracking Identifier'), textValue(label)),
      contentItem('HAS OBS CONTEXT', dcm('112040', 'Tracking Unique Identifier'), {
        ValueType: 'UIDREF',
        UID: trackingUidOf(markup) ?? createUid(),
      }),
      ...(isRegion
        ? [contentItem('CONTAINS', dcm('111030', 'Image Region'), place(graphics[0]!), selected)]
        : []),
      ...numbers,
      ...(note ? [contentItem('CONTAINS', dcm('121106', 'Comment'), textValue(note))] : []),
    ],
  );
}

/** TID 1500. */
export function writeMeasurementReport(
  source: DataSet,
  all: readonly Measured[],
  context: DocumentContext,
): Attributes {
  const measured = all.filter(isReportable);
  if (measured.length === 0) throw new Error('There are no measurements to export.');
  const images = [...new Map(measured.map(({ image }) => [`${image.uid} ${image.frame}`, image])).values()];
  return measurementReport(source, context, {
    groups: measured.map(group),
    images,
    inSpace: measured.some(({ space }) => space),
  });
}
