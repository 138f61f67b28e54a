import type { OrderValues } from '#app/contract/orders/orders';
import type { DataSet } from '#app/dicom/data-set';
import { UNICODE } from '#app/dicom/decode-text';
import { lookUp, standardVr, tagOf, type Keyword } from '#app/dicom/dictionary';
import { CharacterSetError } from '#app/dicom/encode-value';
import type { Encoding } from '#app/dicom/transfer-syntaxes';
import { encodeDataSet, type Attributes, type Value } from '#app/dicom/write-data-set';
import { members, STEP, topKeys } from '#main/features/orders/worklist-keys';
import { isUniversal, valueTest } from '#main/library/key-matching';
import { QueryStatus } from '../../network/query/statuses';
import { Refusal } from '../../network/refusal';

/** The keys that each answer carries. A sequence has those of its item. */
export type Asked = Map<Keyword, Asked | undefined>;

export interface WorklistQuery {
  keys: Record<string, string>;
  asked: Asked;
  partlyIgnored: boolean;
}

/** Sent by habit, and no keys. */
const passedOver: readonly Keyword[] = [
  'SpecificCharacterSet',
  'QueryRetrieveLevel',
  'TimezoneOffsetFromUTC',
];

function everything(sequence: Keyword): Asked | undefined {
  const within = members[sequence];
  return within && new Map(within.map((keyword) => [keyword, everything(keyword)]));
}

/** Throws a Refusal. */
export function readWorklistQuery(identifier: DataSet, negation: boolean): WorklistQuery {
  const keys: Record<string, string> = {};
  let partlyIgnored = false;
  const readItem = (item: DataSet, known: readonly Keyword[], prefix: string): Asked => {
    const asked: Asked = new Map();
    for (const { tag } of item.elements) {
      const keyword = lookUp(tag)?.keyword;
      if ((tag & 0xffff) === 0 || (keyword && passedOver.includes(keyword))) continue;
      // Codes have no version here, and modalities ask for one as a matter of course.
      if (!keyword || !known.includes(keyword)) {
        partlyIgnored ||= keyword !== 'CodingSchemeVersion';
        continue;
      }
      const refuse = (fault: string): Refusal =>
        new Refusal(QueryStatus.InvalidIdentifier, `${keyword} ${fault}.`, tag);
      const within = members[keyword];
      if (within) {
        const [first, second] = item.items(keyword);
        if (second) throw refuse('may hold one item only');
        asked.set(
          keyword,
          first?.elements.length ? readItem(first, within, `${prefix}${keyword}.`) : everything(keyword),
        );
        continue;
      }
      asked.set(keyword, undefined);
      // Older devices write dates with dots and times with colons.
      const vr = standardVr(tag);
      const value = item.string(keyword).replaceAll(vr === 'DA' ? '.' : vr === 'TM' ? ':' : '\0', '');
      // Some send 0 for a number that they only ask for.
      if (isUniversal(value) || ((vr === 'US' || vr === 'DS') && Number(value) === 0)) continue;
      try {
        valueTest(keyword, negation ? value.replace(/^!(?=[^\\]+$)/, '') : value);
      } catch {
        throw refuse('is malformed or too long');
      }
      keys[prefix + keyword] = value;
    }
    return asked;
  };
  const asked = readItem(identifier, [STEP, ...topKeys], '');
  if (asked.size === 0) throw new Refusal(QueryStatus.InvalidIdentifier, 'The query has no worklist key.');
  return { keys, asked, partlyIgnored };
}

function project(asked: Asked, values: OrderValues, prefix: string): Attributes {
  const item: Record<number, Value> = {};
  for (const [keyword, within] of asked) {
    const value = values[prefix + keyword] ?? '';
    if (!within)
      item[tagOf(keyword === 'CodeValue' && value.length > 16 ? 'LongCodeValue' : keyword)] = {
        value,
        copied: true,
      };
    else if (keyword === STEP) item[tagOf(keyword)] = [project(within, values, '')];
    else
      item[tagOf(keyword)] = values[[keyword, members[keyword]![0]].join('.')]
        ? [project(within, values, `${keyword}.`)]
        : [];
  }
  return item;
}

/** In the given character set where that can hold the order, and otherwise in UTF-8. */
export function encodeAnswer(
  asked: Asked,
  values: OrderValues,
  encoding: Encoding,
  characterSet: string,
): Uint8Array {
  const attributes = project(asked, values, '');
  try {
    return encodeDataSet({ ...attributes, SpecificCharacterSet: characterSet }, encoding);
  } catch (error) {
    if (!(error instanceof CharacterSetError)) throw error;
    return encodeDataSet({ ...attributes, SpecificCharacterSet: UNICODE }, encoding);
  }
}
