const region = (letter: string, length: number): string[] =>
  Array.from({ length }, (_, i) => `${letter}${i + 1}`);

/** From the head down. */
export const LEVELS = [...region('C', 7), ...region('T', 12), ...region('L', 5), 'S1'];

export const isLevel = (text: string | undefined): text is string => LEVELS.includes(text ?? '');

/** The next level towards the head or the feet, if there is one. */
export const nextLevel = (level: string, isHeadwards: boolean): string | undefined =>
  LEVELS[LEVELS.indexOf(level) + (isHeadwards ? -1 : 1)];

export const areNeighbours = (a: string | undefined, b: string | undefined): boolean =>
  isLevel(a) && isLevel(b) && Math.abs(LEVELS.indexOf(a) - LEVELS.indexOf(b)) === 1;

export const byLevel = (a: { text?: string | undefined }, b: { text?: string | undefined }): number =>
  LEVELS.indexOf(a.text ?? '') - LEVELS.indexOf(b.text ?? '');
