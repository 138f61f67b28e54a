import { z } from 'zod';
import type { Change } from './change-records';
import { hasGovernedText, isMisread, namedCharacterSet, readInNamedSet, readsWhole } from './character-sets';
import type { DataSet } from './data-set';
import { decodeText } from './decode-text';
import { lookUp } from './dictionary';
import { IMPLEMENTATION_CLASS_UID } from './identity';
import { readPrivate } from './private-block';
import { characterSetVrs } from './vr';

/** The character set that a person has chosen for some objects' text. */
export interface NamedSet {
  characterSet: string;
  /** Whether it also replaces a declared set. It does when all of the objects declare one. */
  overrides: boolean;
}

const Conversion = z.object({ characterSet: z.string(), isDeclared: z.boolean() });
const recordsOf = (dataSet: DataSet): readonly DataSet[] => dataSet.items('OriginalAttributesSequence');
const conversionIn = (record: DataSet): z.infer<typeof Conversion> | undefined =>
  readPrivate(record, 'convertedFrom', Conversion);

/** Whether the object has text outside ASCII, and came with no declaration that fits it. */
export function cameUndeclared(dataSet: DataSet): boolean {
  if (!hasGovernedText(dataSet)) return false;
  for (const record of recordsOf(dataSet)) {
    const former = record.item('ModifiedAttributesSequence');
    if (former?.element('SpecificCharacterSet'))
      return !namedCharacterSet(former.string('SpecificCharacterSet'));
    const conversion = conversionIn(record);
    if (conversion) return !conversion.isDeclared;
  }
  return !namedCharacterSet(dataSet.declaredCharacterSet) || !readsWhole(dataSet);
}

/** For an object that a correction moved to UTF-8: the values that it only carried, read anew from their first bytes. */
function reconverted(dataSet: DataSet, named: string): Change['values'] | 'unfit' | undefined {
  const records = recordsOf(dataSet);
  const at = records.findIndex(conversionIn);
  if (at < 0) return undefined;
  const { characterSet } = conversionIn(records[at]!)!;
  const edited = records.slice(at).flatMap((record) => record.item('ModifiedAttributesSequence') ?? []);
  const bytesOf = new Map(
    Array.from({ length: 256 }, (_, byte) => [decodeText(Uint8Array.of(byte), characterSet, 'LO'), byte]),
  );
  const values: Change['values'] = {};
  for (const { tag, vr } of dataSet.elements) {
    const keyword = characterSetVrs.has(vr) && lookUp(tag)?.keyword;
    if (!keyword || edited.some((former) => former.element(tag))) continue;
    const text = dataSet.string(tag);
    const bytes = [...text].map((letter) => bytesOf.get(letter));
    const value = bytes.includes(undefined)
      ? text
      : decodeText(Uint8Array.from(bytes as number[]), named, vr);
    if (isMisread(value)) return 'unfit';
    if (value !== text) values[keyword] = value;
  }
  return values;
}

/**
 * The values that make an object right in a named set. Where it need only declare the set, its text keeps its bytes,
 * and `dataSet` reads in that set from then on. What Viewbox made declares the set that it is in.
 */
export function valuesInNamedSet(
  dataSet: DataSet,
  { characterSet, overrides }: NamedSet,
): Change['values'] | 'unconcerned' | 'unfit' {
  const isOurs = dataSet.string('InstanceCreatorUID') === IMPLEMENTATION_CLASS_UID;
  if (isOurs || !(overrides || cameUndeclared(dataSet))) return 'unconcerned';
  const values = reconverted(dataSet, characterSet);
  if (values) return values === 'unfit' || Object.keys(values).length > 0 ? values : 'unconcerned';
  const outcome = readInNamedSet(dataSet, characterSet);
  return outcome === 'changed' ? { SpecificCharacterSet: characterSet } : outcome;
}
