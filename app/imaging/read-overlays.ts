import type { DataSet } from '../dicom/data-set';
import { tagInGroup, type Keyword } from '../dicom/dictionary';
import type { Overlay, Shutter, ShutterShape } from './frame';
import type { PixelLayout } from './layout';
import { readBits } from './pixel-data';

const GROUPS = Array.from({ length: 16 }, (_, i) => 0x6000 + 2 * i);
const MAX_VERTICES = 4096;
const MAX_OVERLAY_FRAMES = 65_536;

/** A retired kind of overlay, kept in a spare bit of each pixel. */
export interface EmbeddedOverlay {
  group: number;
  label: string;
  bit: number;
}

const groupsIn = (dataSet: DataSet): number[] =>
  GROUPS.filter((group) => dataSet.has(tagInGroup('OverlayRows', group)));

const labelOf = (dataSet: DataSet, group: number): string =>
  dataSet.string(tagInGroup('OverlayLabel', group)) ||
  dataSet.string(tagInGroup('OverlayDescription', group));

function readOverlay(dataSet: DataSet, group: number, frameIndex: number): Overlay | undefined {
  const number = (key: Keyword, index = 0): number | undefined =>
    dataSet.number(tagInGroup(key, group), index);
  const element = dataSet.element(tagInGroup('OverlayData', group));
  const [rows = 0, columns = 0] = [number('OverlayRows'), number('OverlayColumns')];
  if (!element || ![rows, columns].every((size) => Number.isInteger(size) && size > 0)) return undefined;

  // PS3.3 C.9.2.1.4: an overlay that names no frames lies on all of them.
  const [frames, origin] = [number('NumberOfFramesInOverlay'), number('ImageFrameOrigin')];
  const index = frames === undefined && origin === undefined ? 0 : frameIndex + 1 - (origin || 1);
  if (index < 0 || index >= (frames || 1)) return undefined;
  const firstBit = index * rows * columns;
  const count = Math.min(rows * columns, element.length * 8 - firstBit);
  if (count <= 0) return undefined;
  const start = (at: number): number => (((number('OverlayOrigin', at) ?? 1) << 16) >> 16) - 1;
  return {
    group,
    label: labelOf(dataSet, group),
    columns,
    rows: Math.ceil(count / columns),
    left: start(1),
    top: start(0),
    bits: readBits(dataSet.source, element, firstBit, count),
  };
}

/** The overlay planes of an image or a presentation state that lie on one frame. */
export function readOverlays(dataSet: DataSet, frameIndex: number): Overlay[] {
  return groupsIn(dataSet).flatMap((group) => readOverlay(dataSet, group, frameIndex) ?? []);
}

/** An overlay plane that lies on every frame, or has one for each frame from `origin`, which counts from 1. */
export interface OverlayRun {
  origin: number | undefined;
  planes: Overlay[];
}

/** All frames of each plane, for an object that is laid over an image other than its own. */
export function readOverlayRuns(dataSet: DataSet): OverlayRun[] {
  return groupsIn(dataSet).flatMap((group) => {
    const frames = dataSet.number(tagInGroup('NumberOfFramesInOverlay', group)) || 1;
    const stated = dataSet.number(tagInGroup('ImageFrameOrigin', group));
    const origin = stated || (frames > 1 ? 1 : undefined);
    const planes: Overlay[] = [];
    while (planes.length < Math.min(frames, MAX_OVERLAY_FRAMES)) {
      const plane = readOverlay(dataSet, group, (origin ?? 1) - 1 + planes.length);
      if (!plane) break;
      planes.push(plane);
    }
    return planes.length > 0 ? [{ origin, planes }] : [];
  });
}

export const planesOnFrame = (runs: readonly OverlayRun[], frameNumber: number): Overlay[] =>
  runs.flatMap(({ origin, planes }) => planes[origin === undefined ? 0 : frameNumber - origin] ?? []);

export function readEmbeddedOverlays(dataSet: DataSet, layout: PixelLayout): EmbeddedOverlay[] {
  const { samples, float, bitsAllocated, bitsStored, highBit } = layout;
  if (samples !== 1 || float) return [];
  return groupsIn(dataSet).flatMap((group) => {
    const bit = dataSet.number(tagInGroup('OverlayBitPosition', group));
    if (bit === undefined || dataSet.has(tagInGroup('OverlayData', group))) return [];
    const spare = bit < bitsAllocated && (bit > highBit || bit <= highBit - bitsStored);
    return spare ? [{ group, label: labelOf(dataSet, group), bit }] : [];
  });
}

/** PS3.3 C.7.6.11 and C.7.6.15. A shape that is incomplete or leaves nothing visible is ignored. */
function readShape(holder: DataSet, name: string, overlays: readonly Overlay[]): ShutterShape | undefined {
  const at = (key: Keyword, index = 0): number => (holder.number(key, index) ?? NaN) - 1;
  switch (name) {
    case 'RECTANGULAR': {
      const [left, right] = [at('ShutterLeftVerticalEdge'), at('ShutterRightVerticalEdge')];
      const [top, bottom] = [at('ShutterUpperHorizontalEdge'), at('ShutterLowerHorizontalEdge')];
      return left < right && top < bottom ? { kind: 'rectangle', left, top, right, bottom } : undefined;
    }
    case 'CIRCULAR': {
      const [y, x] = [at('CenterOfCircularShutter'), at('CenterOfCircularShutter', 1)];
      const radius = holder.number('RadiusOfCircularShutter') ?? 0;
      return radius > 0 && Number.isFinite(x + y) ? { kind: 'circle', x, y, radius } : undefined;
    }
    case 'POLYGONAL': {
      const values = holder.numbers('VerticesOfThePolygonalShutter');
      const length = values.length >> 1;
      if (length < 3 || length > MAX_VERTICES || !values.every(Number.isFinite)) return undefined;
      const vertices = Array.from({ length }, (_, i): [number, number] => [
        values[2 * i + 1]! - 1,
        values[2 * i]! - 1,
      ]);
      const spread = ([0, 1] as const).every((axis) =>
        vertices.some((vertex) => vertex[axis] !== vertices[0]![axis]),
      );
      return spread ? { kind: 'polygon', vertices } : undefined;
    }
    case 'BITMAP': {
      const overlay = overlays.find(({ group }) => group === holder.number('ShutterOverlayGroup'));
      return overlay && { kind: 'bitmap', overlay };
    }
    default:
      return undefined;
  }
}

export function readShutter(holder: DataSet, overlays: readonly Overlay[]): Shutter | undefined {
  const names = [...new Set(holder.strings('ShutterShape'))];
  const shapes = names.flatMap((name) => readShape(holder, name, overlays) ?? []);
  if (shapes.length === 0) return undefined;
  return { shapes, value: (holder.number('ShutterPresentationValue') ?? 0) / 0xffff };
}
