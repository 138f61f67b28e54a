import { LINE_HEIGHT } from '../../imaging/draw-text';
import type { Shape, Rectangle } from '../../imaging/drawing';
import type { EdgeLetters } from '../../imaging/orientation';
import type { ColourBar } from '../../volume/additions';

/** Lettering is laid out in tenths of a millimetre, so that it breaks at the same words at any resolution. */
export const UNITS_PER_MM = 10;
const MARKER_MM = 20;
/** The least side of a cell that bears the marker. */
export const MARKER_ROOM_MM = MARKER_MM + 4;

const MAX_LINES = 4;

/** The words of a cell. Empty ones are left out. */
export interface CellText {
  header: string;
  footer: string;
  topLeft: string[];
  topRight: string[];
  bottomLeft: string[];
  bottomRight: string[];
  edges?: EdgeLetters | undefined;
  /** Its length is in units. */
  scaleBar?: { length: number; label: string } | undefined;
  marker?: 'left' | 'top' | undefined;
  colourBar?: ColourBar | undefined;
  /** The side of a mammogram's chest wall. Its corners' words go to the other side, off the tissue. */
  wall?: 'left' | 'right' | undefined;
}

/** Sizes are in units. */
export interface Page {
  width: number;
  height: number;
  fontSize: number;
  widthOf(text: string): number;
}

export const fontSizeFor = (width: number, height: number): number =>
  Math.min(4 * UNITS_PER_MM, Math.max(1.1 * UNITS_PER_MM, Math.min(width, height) / 38));

/** Where a fused PET's colours go, highest on top. */
export const colourBarIn = ({ width, height, fontSize }: Page): Rectangle => ({
  x: width - 3.5 * fontSize,
  y: (3 * height) / 8,
  width: fontSize,
  height: height / 4,
});

/** Breaks at spaces, and within a word that is longer than a line. */
function wrap({ widthOf }: Page, text: string, room: number): string[] {
  const lines: string[] = [];
  let rest = [...text.replace(/\p{Cc}/gu, ' ').trim()];
  while (rest.length > 0 && lines.length < MAX_LINES) {
    let fits = rest.length;
    if (widthOf(rest.join('')) > room) {
      let tooMany = rest.length;
      for (fits = 1; tooMany - fits > 1;) {
        const middle = (fits + tooMany) >> 1;
        if (widthOf(rest.slice(0, middle).join('')) <= room) fits = middle;
        else tooMany = middle;
      }
      const space = rest.lastIndexOf(' ', fits);
      if (space > 0) fits = space;
    }
    const cutShort = lines.length === MAX_LINES - 1 && fits < rest.length;
    lines.push(cutShort ? `${rest.slice(0, fits - 1).join('')}…` : rest.slice(0, fits).join(''));
    rest = [...rest.slice(fits).join('').trimStart()];
  }
  return lines;
}

/** Shapes whose display space is the cell in units, from its top left corner. */
export function annotationShapes(cellText: CellText, page: Page): Shape[] {
  const { width, height, fontSize } = page;
  const [line, margin] = [fontSize * LINE_HEIGHT, fontSize / 2];
  const shapes: Shape[] = [];
  const put = (
    lines: string[],
    y: number,
    justify: 'LEFT' | 'CENTER' | 'RIGHT',
    [left, right] = [margin, width - margin],
  ): void =>
    lines.forEach((text, i) => {
      const [top, bottom] = [y + i * line, y + (i + 1.01) * line];
      const box = { space: 'display', topLeft: [left, top], bottomRight: [right, bottom], justify } as const;
      if (text) shapes.push({ kind: 'text', text, box });
    });
  const stroke = (...points: [number, number][]): void =>
    void shapes.push({ kind: 'polyline', space: 'display', points });

  const header = wrap(page, cellText.header, width - 2 * margin);
  const footer = wrap(page, cellText.footer, width - 2 * margin);
  let [top, bottom] = [margin + header.length * line, height - margin - footer.length * line];
  put(header, margin, 'CENTER');
  put(footer, bottom, 'CENTER');
  // They get no dividing line: a line across the image could pass for a finding.
  if (header.length > 0) top += margin;
  if (footer.length > 0) bottom -= margin;

  const corner = (texts: string[]): string[] =>
    texts.flatMap((text) => wrap(page, text, width / 2 - margin - 1.5 * fontSize));
  const { edges, scaleBar, marker, colourBar, wall } = cellText;
  const sides = (left: string[], right: string[]): [string[], string[]] => {
    const both = corner([...left, ...right]);
    return wall === 'right' ? [both, []] : wall === 'left' ? [[], both] : [corner(left), corner(right)];
  };
  const [topLeft, topRight] = sides(cellText.topLeft, cellText.topRight);
  const [bottomLeft, bottomRight] = sides(cellText.bottomLeft, [
    ...cellText.bottomRight,
    scaleBar?.label ?? '',
  ]);
  const floor = scaleBar?.length ? bottom - margin : bottom;
  put(topLeft, top, 'LEFT');
  put(topRight, top, 'RIGHT');
  put(bottomLeft, (wall === 'right' ? floor : bottom) - bottomLeft.length * line, 'LEFT');
  put(bottomRight, floor - bottomRight.length * line, 'RIGHT');
  if (scaleBar?.length) {
    const left = wall === 'right' ? margin : width - margin - scaleBar.length;
    const right = left + scaleBar.length;
    stroke([left, floor], [left, bottom], [right, bottom], [right, floor]);
  }
  if (edges) {
    put([edges.top], top, 'CENTER');
    put([edges.bottom], bottom - line, 'CENTER');
    put([edges.left], (height - line) / 2, 'LEFT');
    put([edges.right], (height - line) / 2, 'RIGHT');
  }
  if (colourBar) {
    const { x, y, width: across, height: length } = colourBarIn(page);
    const [least, most] = [colourBar.min, colourBar.max].map((value) => Number(value.toPrecision(4)));
    stroke([x, y], [x + across, y], [x + across, y + length], [x, y + length], [x, y]);
    put([`${most} ${colourBar.unit}`.trim()], y - line, 'RIGHT', [margin, x + across]);
    put([String(least)], y + length, 'RIGHT', [margin, x + across]);
  }

  if (marker) {
    const radius = (MARKER_MM * UNITS_PER_MM) / 2;
    const within = (wanted: number, length: number): number => Math.min(wanted, length - radius - margin);
    // It keeps clear of the edge's letter, where there is room.
    const [x, y] =
      marker === 'left'
        ? [margin + radius, within(height / 2 + line + radius, height)]
        : [width / 2, within(top + 1.25 * line + radius, height)];
    shapes.push({
      kind: 'ellipse',
      space: 'display',
      points: [
        [x - radius, y],
        [x + radius, y],
        [x, y - radius],
        [x, y + radius],
      ],
    });
    put([`${MARKER_MM / 10} cm`], y - line / 2, 'CENTER', [x - radius, x + radius]);
  }
  return shapes;
}
