import type { Colour } from './drawing';
import type { Overlay, Shutter, ShutterShape } from './frame';
import type { DisplayValues, Picture } from './picture';

type Span = [from: number, to: number];

/** The value of each channel: the colour if the picture can show it, else the brightness from 0 to 1. */
function paintOf({ channels, white }: Picture<DisplayValues>, brightness: number, colour?: Colour): number[] {
  const parts =
    channels === 3 && colour ? colour.map((part) => part / 255) : [brightness, brightness, brightness];
  return parts.map((part) => Math.round(part * white));
}

/** Paints an overlay's set bits in place. */
export function drawOverlay(picture: Picture<DisplayValues>, overlay: Overlay): void {
  const { colour } = overlay;
  paintBits(picture, overlay, paintOf(picture, colour ? Math.max(...colour) / 255 : 1, colour));
}

function paintBits(picture: Picture<DisplayValues>, overlay: Overlay, paint: number[]): void {
  const { columns, rows, channels, data } = picture;
  const { left, top, bits } = overlay;
  for (let byte = 0; byte < bits.length; byte++) {
    for (let set = bits[byte]!, bit = byte * 8; set !== 0; set >>= 1, bit++) {
      if (!(set & 1)) continue;
      const row = Math.floor(bit / overlay.columns);
      const x = left + bit - row * overlay.columns;
      const y = top + row;
      if (row >= overlay.rows || x < 0 || x >= columns || y < 0 || y >= rows) continue;
      for (let channel = 0; channel < channels; channel++)
        data[(y * columns + x) * channels + channel] = paint[channel]!;
    }
  }
}

/** The inside of a polygon on one row by the even-odd rule, and its outline. */
function polygonSpans(vertices: readonly [number, number][], y: number): Span[] {
  const crossings: number[] = [];
  const spans: Span[] = [];
  vertices.forEach(([x1, y1], i) => {
    const [x2, y2] = vertices[(i + 1) % vertices.length]!;
    if (y1 === y) spans.push(y2 === y ? [Math.min(x1, x2), Math.max(x1, x2)] : [x1, x1]);
    if (y1 <= y !== y2 <= y) crossings.push(x1 + ((y - y1) * (x2 - x1)) / (y2 - y1));
  });
  crossings.sort((a, b) => a - b);
  for (let i = 0; i + 1 < crossings.length; i += 2) spans.push([crossings[i]!, crossings[i + 1]!]);
  return spans.sort((a, b) => a[0] - b[0]);
}

function visibleSpans(
  shape: Exclude<ShutterShape, { kind: 'bitmap' }>,
  y: number,
  aspectRatio: number,
): Span[] {
  if (shape.kind === 'polygon') return polygonSpans(shape.vertices, y);
  if (shape.kind === 'rectangle')
    return y >= shape.top && y <= shape.bottom ? [[shape.left, shape.right]] : [];
  // PS3.3 C.7.6.11: the radius counts pixels along a row, and the circle is round on the display.
  const half = Math.sqrt(shape.radius ** 2 - ((y - shape.y) * aspectRatio) ** 2);
  return half >= 0 ? [[shape.x - half, shape.x + half]] : [];
}

/** Hides, in place, all that lies outside any of the shutter's shapes. */
export function applyShutter(picture: Picture<DisplayValues>, shutter: Shutter, aspectRatio = 1): void {
  const { columns, rows, channels, data } = picture;
  const paint = paintOf(picture, shutter.value, shutter.colour);
  const grey = new Set(paint).size === 1;
  const hide = (y: number, from: number, to: number): void => {
    if (from >= to) return;
    const [start, end] = [(y * columns + from) * channels, (y * columns + to) * channels];
    if (grey) data.fill(paint[0]!, start, end);
    else for (let at = start; at < end; at++) data[at] = paint[at % 3]!;
  };
  for (const shape of shutter.shapes) {
    if (shape.kind === 'bitmap') {
      paintBits(picture, shape.overlay, paint);
      continue;
    }
    for (let y = 0; y < rows; y++) {
      let x = 0;
      for (const [from, to] of visibleSpans(shape, y, aspectRatio)) {
        hide(y, x, Math.min(Math.ceil(from), columns));
        x = Math.max(x, Math.floor(to) + 1);
      }
      hide(y, x, columns);
    }
  }
}
