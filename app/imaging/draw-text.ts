import type { Mapping, Style, Point, Text } from './drawing';

export interface TextMeasurer {
  font: string;
  measureText(text: string): { width: number };
}

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface TextLayout {
  box: Box;
  fontSize: number;
  lines: { text: string; x: number; baseline: number }[];
}

// In font sizes.
export const LINE_HEIGHT = 1.25;
const BASELINE = 0.98;
const ANCHOR_GAP = 0.4;
const LEADER_LENGTH = 1.5;
/** What a label that places itself leaves free at the right edge, for the letter that names the side. */
const SIDE_LETTER_ROOM = 3;
/** A label whose anchor is further off the canvas than this would seem to belong to something on it. */
const REACH = 12;
/** Text shrinks to fit its box, but no further than this, and then overflows it. */
const SMALLEST = 0.75;

const JUSTIFY = { LEFT: 0, CENTER: 0.5, RIGHT: 1 };

export const fontOf = (style: Style, size: number): string => `${size}px ${style.fontFamily}`;

export function wrap(context: TextMeasurer, line: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of line.split(' ')) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && context.measureText(longer).width <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

const keepWithin = (start: number, length: number, room: number): number =>
  Math.max(0, Math.min(start, room - length));

interface Block {
  width: number;
  height: number;
  place(left: number, top: number, justify: number): TextLayout;
}

function blockOf(context: TextMeasurer, lines: string[], style: Style, fontSize: number): Block {
  context.font = fontOf(style, fontSize);
  const widths = lines.map((line) => context.measureText(line).width);
  const width = widths.reduce((a, b) => Math.max(a, b), 0);
  const height = lines.length * fontSize * LINE_HEIGHT;
  const place = (left: number, top: number, justify: number): TextLayout => ({
    box: { left, top, width, height },
    fontSize,
    lines: lines.map((text, i) => ({
      text,
      x: left + (width - widths[i]!) * justify,
      baseline: top + (i * LINE_HEIGHT + BASELINE) * fontSize,
    })),
  });
  return { width, height, place };
}

function inBox(
  context: TextMeasurer,
  lines: string[],
  box: NonNullable<Text['box']>,
  mapping: Mapping,
  style: Style,
): TextLayout {
  const [a, b] = [mapping[box.space](box.topLeft), mapping[box.space](box.bottomRight)];
  const [left, top] = [Math.min(a[0], b[0]), Math.min(a[1], b[1])];
  const [width, height] = [Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1])];
  const fitting = (share: number): Block | undefined => {
    context.font = fontOf(style, style.fontSize * share);
    const wrapped = lines.flatMap((line) => wrap(context, line, width));
    const block = blockOf(context, wrapped, style, style.fontSize * share);
    return block.width <= width && block.height <= height ? block : undefined;
  };
  const block =
    fitting(1) ??
    fitting((1 + SMALLEST) / 2) ??
    fitting(SMALLEST) ??
    blockOf(context, lines, style, style.fontSize * SMALLEST);
  // Text starts from the corner that its author called the top left, wherever that has been turned to.
  const justify = a[0] <= b[0] ? JUSTIFY[box.justify] : 1 - JUSTIFY[box.justify];
  const x = left + (width - block.width) * justify;
  const y = a[1] <= b[1] ? top : top + height - block.height;
  const seen = left >= 0 && top >= 0 && left + width <= mapping.width && top + height <= mapping.height;
  return seen
    ? block.place(
        keepWithin(x, block.width, mapping.width),
        keepWithin(y, block.height, mapping.height),
        justify,
      )
    : block.place(x, y, justify);
}

function atAnchor(
  context: TextMeasurer,
  lines: string[],
  anchor: NonNullable<Text['anchor']>,
  mapping: Mapping,
  style: Style,
): TextLayout | undefined {
  const { fontSize } = style;
  const [x, y] = mapping[anchor.space](anchor.at);
  const outside = Math.max(-x, -y, x - mapping.width, y - mapping.height);
  if (!(outside <= REACH * fontSize)) return undefined;
  context.font = fontOf(style, fontSize);
  const wrapped = lines.flatMap((line) => wrap(context, line, mapping.width));
  const block = blockOf(context, wrapped, style, fontSize);
  const gap = (anchor.visible ? LEADER_LENGTH : ANCHOR_GAP) * fontSize;
  // An anchor that is pointed at must not be covered by its own text.
  const before = anchor.visible && x + gap + block.width > mapping.width && x > mapping.width / 2;
  const room = mapping.width - (anchor.clearOf ? SIDE_LETTER_ROOM * fontSize : 0);
  const left = keepWithin(before ? x - gap - block.width : x + gap, block.width, room);
  const heights = left < x ? (anchor.clearOf ?? []).map((point) => mapping[anchor.space](point)[1]) : [];
  const clear = [
    heights.reduce((a, b) => Math.max(a, b), -Infinity) + gap,
    heights.reduce((a, b) => Math.min(a, b), Infinity) - gap - block.height,
  ].find((top) => top >= 0 && top + block.height <= mapping.height);
  const top = clear ?? keepWithin(y - (fontSize * LINE_HEIGHT) / 2, block.height, mapping.height);
  return block.place(left, top, 0);
}

/** The point of the canvas at which an unseen anchor puts its text in this box. */
export const anchorOf = ({ left, top }: Box, fontSize: number): Point => [
  left - ANCHOR_GAP * fontSize,
  top + (fontSize * LINE_HEIGHT) / 2,
];

/** Always upright: only the corners of a box, or an anchor, turn with the image. */
export function layOutText(
  context: TextMeasurer,
  { text, box, anchor }: Text,
  mapping: Mapping,
  style: Style,
): TextLayout | undefined {
  if (text.trim() === '') return undefined;
  const lines = text.split('\n');
  const { font } = context;
  const layout = box
    ? inBox(context, lines, box, mapping, style)
    : anchor && atAnchor(context, lines, anchor, mapping, style);
  context.font = font;
  return layout;
}
