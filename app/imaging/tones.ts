import type { Lut, ModalityTransform, Range, Voi, VoiWindow } from './frame';

export type PresentationTransform = { kind: 'identity' } | { kind: 'inverse' } | { kind: 'table'; lut: Lut };

/** NaN, which float images may hold, becomes 0. */
const clamp = (value: number, max: number): number => (value > max ? max : value > 0 ? value : 0);

function lookUpEntry({ first, entries }: Lut, input: number): number {
  return entries[clamp(Math.round(input) - first, entries.length - 1)]!;
}

/** An entry as a part of the table's output range, from 0 to 1. */
export function lookUpFraction(lut: Lut, input: number): number {
  return lookUpEntry(lut, input) / ((1 << lut.bits) - 1);
}

/** From a stored value to a modality value, such as HU. PS3.3 C.11.1. */
export function applyModality(transform: ModalityTransform, stored: number): number {
  return transform.kind === 'table'
    ? lookUpEntry(transform.lut, stored)
    : stored * transform.slope + transform.intercept;
}

/** The modality values that a range of stored values can give. */
export function modalityRange(transform: ModalityTransform, stored: Range): Range {
  if (transform.kind === 'rescale') {
    const ends = [applyModality(transform, stored.min), applyModality(transform, stored.max)];
    return { min: Math.min(...ends), max: Math.max(...ends) };
  }
  const { first, entries } = transform.lut;
  const [from, to] = [stored.min, stored.max].map((value) =>
    clamp(Math.round(value) - first, entries.length - 1),
  );
  const used = entries.subarray(from, to! + 1);
  return { min: used.reduce((a, b) => Math.min(a, b)), max: used.reduce((a, b) => Math.max(a, b)) };
}

/** From a modality value to a brightness between 0 and 1. PS3.3 C.11.2.1.2 and C.11.2.1.3. */
export function applyVoi(voi: Voi, value: number): number {
  if (voi.kind === 'table') return lookUpFraction(voi.lut, value);
  const { center, width } = voi;
  if (voi.function === 'SIGMOID') return clamp(1 / (1 + Math.exp((-4 * (value - center)) / width)), 1);
  // LINEAR is not defined below a width of 1, which fractional values need.
  if (voi.function === 'LINEAR_EXACT' || width < 1) return clamp((value - center) / width + 0.5, 1);
  if (width === 1) return value > center - 0.5 ? 1 : 0;
  return clamp((value - (center - 0.5)) / (width - 1) + 0.5, 1);
}

/** From a brightness to a P-value, both between 0 and 1. PS3.3 C.11.6. */
export function applyPresentation(transform: PresentationTransform, brightness: number): number {
  if (transform.kind !== 'table') return transform.kind === 'inverse' ? 1 - brightness : brightness;
  const { lut } = transform;
  return lookUpFraction(lut, lut.first + brightness * (lut.entries.length - 1));
}

/** The window that shows `min` black and `max` white. */
export function windowOver({ min, max }: Range): VoiWindow {
  const width = max - min || 1;
  return { kind: 'window', center: min + width / 2, width, function: 'LINEAR_EXACT' };
}

type Rescale = Extract<ModalityTransform, { kind: 'rescale' }>;

/** The window that shows the same picture after another rescale, whose slope has the same sign. */
export function convertWindow(window: VoiWindow, from: Rescale, to: Rescale): VoiWindow {
  const gain = to.slope / from.slope;
  const convert = (value: number): number => (value - from.intercept) * gain + to.intercept;
  // A LINEAR window is a LINEAR_EXACT one that is half a unit lower and one narrower.
  if (window.function === 'LINEAR' && window.width >= 1)
    return { ...window, center: convert(window.center - 0.5) + 0.5, width: (window.width - 1) * gain + 1 };
  const shape = window.function === 'SIGMOID' ? 'SIGMOID' : 'LINEAR_EXACT';
  return { ...window, center: convert(window.center), width: window.width * gain, function: shape };
}
