import type { Match } from '#app/contract/nodes';
import type { Settings } from '#app/contract/settings';
import { foldText, matchesWildcard } from '#app/dicom/matching';
import { filters, type Filter } from '../filters';

export type DocumentTitle = Settings['nodes']['documentTitles'][number];

export interface Wanted {
  text: string;
  from?: string;
  to?: string;
  modalities: string[];
  /** Of any level. */
  keys?: Match;
}

const MAX_ACCESSION_LENGTH = 16;
const MAX_ID_LENGTH = 64;

export const keysAt = (keys: Match = {}, ...levels: Filter['level'][]): Match =>
  Object.fromEntries(Object.entries(keys).filter(([key]) => levels.includes(filters.get(key)!.level)));

/** Many nodes heed case in these. Names are the exception in the standard. */
const heedsCase = (key: string): boolean =>
  filters.get(key)!.kind === 'words' && !/(Patient|Physician)Name$/.test(key);

const respelt = (keys: Match, spell: (text: string) => string): Match =>
  Object.fromEntries(
    Object.entries(keys).map(([key, value]) => [key, heedsCase(key) ? spell(value) : value]),
  );

/** The keys as typed, and in the ways that devices write: in capitals, in small letters and capitalised. */
function spellingsOf(keys: Match): Match[] {
  const spellings = [
    keys,
    respelt(keys, (text) => text.toUpperCase()),
    respelt(keys, (text) => text.toLowerCase()),
    respelt(keys, (text) => text.toLowerCase().replace(/\p{L}/u, (letter) => letter.toUpperCase())),
    respelt(keys, (text) =>
      text.toLowerCase().replace(/(?<!\p{L})\p{L}/gu, (letter) => letter.toUpperCase()),
    ),
  ];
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
      const [digits, [from = '', to = '']] = [value.replace(/\D/g, '').padEnd(6, '0'), wanted.split('-')];
      return digits >= from && digits.slice(0, to.length) <= to;
    }
    const patterns = foldText(wanted).split('\\');
    return foldText(value)
      .split('\\')
      .some((one) =>
        patterns.some(
          (pattern) =>
            matchesWildcard(pattern, one) || (key.endsWith('Number') && Number(pattern) === Number(one)),
        ),
      );
  });

/** DICOM has no "or" between keys, so one search box takes a query for each thing that its text may be. */
export function queriesFor({ text: typed, from, to, modalities, keys }: Wanted): Match[] {
  // A backslash would make a list of values.
  const text = typed.trim().replaceAll('\\', '?');
  const words = text.split(/[\s,]+/).filter(Boolean);
  const orders = words.length === 2 && !text.includes(',') ? [words, words.toReversed()] : [words];
  const byText: Match[] =
    words.length === 0
      ? [{}]
      : [
          ...orders.map((order) => ({ PatientName: `${order.join('*')}*`.replace(/\*+/g, '*') })),
          ...(text.length <= MAX_ID_LENGTH ? [{ PatientID: text }] : []),
          ...(text.length <= MAX_ACCESSION_LENGTH ? [{ AccessionNumber: text }] : []),
        ];
  const byModality: Match[] =
    modalities.length > 0 ? modalities.map((ModalitiesInStudy) => ({ ModalitiesInStudy })) : [{}];
  const byDate: Match = from || to ? { StudyDate: from === to ? from! : `${from ?? ''}-${to ?? ''}` } : {};
  // Where the box and a filter name the same attribute, the filter is applied to the answers.
  const byKeys = spellingsOf(keysAt(keys, 'study'));
  return byKeys.flatMap((more) =>
    byText.flatMap((one) => byModality.map((other) => ({ ...more, ...one, ...other, ...byDate }))),
  );
}

/** A node may ignore a key that it does not support, and answer with everything. Names are left to the node. */
export function fitsQuery(query: Match, match: Match): boolean {
  const modalities = (match.ModalitiesInStudy ?? '').split('\\').filter(Boolean);
  return (
    Boolean(match.StudyInstanceUID) &&
    ['PatientID', 'AccessionNumber'].every(
      (key) => !query[key] || matchesWildcard(foldText(query[key]), foldText(match[key]?.trim() ?? '')),
    ) &&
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
