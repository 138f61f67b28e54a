import { z } from 'zod';
import type { Frame, VoiWindow } from '../imaging/frame';
import { SUV_UNIT, suvFactorOf } from '../imaging/values';
import { presetsFor } from './windowing';

export const PRESET_KEYS = [1, 2, 3, 4, 5, 6, 7, 8, 9] as const;

export const OwnPreset = z.object({
  name: z.string().min(1).max(64),
  modality: z.string().max(16),
  /** Of `center` and `width`. It is offered only on images whose values are in it. */
  unit: z.string().max(64),
  center: z.number(),
  width: z.number().positive(),
  /** It takes this key from the stock preset. */
  key: z.literal(PRESET_KEYS).optional(),
});
export type OwnPreset = z.infer<typeof OwnPreset>;

/** What a preset must have been made for, to suit a frame. */
export const presetKindOf = (frame: Frame): Pick<OwnPreset, 'modality' | 'unit'> => ({
  modality: frame.modality.slice(0, 16),
  unit: frame.kind !== 'grey' ? 'colour' : suvFactorOf(frame) ? SUV_UNIT : frame.unit.slice(0, 64),
});

export function suitsFrame({ modality, unit }: OwnPreset, frame: Frame): boolean {
  const kind = presetKindOf(frame);
  return modality === kind.modality && unit === kind.unit;
}

/** A window that is given as the corner states it, which for a PET is in SUV. */
export function statedWindow(
  frame: Frame,
  { center, width }: Pick<VoiWindow, 'center' | 'width'>,
): VoiWindow {
  const factor = suvFactorOf(frame);
  return {
    kind: 'window',
    center: center / (factor ?? 1),
    width: width / (factor ?? 1),
    // The linear function is made for whole values, and is off by half of one.
    function: factor || width < 10 ? 'LINEAR_EXACT' : 'LINEAR',
  };
}

export interface KeyedPreset {
  window: VoiWindow;
  key?: number | undefined;
}

/** The stock presets and the reader's own, by key, and then those that have none. */
export function keyedPresets(frame: Frame, all: readonly OwnPreset[]): KeyedPreset[] {
  const own = all
    .filter((preset) => suitsFrame(preset, frame))
    .map((preset) => ({
      window: { ...statedWindow(frame, preset), explanation: preset.name },
      key: preset.key,
    }));
  const stock = presetsFor(frame).map((window, i) => ({
    window,
    key: own.some(({ key }) => key === i + 1) ? undefined : i + 1,
  }));
  return [...own, ...stock].sort((a, b) => (a.key ?? 10) - (b.key ?? 10));
}

/** A number as it is typed: with a point or a comma, and any dash. Throws where a comma could be either mark. */
export function typedNumber(text: string): number {
  const plain = text.trim().replace(/^[−–]/, '-');
  if (/^-?[1-9]\d{0,2},\d{3}$/.test(plain))
    throw new Error(`Type ${plain} as ${plain.replace(',', '')} or as ${plain.replace(',', '.')}.`);
  const value = /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(plain)
    ? Number(plain.replace(',', '.'))
    : NaN;
  if (!Number.isFinite(value))
    throw new Error(plain ? `“${plain}” is not a number.` : 'A number is missing.');
  return value;
}
