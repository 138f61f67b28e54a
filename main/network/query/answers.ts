import { UNICODE } from '#app/dicom/decode-text';
import { standardVr, tagOf, type Keyword } from '#app/dicom/dictionary';
import { CharacterSetError } from '#app/dicom/encode-value';
import type { Encoding } from '#app/dicom/transfer-syntaxes';
import { textVrs, type Vr } from '#app/dicom/vr';
import { encodeElement, encodeHeader, type Attributes, type Value } from '#app/dicom/write-data-set';
import { headsOf, itemTest, keysWithin } from '#main/library/key-matching';
import { isIndexedSequence, unpackItems, type Item } from '#main/library/sequences';
import { levelNames } from './models';
import { alwaysReturned, type Query } from './read-query';

/** Values go out as they were stored, valid or not, unless their VR cannot carry them. */
function valueWriter(keyword: Keyword): (stored: Item[Keyword]) => Value {
  const binary = standardVr(tagOf(keyword)) === 'US';
  const fits = (text: string): boolean => !binary || (/^\d+$/.test(text) && Number(text) <= 0xffff);
  return (stored) => ({ value: typeof stored === 'string' && fits(stored) ? stored : '', copied: true });
}

type Keys = Record<string, string>;

/** Of a sequence, only the items that match are given, and of them only the asked keys. */
function writerFor(keyword: Keyword, keys: Keys): (stored: Item[Keyword]) => Value {
  if (!isIndexedSequence(keyword)) return valueWriter(keyword);
  const within = keysWithin(keys, keyword);
  const matches = itemTest(within);
  const writers = headsOf(Object.keys(within)).map((member) => [member, writerFor(member, within)] as const);
  const project = (item: Item): Attributes =>
    Object.fromEntries(writers.map(([member, write]) => [member, write(item[member])]));
  return (stored = []) =>
    (typeof stored === 'string' ? unpackItems(stored) : stored).filter(matches).map(project);
}

/** Bytes are put together as Latin-1 text, which is several times faster than as many small arrays. */
const asText = (bytes: Uint8Array): string => Buffer.from(bytes).toString('latin1');
const PLAIN = /^[ -~]*$/;

function elementEncoder(
  keyword: Keyword,
  keys: Keys,
  encoding: Encoding,
): (stored: Item[Keyword], characterSet: string) => string {
  const tag = tagOf(keyword);
  const vr = standardVr(tag) as Vr;
  const write = writerFor(keyword, keys);
  const headers: string[] = [];
  return (stored, characterSet) => {
    if (typeof stored !== 'string' || !textVrs.has(vr) || !PLAIN.test(stored))
      return asText(encodeElement(tag, write(stored), encoding, characterSet));
    const value = stored.length % 2 === 0 ? stored : stored + (vr === 'UI' ? '\0' : ' ');
    return (headers[value.length] ??= asText(encodeHeader(tag, vr, value.length, encoding))) + value;
  };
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
  const asked = Object.fromEntries(returned.map((key) => [key, keys[key] ?? '']));
  const fixed: Item = {
    QueryRetrieveLevel: levelNames[level],
    RetrieveAETitle: retrieveAeTitle,
  };
  const usual: Item = { InstanceAvailability: 'ONLINE' };
  const elements = headsOf([...alwaysReturned, ...returned])
    .sort((a, b) => tagOf(a) - tagOf(b))
    .map((keyword) => ({ keyword, encode: elementEncoder(keyword, asked, encoding) }));
  const encodeIn = (row: Item, set: string): Uint8Array => {
    let text = '';
    for (const { keyword, encode } of elements)
      text += encode(
        keyword === 'SpecificCharacterSet' ? set : (fixed[keyword] ?? row[keyword] ?? usual[keyword]),
        set,
      );
    return Buffer.from(text, 'latin1');
  };
  return (row) => {
    try {
      return encodeIn(row, characterSet);
    } catch (error) {
      if (!(error instanceof CharacterSetError)) throw error;
      return encodeIn(row, UNICODE);
    }
  };
}
