import type { DatabaseSync } from 'node:sqlite';
import { normalizeDate, normalizeTime } from '#app/dicom/format';
import { foldText } from '#app/dicom/matching';
import { nameWordsOf, spellingsOf, splitWords, type SearchWord } from '#app/dicom/search-words';
import type { Values } from './description';

/** How many studies may share one second. */
export const IDS_PER_SECOND = 2 ** 20;
const LAST_SECOND = 2 ** 33 - 2;
const FIRST_MOMENT = Date.UTC(1850, 0, 1);

/**
 * The lowest row ID for a study of this date and time. IDs rise from the newest study to the oldest, and the
 * text index yields matches in ID order, so a search in the default order stops after its first rows.
 */
export function firstIdAt(studyDate: string, studyTime: string): number {
  const date = normalizeDate(studyDate);
  if (!date) return LAST_SECOND * IDS_PER_SECOND;
  const stamp = date + (normalizeTime(studyTime) || '000000');
  const part = (start: number, length = 2): number => Number(stamp.slice(start, start + length));
  const seconds =
    (Date.UTC(part(0, 4), part(4) - 1, part(6), part(8), part(10), Math.min(part(12), 59)) - FIRST_MOMENT) /
    1000;
  return (LAST_SECOND - Math.min(Math.max(seconds, 1), LAST_SECOND)) * IDS_PER_SECOND;
}

const MODALITY_MARK = '\ue000';

export const modalityTerm = (modality: string): string => MODALITY_MARK + modality + MODALITY_MARK;

/** Of a study's descriptions, so that a thousand series with names of their own do not swell the index. */
const MOST_DESCRIBING_WORDS = 200;
/** Where the characters for years, months and days start, in a private plane that no word holds. */
const DATE_MARKS = [0xf0000, 0xf3000, 0xf3100];

/** One character each for the year, the month and the day, so that a date is a single trigram. */
const dateTerm = (date: string): string =>
  [date.slice(0, 4), date.slice(4, 6), date.slice(6)]
    .filter(Boolean)
    .map((part, i) => String.fromCodePoint(DATE_MARKS[i]! + Number(part)))
    .join('');

/** In capitals and wide digits, which no other word has, so that a description is found only from a word's start. */
const describing = (word: string): string =>
  word.toUpperCase().replace(/\d/g, (digit) => String.fromCharCode(0xff10 + Number(digit)));

export type SearchedSeries = Pick<Values<'series'>, 'Modality'> & Partial<Values<'series'>>;

/** Two spaces lead each word, so that a trigram index can find a word by its first letter or two. */
export function searchTextOf(study: Values<'study'>, series: readonly SearchedSeries[]): string {
  const modalities = series.map((one) => one.Modality).filter(Boolean);
  const descriptions = [
    study.StudyDescription,
    ...modalities,
    ...series.map((one) => one.BodyPartExamined),
    ...series.map((one) => one.SeriesDescription || one.ProtocolName),
  ];
  const described = splitWords([...new Set(descriptions)].slice(0, MOST_DESCRIBING_WORDS).join(' ')).flatMap(
    (word) => [word, ...word.split(/[\p{P}\p{S}]/u)],
  );
  const words = [
    ...[
      ...nameWordsOf(study.PatientName),
      ...splitWords(`${study.PatientID} ${study.AccessionNumber}`),
    ].flatMap(spellingsOf),
    ...[...new Set(described.flatMap(spellingsOf))].slice(0, MOST_DESCRIBING_WORDS).map(describing),
    ...[study.PatientBirthDate, study.StudyDate].map(normalizeDate).map(dateTerm),
    ...modalities.map(modalityTerm),
  ];
  return `  ${[...new Set(words)].filter(Boolean).join('  ')} `;
}

const padded = (term: string): string => ' '.repeat(Math.max(0, 3 - [...term].length)) + term;

/**
 * A study's search text must contain one of these. In a name or number, three letters or more match anywhere, and
 * fewer at the start of a word. One letter is an initial, unless it is a whole word of a description.
 */
export function searchTermsOf({ spellings, dates }: SearchWord, inDescriptions: boolean): string[] {
  const described = spellings.map((word) => ` ${describing(word)}${[...word].length === 1 ? ' ' : ''}`);
  return [...[...spellings, ...dates.map(dateTerm)].map(padded), ...(inDescriptions ? described : [])];
}

/** It also finds priors and tells patients apart in queries, so it is no looser than case and accents. */
export function nameKeyOf(patientName: string): string {
  return foldText(patientName.split('=').find(Boolean) ?? '')
    .split(/[\s^=,*\\\ue000\p{Cc}]+/u)
    .filter(Boolean)
    .join(' ');
}

/** A migration for whenever `searchTextOf` changes. */
export function remakeSearchTexts(connection: DatabaseSync): void {
  const seriesOf = connection.prepare(
    'SELECT Modality, BodyPartExamined, SeriesDescription, ProtocolName FROM series WHERE study = ? ORDER BY id',
  );
  const after = connection.prepare('SELECT * FROM studies WHERE id > ? ORDER BY id LIMIT 1000');
  const update = connection.prepare('UPDATE studies SET searchText = ? WHERE id = ?');
  type Study = Values<'study'> & { id: number; ModalitiesInStudy: string };
  for (
    let last = -1, studies;
    (studies = after.all(last) as unknown as Study[]).length > 0;
    last = studies.at(-1)!.id
  )
    for (const study of studies) {
      const series = seriesOf.all(study.id) as unknown as SearchedSeries[];
      update.run(searchTextOf(study, series.length > 0 ? series : seriesStatedBy(study)), study.id);
    }
}

/** All that is known of the series of a study that has no files here. */
export const seriesStatedBy = ({ ModalitiesInStudy }: { ModalitiesInStudy: string }): SearchedSeries[] =>
  ModalitiesInStudy.split('\\').map((Modality) => ({ Modality }));
