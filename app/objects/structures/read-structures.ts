import type { DataSet } from '../../dicom/data-set';
import type { Colour } from '../../imaging/drawing';
import { dot, unit, type Vector } from '../../imaging/geometry';
import { gapsOf, solidOf, spareColour, type PartSet } from '../../volume/overlays/solid';
import { areaVector, heightOf, layersOf, type Contour } from './contours';

export const STRUCTURE_SET = '1.2.840.10008.5.1.4.1.1.481.3';

/** In millimetres: how far a point may lie off its contour's plane. */
const FLATNESS = 0.5;
/** Contours further apart than this are not on neighbouring slices. */
const WIDEST_SPACING = 12;
const LONE_THICKNESS = 1;

const CLOSED = ['CLOSED_PLANAR', 'CLOSEDPLANAR_XOR'];
const OPEN = ['OPEN_PLANAR', 'OPEN_NONPLANAR'];

function readContour(item: DataSet, types: readonly string[], leastPoints: number): Contour | undefined {
  if (!types.includes(item.string('ContourGeometricType'))) return undefined;
  const values = item.numbers('ContourData');
  if (
    values.length < 3 * leastPoints ||
    values.length % 3 !== 0 ||
    !values.every((value) => Math.abs(value) < 1e6)
  )
    return undefined;
  return Array.from({ length: values.length / 3 }, (_, i) => values.slice(3 * i, 3 * i + 3) as Vector);
}

function readColour(item: DataSet | undefined): Colour | undefined {
  const values = item?.numbers('ROIDisplayColor') ?? [];
  const fits = values.length === 3 && values.every((value) => value >= 0 && value <= 255);
  return fits ? [values[0]!, values[1]!, values[2]!] : undefined;
}

/** That of the largest contour, which rounding disturbs least. */
function normalOf(contours: readonly Contour[]): Vector {
  const largest = contours.map(areaVector).reduce((a, b) => (dot(b, b) > dot(a, a) ? b : a), [0, 0, 1e-9]);
  return unit(largest);
}

function omissionOf(total: number, drawn: number): string | undefined {
  if (total === 0) return 'Empty';
  return drawn < total
    ? `${total - drawn} of ${total} contours not drawn: damaged, or not parallel to the rest`
    : undefined;
}

/** The contours and points of an RT structure set (PS3.3 C.8.8.5 and C.8.8.6). */
export function readStructures(dataSet: DataSet): PartSet {
  const listed = dataSet.items('StructureSetROISequence');
  if (listed.length === 0) throw new Error('It lists no structures.');
  const frames = dataSet.items('ReferencedFrameOfReferenceSequence');
  const drawings = new Map(
    dataSet.items('ROIContourSequence').map((item) => [item.number('ReferencedROINumber'), item]),
  );
  const structures = listed.map((roi, i) => {
    const number = roi.number('ROINumber') ?? i + 1;
    const items = drawings.get(number)?.items('ContourSequence') ?? [];
    const closed = items
      .map((item) => readContour(item, CLOSED, 3))
      .filter((contour) => contour !== undefined);
    const loose = items.map((item) => readContour(item, ['POINT', ...OPEN], 1));
    const lines = loose.flatMap((points, j) =>
      !points
        ? []
        : items[j]!.string('ContourGeometricType') === 'POINT'
          ? points.map((point) => [point])
          : [points],
    );
    const normal = normalOf(closed);
    const flat = closed.filter((contour) => {
      const height = heightOf(contour, normal);
      return contour.every((point) => Math.abs(dot(point, normal) - height) <= FLATNESS);
    });
    const layers = layersOf(flat, normal);
    return {
      roi,
      number,
      normal,
      layers,
      lines,
      omission: omissionOf(items.length, flat.length + loose.filter(Boolean).length),
    };
  });
  // The set does not say how thick its slices are, so the usual step between contours stands for that.
  const gaps = structures
    .flatMap(({ layers }) => gapsOf(layers.map(({ height }) => height)))
    .filter((gap) => gap <= WIDEST_SPACING)
    .sort((a, b) => a - b);
  const spacing = gaps[(gaps.length - 1) >> 1] ?? LONE_THICKNESS;
  return {
    kind: 'structures',
    seriesUids: frames
      .flatMap((item) => item.items('RTReferencedStudySequence'))
      .flatMap((item) => item.items('RTReferencedSeriesSequence'))
      .map((item) => item.string('SeriesInstanceUID')),
    parts: structures.map(({ roi, number, normal, layers, lines, omission }, i) => ({
      number,
      name: roi.string('ROIName') || `Structure ${number}`,
      colour: readColour(drawings.get(number)) ?? spareColour(i),
      frameOfReference:
        roi.string('ReferencedFrameOfReferenceUID') ||
        (frames.length === 1 && frames[0]!.string('FrameOfReferenceUID')) ||
        undefined,
      solid: solidOf(normal, layers, spacing),
      strokes: lines.length > 0 ? { lines, thickness: spacing } : undefined,
      omission,
    })),
  };
}
