import { formatTime } from '../dicom/format';
import type { Frame, Technique } from '../imaging/frame';
import type { StudyRow } from './study-row';

const tidy = (value: number): number => Number(value.toFixed(Math.abs(value) < 100 ? 1 : 0));

/** Makers write 0 for what they do not know. */
const stated = (name: string, value: number | undefined, unit = ''): string =>
  value ? `${name} ${tidy(value)}${unit}`.trim() : '';

const sided = (angle: number | undefined, negative: string, positive: string): string =>
  angle === undefined ? '' : `${angle < 0 ? negative : positive} ${tidy(Math.abs(angle))}°`;

function angles({ primaryAngle, secondaryAngle }: Technique, { modality }: Frame): string[] {
  // A mammography unit's angle has no such sides (PS3.3 C.8.11.7).
  if (modality === 'MG') return [primaryAngle === undefined ? '' : `Angle ${tidy(primaryAngle)}°`];
  return [sided(primaryAngle, 'RAO', 'LAO'), sided(secondaryAngle, 'CAU', 'CRA')];
}

/** What scanners write where nobody typed an agent, even when one was given. */
const NO_AGENT = /^(|N|NO|NONE|N\/A|NO CONTRAST)$/i;

interface Item {
  label: string;
  /** It is the same in all the viewports of a study, and so stands in only the first. */
  ofStudy?: true;
  parts(technique: Technique, frame: Frame | undefined, row: StudyRow): (string | undefined)[];
}

/** What the reader may have in the top right corner, in its order there. */
export const cornerItems = {
  description: { label: 'Study description', ofStudy: true, parts: (_, __, row) => [row.description] },
  accession: {
    label: 'Accession number',
    ofStudy: true,
    parts: (_, __, row) => [row.accessionNumber && `Accession ${row.accessionNumber}`],
  },
  institution: { label: 'Institution', ofStudy: true, parts: (_, frame) => [frame?.institution] },
  time: { label: 'Time of acquisition', parts: ({ time }) => [time && `Acquired ${formatTime(time)}`] },
  timing: {
    label: 'TR, TE and TI',
    parts: (one) => [
      stated('TR', one.repetitionTime),
      stated('TE', one.echoTime),
      stated('TI', one.inversionTime),
    ],
  },
  magnet: {
    label: 'Flip angle and field strength',
    parts: (one) => [stated('Flip', one.flipAngle, '°'), stated('', one.fieldStrength, ' T')],
  },
  tube: {
    label: 'kVp, mA and mAs',
    parts: (one) => [
      stated('', one.kvp, ' kVp'),
      stated('', one.current, ' mA'),
      stated('', one.exposure, ' mAs'),
    ],
  },
  kernel: { label: 'Kernel', parts: ({ kernel }) => [kernel && `Kernel ${kernel}`] },
  compression: {
    label: 'Compression and thickness',
    parts: (one) => [stated('', one.compressionForce, ' N'), stated('', one.compressedThickness, ' mm')],
  },
  angles: { label: 'Angles', parts: (one, frame) => (frame ? angles(one, frame) : []) },
  contrast: {
    label: 'Contrast agent',
    parts: ({ contrast }) => [NO_AGENT.test(contrast ?? '') ? '' : `Contrast: ${contrast}`],
  },
} satisfies Record<string, Item>;

export type CornerItem = keyof typeof cornerItems;
export const cornerItemNames = Object.keys(cornerItems) as [CornerItem, ...CornerItem[]];

const usualTechnique = new Map<string, CornerItem[]>([
  ['CT', ['tube', 'contrast']],
  ['MR', ['timing', 'contrast']],
  ['MG', ['tube', 'compression', 'angles']],
  ['CR', ['tube']],
  ['DX', ['tube']],
  ['XA', ['tube', 'angles']],
  ['RF', ['tube', 'angles']],
]);

export type CornerChoices = readonly { modality: string; items: CornerItem[] }[];

export const cornerItemsFor = (modality: string, choices: CornerChoices): CornerItem[] =>
  choices.find((one) => one.modality === modality)?.items ?? [
    'description',
    'accession',
    'institution',
    ...(usualTechnique.get(modality) ?? []),
  ];

/** The lines of those items that are of the study, or of those that are of the image. */
export const cornerLines = (
  items: CornerItem[],
  ofStudy: boolean,
  row: StudyRow,
  frame: Frame | undefined,
): string[] =>
  cornerItemNames
    .filter((name) => items.includes(name))
    .map((name): Item => cornerItems[name])
    .filter((item) => Boolean(item.ofStudy) === ofStudy)
    .map((item) =>
      item
        .parts(frame?.technique ?? {}, frame, row)
        .filter(Boolean)
        .join('  '),
    );
