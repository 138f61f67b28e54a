import { UNICODE } from '#app/dicom/decode-text';
import { standardVr, tagOf, type Keyword } from '#app/dicom/dictionary';
import { InvalidValueError } from '#app/dicom/errors';
import type { Encoding } from '#app/dicom/transfer-syntaxes';
import { encodeDataSet, type Attributes, type Value } from '#app/dicom/write-data-set';
import { headsOf, itemTest, keysWithin } from '#main/library/key-matching';
import { isIndexedSequence, unpackItems, type Item } from '#main/library/sequences';
import { levelNames } from './models';
import type { Query } from './read-query';

/** Values go out as they were stored, valid or not, unless their VR cannot carry them. */
function valueWriter(keyword: Keyword): (stored: Item[Keyword]) => Value {
  const binary = standardVr(tagOf(keyword)) === 'US';
  const fits = (text: string): boolean => !binary || (/^\d+$/.test(text) && Number(text) <= 0xffff);
  return (stored) => ({ value: typeof stored === 'string' && fits(stored) ? stored : '', copied: true });
}

/** Gives the asked keys of a row or item. Of a sequence, only the items that match are given. */
function projection(keys: Record<string, string>): (item: Item) => Attributes {
  const writers = headsOf(Object.keys(keys)).map((keyword): [Keyword, (stored: Item[Keyword]) => Value] => {
    if (!isIndexedSequence(keyword)) return [keyword, valueWriter(keyword)];
    const within = keysWithin(keys, keyword);
    const [matches, project] = [itemTest(within), projection(within)];
    return [
      keyword,
      (stored = []) =>
        (typeof stored === 'string' ? unpackItems(stored) : stored).filter(matches).map(project),
    ];
  });
  return (item) => Object.fromEntries(writers.map(([keyword, write]) => [keyword, write(item[keyword])]));
}

export interface AnswerOptions {
  encoding: Encoding;
  characterSet: string;
  retrieveAeTitle: string;
}

/** Turns rows of the index into the identifiers that answer a query. */
export function answerEncoder(
  { level, keys, returned }: Query,
  { encoding, characterSet, retrieveAeTitle }: AnswerOptions,
): (row: Item) => Uint8Array {
  const project = projection(Object.fromEntries(returned.map((key) => [key, keys[key] ?? ''])));
  const fixed: Attributes = {
    QueryRetrieveLevel: levelNames[level],
    RetrieveAETitle: { value: retrieveAeTitle, copied: true },
    InstanceAvailability: returned.includes('InstanceAvailability') ? 'ONLINE' : undefined,
  };
  return (row) => {
    const attributes = Object.assign(project(row), fixed);
    try {
      return encodeDataSet({ ...attributes, SpecificCharacterSet: characterSet }, encoding);
    } catch (error) {
      if (!(error instanceof InvalidValueError)) throw error;
      return encodeDataSet({ ...attributes, SpecificCharacterSet: UNICODE }, encoding);
    }
  };
}
