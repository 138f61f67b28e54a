import type { Rectangle } from '#app/imaging/drawing';

/** A disc's diameter. Every length here is in millimetres, from the top left of the square around the disc. */
export const DIAMETER = 120;
const CENTRE = DIAMETER / 2;
/** Printable discs and stickers have a hole of up to 43 mm, and end at 116 mm or more. */
const [HUB_RADIUS, RIM_RADIUS] = [22, 56];
/** Further out, a row would be too short to be of use. */
const TEXT_RADIUS = 47;
const [LARGEST, SMALLEST] = [4.5, 1.5];
const [HEADING, LEADING] = [1.5, 1.3];

/** Left of the hub, where no row goes. */
export const LOGO_BOX: Rectangle = { x: 8, y: CENTRE - 14, width: 28, height: 28 };

/** Text that is centred in its rectangle, and squeezed if it is wider. */
export interface Row extends Rectangle {
  text: string;
  size: number;
}

type Measure = (text: string, size: number) => number;

/** The first place for a row at or below `top`, unless the disc is full. */
function rowFrom(top: number, size: number): Row | undefined {
  const height = size * LEADING;
  const y = top + height > CENTRE - HUB_RADIUS ? Math.max(top, CENTRE + HUB_RADIUS) : top;
  if (y + height > CENTRE + TEXT_RADIUS) return undefined;
  const half = Math.sqrt(RIM_RADIUS ** 2 - Math.max(CENTRE - y, y + height - CENTRE) ** 2);
  return { x: CENTRE - half, y, width: 2 * half, height, text: '', size };
}

function flow(lines: readonly string[], body: number, measure: Measure): { rows: Row[]; whole: boolean } {
  const rows: Row[] = [];
  for (const [i, line] of lines.entries()) {
    const size = i === 0 ? body * HEADING : body;
    let row: Row | undefined;
    for (const word of line.split(/(?<= )/)) {
      if (!row || measure((row.text + word).trimEnd(), size) > row.width) {
        const last = rows.at(-1);
        row = rowFrom(last ? last.y + last.height : CENTRE - TEXT_RADIUS, size);
        if (!row) return { rows, whole: false };
        rows.push(row);
      }
      row.text += word;
      // A long word shrinks its own row alone.
      row.size = Math.max(SMALLEST, size * Math.min(1, row.width / measure(row.text.trimEnd(), size)));
    }
  }
  return { rows, whole: true };
}

/**
 * Sets the lines above and below the hub, and shrinks them until they fit. Past the smallest size the middle gives
 * way, so that the disc's number stays.
 */
export function layOutLabel(lines: readonly string[], measure: Measure): Row[] {
  for (let size = LARGEST; size > SMALLEST; size *= 0.9) {
    const { rows, whole } = flow(lines, size, measure);
    if (whole) return rows;
  }
  const { rows, whole } = flow(lines, SMALLEST, measure);
  if (whole) return rows;
  return [...rows.slice(0, -2), { ...rows.at(-2)!, text: '…' }, { ...rows.at(-1)!, text: lines.at(-1)! }];
}
