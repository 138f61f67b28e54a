import { tagOf, type Keyword } from '#app/dicom/dictionary';

/** A data set in the JSON model of PS3.18 annex F. It comes from a peer, so nothing about its shape is assumed. */
export type JsonDataSet = Record<string, unknown>;

export const isJsonDataSet = (value: unknown): value is JsonDataSet =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const hexOf = (keyword: Keyword): string => tagOf(keyword).toString(16).toUpperCase().padStart(8, '0');

function valuesOf(dataSet: JsonDataSet, keyword: Keyword): unknown[] {
  const attribute = dataSet[hexOf(keyword)] ?? dataSet[hexOf(keyword).toLowerCase()];
  return isJsonDataSet(attribute) ? [attribute.Value ?? []].flat() : [];
}

export const itemsOf = (dataSet: JsonDataSet, keyword: Keyword): JsonDataSet[] =>
  valuesOf(dataSet, keyword).filter(isJsonDataSet);

const scalar = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'number' ? String(value).replaceAll('\0', '').trim() : '';

/** All values in DICOM's own form, joined by backslashes. */
export function textOf(dataSet: JsonDataSet, keyword: Keyword): string {
  const texts = valuesOf(dataSet, keyword).map((value) => {
    if (!isJsonDataSet(value)) return scalar(value);
    const groups = [value.Alphabetic, value.Ideographic, value.Phonetic].map(scalar);
    return groups.slice(0, groups.findLastIndex(Boolean) + 1).join('=');
  });
  return texts.some(Boolean) ? texts.join('\\') : '';
}

/** The value at the end of a path of sequences. Those of several items are joined by backslashes. */
export function textAt(dataSet: JsonDataSet, path: readonly Keyword[]): string {
  const items = path
    .slice(0, -1)
    .reduce((holders, name) => holders.flatMap((one) => itemsOf(one, name)), [dataSet]);
  const found = items.map((item) => textOf(item, path.at(-1)!));
  return found.some(Boolean) ? found.join('\\') : '';
}
