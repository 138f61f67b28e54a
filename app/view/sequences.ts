import type { FramePlacement } from '../imaging/placement';

/** In the order in which a reader wants them. */
export const SEQUENCES = [
  'T2',
  'FLAIR',
  'T1',
  'T1 with contrast',
  'STIR',
  'PD',
  'DWI',
  'ADC',
  'SWI',
] as const;
export type Sequence = (typeof SEQUENCES)[number];

/** The b-value that diffusion is read at, in s/mm². */
const USUAL_B = 1000;

/** By ratio, so that any weighted image is nearer to 1000 than b 0 is. */
export const bDistance = (bValue: number, wanted = USUAL_B): number =>
  Math.abs(Math.log((bValue + 1) / (wanted + 1)));

const wordsOf = (description: string): string =>
  ` ${description.toUpperCase().replace(/[\s_\-/.,:()]+/g, ' ')} `;

const LOCALIZER =
  / (AAH?E?A?D? ?SCOUT|LOCALI[SZ]|LOC |SCOUT|SURVEY|TOPOGRAM|SURVIEW|CALIBRATION|ASSET CAL|3 ?PL)/;

/** Many scanners say so only in the series' name. */
export const isLocalizer = (description: string, { localizer }: FramePlacement): boolean =>
  localizer === true || LOCALIZER.test(wordsOf(description));

/** The first that matches counts, since a FLAIR is often called T2 too, and an ADC map keeps its source's name. */
const NAMES: [Sequence | undefined, RegExp][] = [
  [undefined, / (EADC|EXP|EXPONENTIAL|FA|COLFA|TENSOR) /],
  ['ADC', / D?ADC|APPARENT DIFF/],
  ['DWI', / S?(DWI|DTI|DW |DIFF)|TRACEW/],
  ['SWI', / (SWI|SWAN|VEN BOLD|T2 ?STAR|T2\*)/],
  [
    'T1 with contrast',
    /^(?=.* [ES]?(T1|MP ?RAGE|BRAVO|VIBE|LAVA|THRIVE))(?=.*(\+ ?C| (GD|GAD|POST|KM |CE |C\+)))/,
  ],
  ['T1', / [ES]?(T1|MP ?RAGE|BRAVO|VIBE|LAVA|THRIVE)/],
  ['FLAIR', /FLAIR|DARK FLUID/],
  ['STIR', /STIR|TIRM/],
  ['T2', / [ES]?T2/],
  ['PD', / PDW? /],
];

/** What an MR stack shows, by its b-value, its image type or its name. It only guides hanging, and is never shown as fact. */
export function sequenceOf(description: string, { component, bValue }: FramePlacement): Sequence | undefined {
  if (component === 'ADC') return 'ADC';
  const words = wordsOf(description);
  const named = NAMES.find(([, pattern]) => pattern.test(words));
  if (named && (named[0] === undefined || named[0] === 'ADC')) return named[0];
  return bValue ? 'DWI' : named?.[0];
}
