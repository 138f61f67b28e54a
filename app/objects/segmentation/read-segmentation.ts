import pMap from 'p-map';
import type { Box } from '../../analysis/segment/mask';
import type { DataSet } from '../../dicom/data-set';
import type { Colour } from '../../imaging/drawing';
import type { Frame, Lut, Palette } from '../../imaging/frame';
import { FrameAttributes } from '../../imaging/frame-attributes';
import { cross, dot } from '../../imaging/geometry';
import { placeFrames } from '../../imaging/placement';
import { planeOf, toPatient, type ImagePlane } from '../../imaging/planes';
import { readPalette } from '../../imaging/read-luts';
import { dualsOf } from '../../volume/layout';
import {
  gapsOf,
  pixelPlane,
  SAME_HEIGHT,
  solidOf,
  spareColour,
  type Layer,
  type Mask,
  type PartSet,
} from '../../volume/overlays/solid';
import { fromCieLab, fromPValue } from '../presentation/colours';

export const SEGMENTATION = '1.2.840.10008.5.1.4.1.1.66.4';
export const LABEL_MAP = '1.2.840.10008.5.1.4.1.1.66.7';

const FRAMES_AT_ONCE = 64;

/** The rectangle around each segment of a frame. `segmentOf` says whose a value is. */
function boxesIn(
  { pixels, columns }: Frame,
  segmentOf: (value: number) => number | undefined,
): Map<number, Box> {
  const boxes = new Map<number, Box>();
  for (let i = 0; i < pixels.length; i++) {
    const number = segmentOf(pixels[i]!);
    if (number === undefined) continue;
    const [x, y] = [i % columns, Math.floor(i / columns)];
    const box = boxes.get(number);
    if (!box) boxes.set(number, { left: x, top: y, right: x + 1, bottom: y + 1 });
    else [box.left, box.right, box.bottom] = [Math.min(box.left, x), Math.max(box.right, x + 1), y + 1];
  }
  return boxes;
}

