import { colourAt, type ColourMap } from './colour-maps';
import { applyColourProfile } from './colour-profile';
import type {
  ColourProfile,
  Frame,
  ModalityTransform,
  Overlay,
  Shutter,
  StoredValues,
  Voi,
  VoiWindow,
} from './frame';
import { applyShutter, drawOverlay } from './masks';
import type { DisplayValues, Picture } from './picture';
import {
  applyModality,
  applyPresentation,
  applyVoi,
  lookUpFraction,
  modalityRange,
  windowOver,
  type PresentationTransform,
} from './tones';

export type { Picture } from './picture';

/** Each stage that is not given is the frame's own. */
export interface RenderOptions {
  /** On a colour frame it acts on each channel. */
  voi?: Voi | undefined;
  /** The user's inversion, on top of the file's polarity. */
  invert?: boolean | undefined;
  /** Colours a grey frame that has no palette of its own. */
  colourMap?: ColourMap | undefined;
  /** False for none. */
  overlays?: boolean | readonly Overlay[] | undefined;
  shutter?: boolean | Shutter | undefined;
  /** Of a pixel as displayed, which keeps a circular shutter round. */
  aspectRatio?: number | undefined;
  modalityTransform?: ModalityTransform | undefined;
  presentation?: PresentationTransform | undefined;
  /** False for sRGB. */
  colourProfile?: ColourProfile | false | undefined;
}

/** The window over a frame's values without its padding; for colour, the one that changes nothing. */
export function fullWindow(frame: Frame, transform: ModalityTransform = frame.modalityTransform): VoiWindow {
  if (frame.kind !== 'grey')
    return windowOver({ min: 0, max: frame.kind === 'rgb' ? 2 ** frame.bitsStored - 1 : 255 });
  // What a supplemental palette colours does not go through the window.
  const { min, max } = frame.range;
  const greyMax = Math.max(min, Math.min(max, (frame.palette?.red.first ?? Infinity) - 1));
  return windowOver(modalityRange(transform, { min, max: greyMax }));
}

/** The file's first table, else its first window, else the range of the values. */
export function defaultVoi(frame: Frame): Voi {
  return frame.vois[0] ?? fullWindow(frame);
}

export const takesColourMap = ({ kind, palette }: Frame): boolean => kind === 'grey' && !palette;

/** From a stored value to a display value between 0 and 1. */
type Curve = (stored: number) => number;

/** One curve, or one for each of the red, green and blue that a stored value stands for. */
function curvesOf(frame: Frame, options: RenderOptions): Curve[] {
  const transform = options.modalityTransform ?? frame.modalityTransform;
  const voi = options.voi ?? frame.vois[0] ?? fullWindow(frame, transform);
  const presentation = options.presentation ?? { kind: frame.inverted ? 'inverse' : 'identity' };
  const { palette, kind } = frame;
  const { invert, colourMap } = options;
  const grey: Curve = (stored) => {
    const value = applyPresentation(presentation, applyVoi(voi, applyModality(transform, stored)));
    return invert ? 1 - value : value;
  };
  if (colourMap && takesColourMap(frame))
    return [0, 1, 2].map((channel) => (stored) => colourAt(colourMap, grey(stored) || 0)[channel]! / 255);
  if (!palette) return [grey];
  return [palette.red, palette.green, palette.blue].map((lut): Curve => {
    if (kind === 'palette') return (stored) => grey(lookUpFraction(lut, stored) * 255);
    // PS3.3 C.8.16.2.1.1.1.
    return (stored) => (stored < lut.first ? grey(stored) : lookUpFraction(lut, stored));
  });
}

function mapByTable(
  cells: Uint8Array | Uint16Array,
  table: Uint16Array,
  data: DisplayValues,
  start: number,
  step: number,
): void {
  for (let from = 0, to = start; from < cells.length; from++, to += step) data[to] = table[cells[from]!]!;
}

