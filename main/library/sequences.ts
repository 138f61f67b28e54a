import type { DataSet } from '#app/dicom/data-set';
import type { Keyword } from '#app/dicom/dictionary';

/** What the index keeps of one item of a sequence. */
export type Item = { [K in Keyword]?: string | Item[] };

const code = ['CodeValue', 'CodingSchemeDesignator', 'CodingSchemeVersion', 'CodeMeaning'] as const;

/** The attributes that the index keeps of each sequence's items. */
const members: { [K in Keyword]?: readonly Keyword[] } = {
  RequestAttributesSequence: ['RequestedProcedureID', 'ScheduledProcedureStepID'],
  ConceptNameCodeSequence: code,
  ReferencedRequestSequence: [
    'StudyInstanceUID',
    'AccessionNumber',
    'RequestedProcedureID',
    'RequestedProcedureCodeSequence',
  ],
  RequestedProcedureCodeSequence: code,
};

/** The file keeps them all. */
const MAX_INDEXED_ITEMS = 64;

export const isIndexedSequence = (keyword: Keyword): boolean => keyword in members;

/** The keyword itself, or for a sequence each `A.B` that is kept of it. */
export function keysOf(keyword: Keyword): string[] {
  return members[keyword]?.flatMap(keysOf).map((key) => `${keyword}.${key}`) ?? [keyword];
}

type ReadValue = (dataSet: DataSet, keyword: Keyword) => string;

function itemsOf(dataSet: DataSet, sequence: Keyword, read: ReadValue): Item[] {
  const entry = (item: DataSet, keyword: Keyword): [Keyword, string | Item[]] => [
    keyword,
    isIndexedSequence(keyword) ? itemsOf(item, keyword, read) : read(item, keyword),
  ];
  return dataSet
    .items(sequence)
    .slice(0, MAX_INDEXED_ITEMS)
    .map((item) => Object.fromEntries(members[sequence]!.map((keyword) => entry(item, keyword))));
}

/** A sequence as the text of its column. */
export function packItems(dataSet: DataSet, sequence: Keyword, read: ReadValue): string {
  const items = itemsOf(dataSet, sequence, read);
  return items.length > 0 ? JSON.stringify(items) : '';
}

export const unpackItems = (column: string): Item[] => (column ? (JSON.parse(column) as Item[]) : []);

/** Every item's value for a key such as `B` or `B.C`. */
export function valuesIn(items: readonly Item[], key: string): string[] {
  const [head, ...rest] = key.split('.');
  return items.flatMap((item) => {
    const value = item[head as Keyword] ?? '';
    return typeof value === 'string' ? value : valuesIn(value, rest.join('.'));
  });
}
