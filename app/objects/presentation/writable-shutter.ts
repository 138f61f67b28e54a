import type { Frame, Overlay, Shutter, ShutterShape } from '../../imaging/frame';
import { applyShutter } from '../../imaging/masks';

const OVERLAY_GROUPS = Array.from({ length: 16 }, (_, i) => 0x6000 + 2 * i);

function withOneRectangle(shapes: ShutterShape[]): ShutterShape[] {
  const rectangles = shapes.filter((shape) => shape.kind === 'rectangle');
  if (rectangles.length < 2) return shapes;
  const edges = (edge: 'left' | 'top' | 'right' | 'bottom'): number[] => rectangles.map((one) => one[edge]);
  const [left, top] = [Math.max(...edges('left')), Math.max(...edges('top'))];
  const [right, bottom] = [Math.min(...edges('right')), Math.min(...edges('bottom'))];
  const others = shapes.filter(({ kind }) => kind !== 'rectangle');
  return left < right && top < bottom ? [{ kind: 'rectangle', left, top, right, bottom }, ...others] : shapes;
}

/**
 * A state holds one shape of each kind, or else one bitmap (PS3.3 A.33.1). Rectangles have a rectangle in common.
 * Any other shapes that do not fit become the bitmap of all that they hide, in a group that `overlays` leave free.
 */
export function writableShutter(
  shutter: Shutter,
  { columns, rows }: Pick<Frame, 'columns' | 'rows'>,
  aspectRatio: number,
  overlays: readonly Overlay[],
): Shutter {
  const shapes = withOneRectangle(shutter.shapes);
  const kinds = new Set(shapes.map(({ kind }) => kind));
  if (shapes.length < 2 || (kinds.size === shapes.length && !kinds.has('bitmap')))
    return { ...shutter, shapes };
  const group = OVERLAY_GROUPS.find((one) => !overlays.some((overlay) => overlay.group === one));
  if (group === undefined) throw new Error('Its shutters need an overlay plane, and all 16 are in use.');
  const data = new Uint8Array(columns * rows);
  applyShutter({ columns, rows, channels: 1, white: 1, data }, { shapes, value: 1 }, aspectRatio);
  const bits = new Uint8Array(Math.ceil(data.length / 8));
  for (let i = 0; i < data.length; i++) bits[i >> 3]! |= data[i]! << (i & 7);
  return {
    ...shutter,
    shapes: [{ kind: 'bitmap', overlay: { group, label: '', columns, rows, left: 0, top: 0, bits } }],
  };
}
