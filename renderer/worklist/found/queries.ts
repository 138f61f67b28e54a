import type { Match } from '#app/contract/nodes';
import type { Settings } from '#app/contract/settings';
import { foldText, matchesWildcard } from '#app/dicom/matching';

export type DocumentTitle = Settings['nodes']['documentTitles'][number];

export interface Wanted {
  text: string;
  from?: string;
  to?: string;
  modalities: string[];
}

const MAX_ACCESSION_LENGTH = 16;
const MAX_ID_LENGTH = 64;

/** DICOM has no "or" between keys, so one search box takes a query for each thing that its text may be. */
export function queriesFor({ text: typed, from, to, modalities }: Wanted): Match[] {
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
  const byDate: Match = from && to ? { StudyDate: from === to ? from : `${from}-${to}` } : {};
  return byText.flatMap((one) => byModality.map((other) => ({ ...one, ...other, ...byDate })));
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
