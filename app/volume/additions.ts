import type { Shape } from '../imaging/drawing';
import type { Frame, Range } from '../imaging/frame';
import type { Tint } from '../imaging/tint';
import type { Cut } from './cut';
import type { ColourMap } from '../imaging/colour-maps';
import { emissionName, fusionTint, uptakeScale, windowOf, type Fusion } from './fusion/fusion';
import type { DrawnParts } from './overlays/overlays';
import type { Volume } from './volume';

export interface ColourBar extends Range {
  map: ColourMap;
  unit: string;
}

/** What a fusion's tint is made from, for a back end that reads the PET itself and leaves `tint` out. */
export interface Fused {
  volume: Volume;
  fusion: Fusion;
  /** It is flat. */
  cut: Cut;
  tint: Tint;
}

/** What a view adds over its image: a fused PET, segments and structures. */
export interface Additions {
  /** For `tinted`. */
  tints: Tint[];
  fused?: Fused | undefined;
  /** In the image's pixels. */
  shapes: Shape[];
  colourBar?: ColourBar | undefined;
  /** Lines that say what is added. */
  captions: string[];
  /** Lines that say what is missing, and why. */
  notices: string[];
  /** What a picture must say even when it is kept without its text. It has no date, so as to identify nobody. */
  legend?: string | undefined;
}

export const NO_ADDITIONS: Additions = { tints: [], shapes: [], captions: [], notices: [] };

export const notice = (text: string): Additions => ({ ...NO_ADDITIONS, notices: [text] });

/** `values` are what `project` reads from the PET on the image's cut. `title` names the PET. */
export function fusionAdditions(values: Float32Array, pet: Volume, fusion: Fusion, title: string): Additions {
  const { unit, note } = uptakeScale(pet);
  const name = emissionName(pet.like.modality);
  const missed = values.every(Number.isNaN) && `The ${name} does not reach this image`;
  const lossy = pet.like.lossy && `${name}: lossy compression`;
  return {
    tints: [fusionTint(values, pet, fusion)],
    shapes: [],
    colourBar: { ...windowOf(fusion, pet), map: fusion.map, unit },
    captions: [`Fused with ${title}`],
    notices: [note, missed, lossy, ...pet.notices.map((text) => `${name}: ${text}`)].filter(
      (text) => typeof text === 'string',
    ),
  };
}

/** A fusion's text and colour bar in words, for a picture that is saved without them. */
export function fusionRemarks({ captions, colourBar, notices }: Additions): string[] {
  if (!colourBar) return [];
  const { map, min, max, unit } = colourBar;
  const range = [min, max].map((value) => Number(value.toPrecision(4))).join(' to ');
  return [...captions, `${map} from ${range} ${unit}`.trim(), ...notices];
}

const MOST_NAMES = 3;

export function partAdditions({ tint, shapes, names }: DrawnParts): Additions {
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : '';
  const captions = names.length > 0 ? [names.slice(0, MOST_NAMES).join(', ') + more] : [];
  return { tints: tint ? [tint] : [], shapes, captions, notices: [] };
}

/** Lowest first. */
export const joined = (...all: Additions[]): Additions => ({
  tints: all.flatMap(({ tints }) => tints),
  fused: all.find(({ fused }) => fused)?.fused,
  shapes: all.flatMap(({ shapes }) => shapes),
  colourBar: all.find(({ colourBar }) => colourBar)?.colourBar,
  captions: all.flatMap(({ captions }) => captions),
  notices: all.flatMap(({ notices }) => notices),
  legend: all.find(({ legend }) => legend)?.legend,
});

/** The words for the pixels of a picture that would otherwise pass for the plain study. Empty if it needs none. */
export const wordsToBurnIn = (
  { edited }: Pick<Frame, 'edited'>,
  { legend }: Pick<Additions, 'legend'>,
): string => [edited, legend].filter(Boolean).join('. ');
