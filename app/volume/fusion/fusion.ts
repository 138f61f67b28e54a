import { z } from 'zod';
import { USUAL_TOP_SUV } from '../../imaging/automatic-window';
import type { Range } from '../../imaging/frame';
import { Key } from '../../imaging/references';
import { Rigid } from '../../imaging/rigid';
import type { Tint } from '../../imaging/tint';
import { SUV_UNIT } from '../../imaging/values';
import { VolumeName } from '../derivation';
import type { Volume } from '../volume';
import { colourAt, colourMapNames } from '../../imaging/colour-maps';

/** A PET laid over an image, or a CT or MR to check an alignment by. This is a stored format. */
export const Fusion = z.object({
  volume: VolumeName,
  map: z.enum(colourMapNames),
  opacity: z.number().min(0).max(1),
  /** The ends of the colour map, in the unit of `uptakeScale`. Without it, the usual ones. */
  window: z
    .object({ min: z.number(), max: z.number() })
    .refine(({ min, max }) => min < max)
    .optional(),
  /** For a volume in another frame of reference: its study, the motion from the image to it, and how that was found. */
  aligned: z.object({ studyUid: Key, rigid: Rigid, how: z.string() }).optional(),
});
export type Fusion = z.infer<typeof Fusion>;

export const USUAL_FUSION: Omit<Fusion, 'volume'> = { map: 'Hot iron', opacity: 0.5 };

export const fusionOf = (volume: VolumeName): Fusion => ({ volume, ...USUAL_FUSION });

/** Why two sets of coordinates cannot be laid over each other, if they cannot. Alignment is never guessed. */
export function whyApart(a: string | undefined, b: string | undefined): string | undefined {
  if (!a || !b) return 'One of them states no frame of reference, so nothing says how they line up.';
  return a === b ? undefined : 'They are in different frames of reference, so nothing says how they line up.';
}

export interface UptakeScale {
  /** From the volume's values to `unit`. */
  factor: number;
  unit: string;
  /** Why the unit is not SUV. */
  note?: string;
}

export const emissionName = (modality = 'PT'): string => ({ NM: 'SPECT', PT: 'PET' })[modality] ?? modality;

export function uptakeScale({ like: { suv, unit } }: Volume): UptakeScale {
  if (suv && 'factor' in suv) return { factor: suv.factor, unit: SUV_UNIT };
  return { factor: 1, unit, ...(suv && { note: `No SUV. ${suv.missing}` }) };
}

export function windowOf({ window }: Fusion, volume: Volume): Range {
  if (window) return window;
  if (uptakeScale(volume).unit === SUV_UNIT) return { min: 0, max: USUAL_TOP_SUV };
  return { min: 0, max: volume.range.max > 0 ? Number(volume.range.max.toPrecision(3)) : 1 };
}

/** Colours what `project` read from the PET. It is clear outside the PET, and below a lower end that was raised. */
export function fusionTint(values: Float32Array, volume: Volume, fusion: Fusion): Tint {
  const { min, max } = windowOf(fusion, volume);
  const { factor } = uptakeScale(volume);
  const entries = Uint8ClampedArray.from(
    Array.from({ length: 256 }, (_, i) => [...colourAt(fusion.map, i / 255), fusion.opacity * 255]).flat(),
  );
  const tint = new Uint8ClampedArray(values.length * 4);
  const [table, pixels] = [new Uint32Array(entries.buffer), new Uint32Array(tint.buffer)];
  const [least, perUnit] = [min > 0 ? min : -Infinity, 255 / (max - min)];
  for (let i = 0; i < values.length; i++) {
    const value = values[i]! * factor;
    if (value >= least) pixels[i] = table[Math.max(0, Math.min(255, Math.round((value - min) * perUnit)))]!;
  }
  return tint;
}
