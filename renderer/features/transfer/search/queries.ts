import type { Settings } from '#app/contract/settings';
import type { Keyword } from '#app/dicom/dictionary';
import type { Match } from '#app/dicom/match';
import { foldText, matchesWildcard } from '#app/dicom/matching';
import { inEachCase, textQueriesFor, type TextQuery } from '#app/dicom/search-queries';
import { holdsWords, loosened } from '#app/dicom/search-words';
import { filters, type Filter } from '../../../worklist/filters';

export type DocumentTitle = Settings['nodes']['documentTitles'][number];

export interface Wanted {
  text: string;
  from?: string;
  to?: string;
  modalities: string[];
  /** Of any level. */
  keys?: Match;
}

export const keysAt = (keys: Match = {}, ...levels: Filter['level'][]): Match =>
  Object.fromEntries(Object.entries(keys).filter(([key]) => levels.includes(filters.get(key)!.level)));

/** Many nodes heed case in these. */
const heedsCase = (key: string): boolean => filters.get(key)!.kind === 'words';

const respelt = (keys: Match, spell: (text: string) => string): Match =>
  Object.fromEntries(
    Object.entries(keys).map(([key, value]) => [key, heedsCase(key) ? spell(value) : value]),
  );

/** The keys as typed, and in the ways that devices write: in capitals, in small letters and capitalised. */
function spellingsOf(keys: Match): Match[] {
  const spellings = inEachCase('').map((_, i) => respelt(keys, (text) => inEachCase(text)[i]!));
  return [...new Map(spellings.map((one) => [JSON.stringify(one), one])).values()];
}

/** Within one study the answers are few, so words are only asked for, and are judged by `fitsBelow`. */
export const askedBelow = (keys: Match): Match => respelt(keys, () => '');

export const fitsBelow = (keys: Match, match: Match): boolean =>
  fitsKeys(keys, match) &&
  Object.keys(keys).every(
    (key) => !heedsCase(key) || matchesWildcard(foldText(keys[key]!), foldText(match[key] ?? '')),
  );

/** Whether an answer does not contradict the filters. What it leaves empty, or cannot spell, is left to the node. */
export const fitsKeys = (keys: Match, match: Match): boolean =>
  Object.entries(keys).every(([key, wanted]) => {
    const [{ kind }, value] = [filters.get(key)!, match[key]?.trim()];
    if (!value || /[^ -~]/.test(wanted)) return true;
    if (kind === 'date' || kind === 'time') {
      const [digits, [from = '', to = from]] = [value.replace(/\D/g, '').padEnd(6, '0'), wanted.split('-')];
      return digits >= from && digits.slice(0, to.length) <= to;
    }
    const fold = (text: string): string =>
      holdsWords(key) ? loosened(text, key as Keyword) : foldText(text);
    const patterns = fold(wanted).split('\\');
    return fold(value)
      .split('\\')
      .some((one) =>
        patterns.some(
          (pattern) =>
            matchesWildcard(pattern, one) || (key.endsWith('Number') && Number(pattern) === Number(one)),
        ),
      );
  });

/** One query for each thing that the text may be, each spelling of the filters and each modality. */
export function queriesFor({ text, from, to, modalities, keys }: Wanted): TextQuery[] {
  const byModality: Match[] =
    modalities.length > 0 ? modalities.map((ModalitiesInStudy) => ({ ModalitiesInStudy })) : [{}];
  const byDate: Match = from || to ? { StudyDate: from === to ? from! : `${from ?? ''}-${to ?? ''}` } : {};
  // Where the box and a filter name the same attribute, one is asked for and the other is applied to the answers.
  const byKeys = spellingsOf(keysAt(keys, 'study'));
  const queries = textQueriesFor(text).flatMap((one) =>
    byKeys.flatMap((more) =>
      byModality.map((other) => ({ ...one, keys: { ...more, ...one.keys, ...other, ...byDate } })),
    ),
  );
  return [...new Map(queries.map((one) => [JSON.stringify(one), one])).values()];
}

/** A node may ignore the modality, and answer with everything. */
export function fitsQuery(query: Match, match: Match): boolean {
  const modalities = (match.ModalitiesInStudy ?? '').split('\\').filter(Boolean);
  return (
    Boolean(match.StudyInstanceUID) &&
    (!query.ModalitiesInStudy || modalities.length === 0 || modalities.includes(query.ModalitiesInStudy))
  );
}

export const TITLE_CODE = 'ConceptNameCodeSequence.CodeValue';
export const TITLE_MEANING = 'ConceptNameCodeSequence.CodeMeaning';
const TITLE_SCHEME = 'ConceptNameCodeSequence.CodingSchemeDesignator';

export const titleKeys = ({ value, scheme }: DocumentTitle): Match => ({
  [TITLE_CODE]: value,
  [TITLE_SCHEME]: scheme,
});

export const hasTitle = (match: Match, { value, scheme }: DocumentTitle): boolean =>
  match[TITLE_CODE] === value && (match[TITLE_SCHEME] || scheme) === scheme;