/** Keeps only the box. `share` is how far a value covers its pixel, up to 1. */
function layerOf(
  { pixels }: Frame,
  plane: ImagePlane,
  height: number,
  { left, top, right, bottom }: Box,
  share: (value: number) => number,
): Layer {
  const [columns, rows] = [right - left, bottom - top];
  const kept = new Uint8ClampedArray(columns * rows);
  let sum = 0;
  for (let y = 0; y < rows; y++)
    for (let x = 0; x < columns; x++) {
      const part = share(pixels[(top + y) * plane.columns + left + x]!);
      kept[y * columns + x] = part * 255;
      sum += part;
    }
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

/** A label map must list the value that stands for nothing as a segment too. */
const isBackground = (segment: DataSet, dataSet: DataSet): boolean =>
  segment.number('SegmentNumber') === (dataSet.number('PixelPaddingValue') ?? NaN) ||
  segment.item('SegmentedPropertyTypeCodeSequence')?.string('CodeValue') === '125040' ||
  (segment.number('SegmentNumber') === 0 && /^background$/i.test(segment.string('SegmentLabel')));

function colourIn({ red, green, blue }: Palette, value: number): Colour {
  const level = ({ entries, first, bits }: Lut): number =>
    Math.round((entries[Math.max(0, Math.min(entries.length - 1, value - first))]! * 255) / (2 ** bits - 1));
  return [level(red), level(green), level(blue)];
}

type Source = Pick<Mask, 'uid' | 'frames'>;

/** The images whose pixels are those of a frame, one for one. */
function sourcesOf(dataSet: DataSet, index: number, statesDirection: boolean): Source[] {
  const derived = new FrameAttributes(dataSet, index)
    .items('DerivationImageSequence')
    .flatMap((item) => item.items('SourceImageSequence'));
  const listed = dataSet.items('SourceImageSequence');
  const referenced = (): DataSet[] =>
    dataSet.items('ReferencedSeriesSequence').flatMap((series) => series.items('ReferencedInstanceSequence'));
  const ofObject = derived.length > 0 ? [] : listed.length > 0 ? listed : referenced();
  // One that has a direction of its own may be turned against its image.
  const agreed = statesDirection ? ['YES'] : ['YES', ''];
  return (ofObject.length === 1 ? ofObject : derived)
    .filter((item) => agreed.includes(item.string('SpatialLocationsPreserved')))
    .map((item) => ({
      uid: item.string('ReferencedSOPInstanceUID'),
      frames: item.numbers('ReferencedFrameNumber'),
    }));
}

/** Where each frame lies: in the patient, or failing that on the pixels of its `sources`. */
function placeSegmentation(dataSet: DataSet): { planes: ImagePlane[]; sources?: Source[][] } {
  const placements = placeFrames(dataSet);
  const planes = placements.map(planeOf);
  const unplaced = planes.indexOf(undefined);
  if (unplaced < 0 && dataSet.has('FrameOfReferenceUID')) return { planes: planes as ImagePlane[] };
  const sources = placements.map(({ orientation }, i) => sourcesOf(dataSet, i, orientation !== undefined));
  if (sources.every(({ length }) => length > 0)) return { planes: placements.map(pixelPlane), sources };
  if (unplaced < 0) return { planes: planes as ImagePlane[] };
  throw new Error(
    `Frame ${unplaced + 1} does not state its position, orientation and pixel spacing, and not every frame names an image that it lies on.`,
  );
}

/** Binary, fractional or a label map (PS3.3 A.51). `frameAt` counts from 1. */
export async function readSegmentation(
  dataSet: DataSet,
  frameAt: (frame: number) => Promise<Frame>,
): Promise<PartSet> {
  const labelMap = dataSet.string('SegmentationType') === 'LABELMAP';
  const palette = labelMap ? readPalette(dataSet, false) : undefined;
  const segments = dataSet
    .items('SegmentSequence')
    .filter((segment) => !(labelMap && isBackground(segment, dataSet)));
  if (segments.length === 0) throw new Error('It lists no segments.');
  const { planes, sources } = placeSegmentation(dataSet);
  if (planes.length === 0) throw new Error('It has no frames.');
  const { normal } = planes[0]!;
  if (planes.some((plane) => Math.abs(dot(plane.normal, normal)) < 0.9999))
    throw new Error('Its frames are not parallel.');
  const heights = planes.map(({ corner }) => dot(corner, normal));
  const fractional = dataSet.string('SegmentationType') === 'FRACTIONAL';
  const full = fractional ? dataSet.number('MaximumFractionalValue') || 255 : 1;

  const numbers = segments.map((segment, i) => segment.number('SegmentNumber') ?? i + 1);
  const layers = new Map(numbers.map((number) => [number, [] as Layer[]]));
  const masks = new Map(numbers.map((number) => [number, [] as Mask[]]));
  const segmentsOn = (index: number): ((value: number) => number | undefined) => {
    if (labelMap) return (value) => (layers.has(value) ? value : undefined);
    const named = new FrameAttributes(dataSet, index).number(
      'SegmentIdentificationSequence',
      'ReferencedSegmentNumber',
    );
    const number = named ?? (numbers.length === 1 ? numbers[0]! : NaN);
    if (!layers.has(number)) throw new Error(`Frame ${index + 1} belongs to no segment that it lists.`);
    return (value) => (value > 0 ? number : undefined);
  };
  const take = async (index: number): Promise<void> => {
    const segmentOf = segmentsOn(index);
    const frame = await frameAt(index + 1);
    for (const [number, box] of boxesIn(frame, segmentOf)) {
      const share = (value: number): number =>
        labelMap ? Number(value === number) : Math.min(1, value / full);
      const layer = layerOf(frame, planes[index]!, heights[index]!, box, share);
      if (!sources) layers.get(number)!.push(layer);
      for (const source of sources?.[index] ?? [])
        masks
          .get(number)!
          .push({ ...source, columns: frame.columns, rows: frame.rows, solid: solidOf(normal, [layer], 1)! });
    }
  };
  await pMap(planes.keys(), take, { concurrency: FRAMES_AT_ONCE });

  const spacing = Math.max(SAME_HEIGHT, spacingOf(dataSet, heights));
  return {
    kind: 'segments',
    seriesUids: dataSet.items('ReferencedSeriesSequence').map((item) => item.string('SeriesInstanceUID')),
    parts: segments.map((segment, i) => {
      const own = layers.get(numbers[i]!)!;
      const onImages = masks.get(numbers[i]!)!;
      const repeats = gapsOf(own.map(({ height }) => height)).length < own.length - 1;
      return {
        number: numbers[i]!,
        name: segment.string('SegmentLabel') || `Segment ${numbers[i]}`,
        colour:
          fromCieLab(segment.numbers('RecommendedDisplayCIELabValue')) ??
          fromPValue(segment.number('RecommendedDisplayGrayscaleValue')) ??
          (palette ? colourIn(palette, numbers[i]!) : spareColour(i)),
        frameOfReference: dataSet.string('FrameOfReferenceUID') || undefined,
        solid: repeats ? undefined : solidOf(normal, own, spacing),
        masks: sources && onImages,
        omission: repeats
          ? 'Not drawn: several frames at one position'
          : (own[0] ?? onImages[0])
            ? undefined
            : 'Empty',
      };
    }),
  };
}
