import type { DataSet } from '../../dicom/data-set';
import type { Frame } from '../../imaging/frame';
import { FrameAttributes } from '../../imaging/frame-attributes';
import { cross, dot } from '../../imaging/geometry';
import { placeFrames } from '../../imaging/placement';
import { planeOf, toPatient, type ImagePlane } from '../../imaging/planes';
import { dualsOf } from '../../volume/layout';
import {
  gapsOf,
  SAME_HEIGHT,
  solidOf,
  spareColour,
  type Layer,
  type PartSet,
} from '../../volume/overlays/solid';
import { fromCieLab, fromPValue } from '../presentation/colours';

export const SEGMENTATION = '1.2.840.10008.5.1.4.1.1.66.4';

const FRAMES_AT_ONCE = 16;

/** Keeps only the rectangle that holds anything. Undefined for an empty frame. */
function layerOf({ pixels }: Frame, plane: ImagePlane, height: number, full: number): Layer | undefined {
  let [left, top, right, bottom, sum] = [plane.columns, plane.rows, 0, 0, 0];
  for (let i = 0; i < pixels.length; i++) {
    if (pixels[i] === 0) continue;
    const [x, y] = [i % plane.columns, Math.floor(i / plane.columns)];
    [left, right, top, bottom] = [Math.min(left, x), Math.max(right, x + 1), Math.min(top, y), y + 1];
    sum += Math.min(1, pixels[i]! / full);
  }
  if (sum === 0) return undefined;
  const [columns, rows] = [right - left, bottom - top];
  const kept = new Uint8ClampedArray(columns * rows);
  for (let y = 0; y < rows; y++)
    for (let x = 0; x < columns; x++)
      kept[y * columns + x] = (pixels[(top + y) * plane.columns + left + x]! * 255) / full;
  const corner = toPatient(plane, [left, top]);
  const [toColumn, toRow] = dualsOf(plane);
  const [x0, y0] = [dot(corner, toColumn), dot(corner, toRow)];
  return {
    height,
    hull: [left, right].flatMap((x) => [top, bottom].map((y) => toPatient(plane, [x, y]))),
    area: sum * Math.hypot(...cross(plane.across, plane.down)),
    cover(start, step, from, to, out) {
      const [x, y] = [dot(start, toColumn) - x0, dot(start, toRow) - y0];
      const [dx, dy] = [dot(step, toColumn), dot(step, toRow)];
      for (let i = from; i < to; i++) {
        const column = Math.floor(x + i * dx);
        const row = Math.floor(y + i * dy);
        if (column >= 0 && row >= 0 && column < columns && row < rows) out[i] = kept[row * columns + column]!;
      }
    },
  };
}

/** Empty frames are often left out, so the steps between those that remain may be wider than a slice. */
function spacingOf(dataSet: DataSet, heights: readonly number[]): number {
  const stated = (key: 'SpacingBetweenSlices' | 'SliceThickness'): number =>
    Math.abs(new FrameAttributes(dataSet, 0).number('PixelMeasuresSequence', key) ?? 0);
  const least = gapsOf(heights)[0];
  return Math.min(
    stated('SpacingBetweenSlices') || stated('SliceThickness') || (least ?? 1),
    least ?? Infinity,
  );
}

/** Binary or fractional (PS3.3 A.51). Each frame is placed by its own geometry. `frameAt` counts from 1. */
export async function readSegmentation(
  dataSet: DataSet,
  frameAt: (frame: number) => Promise<Frame>,
): Promise<PartSet> {
  const segments = dataSet.items('SegmentSequence');
  if (segments.length === 0) throw new Error('It lists no segments.');
  const planes = placeFrames(dataSet).map((placement, i) => {
    const plane = planeOf(placement);
    if (!plane) throw new Error(`Frame ${i + 1} does not state its position, orientation and pixel spacing.`);
    return plane;
  });
  if (planes.length === 0) throw new Error('It has no frames.');
  const { normal } = planes[0]!;
  if (planes.some((plane) => Math.abs(dot(plane.normal, normal)) < 0.9999))
    throw new Error('Its frames are not parallel.');
  const heights = planes.map(({ corner }) => dot(corner, normal));
  const fractional = dataSet.string('SegmentationType') === 'FRACTIONAL';
  const full = fractional ? dataSet.number('MaximumFractionalValue') || 255 : 1;

  const numbers = segments.map((segment, i) => segment.number('SegmentNumber') ?? i + 1);
  const layers = new Map(numbers.map((number) => [number, [] as Layer[]]));
  const take = async (index: number): Promise<void> => {
    const named = new FrameAttributes(dataSet, index).number(
      'SegmentIdentificationSequence',
      'ReferencedSegmentNumber',
    );
    const own = layers.get(named ?? (numbers.length === 1 ? numbers[0]! : NaN));
    if (!own) throw new Error(`Frame ${index + 1} belongs to no segment that it lists.`);
    const layer = layerOf(await frameAt(index + 1), planes[index]!, heights[index]!, full);
    if (layer) own.push(layer);
  };
  const indices = [...planes.keys()];
  for (let first = 0; first < planes.length; first += FRAMES_AT_ONCE)
    await Promise.all(indices.slice(first, first + FRAMES_AT_ONCE).map(take));

  const spacing = Math.max(SAME_HEIGHT, spacingOf(dataSet, heights));
  return {
    kind: 'segments',
    seriesUids: dataSet.items('ReferencedSeriesSequence').map((item) => item.string('SeriesInstanceUID')),
    parts: segments.map((segment, i) => {
      const own = layers.get(numbers[i]!)!;
      const repeats = gapsOf(own.map(({ height }) => height)).length < own.length - 1;
      return {
        number: numbers[i]!,
        name: segment.string('SegmentLabel') || `Segment ${numbers[i]}`,
        colour:
          fromCieLab(segment.numbers('RecommendedDisplayCIELabValue')) ??
          fromPValue(segment.number('RecommendedDisplayGrayscaleValue')) ??
          spareColour(i),
        frameOfReference: dataSet.string('FrameOfReferenceUID') || undefined,
        solid: repeats ? undefined : solidOf(normal, own, spacing),
        omission: repeats ? 'Not drawn: several frames at one position' : own[0] ? undefined : 'Empty',
      };
    }),
  };
}