/** The usual case has a loop of its own, which is several times faster for seeing one kind of array. */
function mapWordsToBytes(cells: Uint16Array, table: Uint16Array, data: Uint8Array): void {
  const fours = new Int32Array(data.buffer, 0, cells.length >> 2);
  let from = 0;
  for (let to = 0; to < fours.length; to++, from += 4) {
    fours[to] =
      table[cells[from]!]! |
      (table[cells[from + 1]!]! << 8) |
      (table[cells[from + 2]!]! << 16) |
      (table[cells[from + 3]!]! << 24);
  }
  for (; from < cells.length; from++) data[from] = table[cells[from]!]!;
}

/** Values of up to 16 bits go through a table, indexed by their bit pattern. */
function mapValues(
  frame: Frame,
  curve: Curve,
  picture: Picture<DisplayValues>,
  start: number,
  step: number,
): void {
  const pixels: StoredValues = frame.pixels;
  const { data, white } = picture;
  // PS3.3 C.7.5.1.1.2: padding is no part of the picture, so it stays black.
  const { min: padFrom, max: padTo } = (frame.kind === 'grey' && frame.padding) || { min: 1, max: 0 };
  const shown: Curve = (stored) => (stored >= padFrom && stored <= padTo ? 0 : curve(stored) * white + 0.5);
  if (pixels.BYTES_PER_ELEMENT > 2) {
    for (let i = 0; i < pixels.length; i++) data[start + i * step] = shown(pixels[i]!);
    return;
  }
  const Cells = pixels.BYTES_PER_ELEMENT === 1 ? Uint8Array : Uint16Array;
  const table = new Uint16Array(256 ** pixels.BYTES_PER_ELEMENT);
  for (const { min, max } of frame.padding ? [frame.range, frame.padding] : [frame.range]) {
    const lowest = pixels instanceof Int8Array || pixels instanceof Int16Array ? -table.length / 2 : 0;
    const last = Math.min(max, lowest + table.length - 1);
    for (let stored = Math.max(min, lowest); stored <= last; stored++)
      table[stored & (table.length - 1)] = shown(stored);
  }
  const cells = new Cells(pixels.buffer as ArrayBuffer, pixels.byteOffset, pixels.length);
  if (step === 1 && cells instanceof Uint16Array && data instanceof Uint8Array)
    mapWordsToBytes(cells, table, data);
  else mapByTable(cells, table, data, start, step);
}

function render<Values extends DisplayValues>(
  frame: Frame,
  options: RenderOptions,
  bits: number,
  Values: new (length: number) => Values,
): Picture<Values> {
  const { columns, rows } = frame;
  const { shutter = true, overlays = true } = options;
  const chosenOverlays = overlays === true ? frame.overlays : overlays || [];
  const tones = curvesOf(frame, options);
  const tinted = frame.kind !== 'rgb' && chosenOverlays.some(({ colour }) => new Set(colour).size > 1);
  const curves = tinted && tones.length === 1 ? [...tones, ...tones, ...tones] : tones;
  const channels = frame.kind === 'rgb' || curves.length === 3 ? 3 : 1;
  const picture: Picture<Values> = {
    columns,
    rows,
    channels,
    white: 2 ** bits - 1,
    data: new Values(columns * rows * channels),
  };
  curves.forEach((curve, channel) => mapValues(frame, curve, picture, channel, curves.length));
  const { colourProfile = frame.colourProfile } = options;
  if (colourProfile) applyColourProfile(picture, colourProfile);

  const chosenShutter = shutter === true ? frame.shutter : shutter;
  if (chosenShutter) applyShutter(picture, chosenShutter, options.aspectRatio ?? frame.aspectRatio);
  for (const overlay of chosenOverlays) drawOverlay(picture, overlay);
  return picture;
}

/** The frame as displayed, in 8 bits, with one value or RGB triple for each of its pixels. */
export function renderFrame(frame: Frame, options: RenderOptions = {}): Picture {
  return render<Uint8Array<ArrayBuffer>>(frame, options, 8, Uint8Array);
}

/** The same in up to 16 bits, for film. */
export function renderDeepFrame(
  frame: Frame,
  bits: number,
  options: RenderOptions = {},
): Picture<Uint16Array<ArrayBuffer>> {
  return render<Uint16Array<ArrayBuffer>>(frame, options, bits, Uint16Array);
}
