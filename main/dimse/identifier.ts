import { RequestError } from '#app/base/errors';
import { memorySource } from '#app/dicom/byte-source';
import type { DataSet } from '#app/dicom/data-set';
import { DEFAULT_CHARACTER_SET, UNICODE } from '#app/dicom/decode-text';
import { isKeyword, standardVr, tagOf, type Keyword } from '#app/dicom/dictionary';
import { CharacterSetError } from '#app/dicom/encode-value';
import { DamagedDicomError, InvalidValueError } from '#app/dicom/errors';
import { MAX_NESTING, parseDataSet } from '#app/dicom/parse-data-set';
import { findTransferSyntax, type Encoding } from '#app/dicom/transfer-syntaxes';
import { encodeDataSet, type Attributes, type Value } from '#app/dicom/write-data-set';

/** Room for a commitment request of about 250,000 objects. */
export const MAX_DATA_SET_LENGTH = 32 * 2 ** 20;

export interface TextOptions {
  characterSet?: string;
  /** Whether even text in plain ASCII carries SpecificCharacterSet. */
  declare?: boolean;
}

/** The keywords of a key such as `A.B`, outermost first. */
export function pathOf(key: string): Keyword[] {
  const names = key.split('.');
  if (names.length > MAX_NESTING)
    throw new RequestError('usage', `A key may name ${MAX_NESTING} nested attributes at most.`);
  return names.map((name, i) => {
    if (!isKeyword(name)) throw new RequestError('usage', `"${name}" is not a DICOM keyword.`);
    if (i < names.length - 1 && standardVr(tagOf(name)) !== 'SQ')
      throw new RequestError('usage', `${name} is not a sequence, so "${key}" names nothing.`);
    return name;
  });
}

/** Of a context that was negotiated with the uncompressed syntaxes. */
export function encodingOf(transferSyntaxUid: string): Encoding {
  const syntax = findTransferSyntax(transferSyntaxUid);
  if (!syntax || syntax.deflated) throw new Error(`A message cannot be in syntax ${transferSyntaxUid}.`);
  return syntax;
}

type Item = Partial<Record<Keyword, Value>>;

function toAttributes(keys: Record<string, string>): Attributes {
  const top: Item = {};
  for (const [key, value] of Object.entries(keys)) {
    const path = pathOf(key);
    const last = path.pop()!;
    let item = top;
    for (const sequence of path) item = ((item[sequence] ??= []) as Item[])[0] ??= {};
    // Ranges and wildcards are not valid values of their VRs, so nothing is validated.
    if (standardVr(tagOf(last)) !== 'SQ') item[last] = { value, copied: true };
    else if (value === '') item[last] ??= [];
    else
      throw new RequestError('usage', `${last} is a sequence. Name an attribute in it, as ${key}.Keyword.`);
  }
  return top;
}

/** `A.B` is B within sequence A, and an empty value only asks for it. Text that does not fit the set goes in UTF-8. */
export function encodeIdentifier(
  { SpecificCharacterSet: asked, ...keys }: Record<string, string>,
  transferSyntaxUid: string,
  { characterSet = DEFAULT_CHARACTER_SET, declare = false }: TextOptions = {},
): Uint8Array {
  const attributes = toAttributes(keys);
  const encode = (SpecificCharacterSet: string | undefined): Uint8Array =>
    encodeDataSet({ ...attributes, SpecificCharacterSet }, encodingOf(transferSyntaxUid));
  const declared = declare || asked !== undefined || /[\u0080-\uffff]/.test(Object.values(keys).join());
  try {
    return encode(declared ? asked || characterSet : undefined);
  } catch (error) {
    if (error instanceof CharacterSetError) return encode(UNICODE);
    throw error instanceof InvalidValueError ? new RequestError('usage', error.message) : error;
  }
}

/** A message's data set, which is empty if it has none. Throws a DamagedDicomError for one that is malformed or too long. */
export async function readDataSet(
  data: Uint8Array | AsyncIterable<Uint8Array> | undefined,
  transferSyntaxUid: string,
  undeclaredCharacterSet: string = DEFAULT_CHARACTER_SET,
): Promise<DataSet> {
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const part of data instanceof Uint8Array ? [data] : (data ?? [])) {
    if ((length += part.length) > MAX_DATA_SET_LENGTH)
      throw new DamagedDicomError(`The data set is longer than ${MAX_DATA_SET_LENGTH / 2 ** 20} MiB.`);
    parts.push(part);
  }
  const source = memorySource(parts.length === 1 ? parts[0]! : Buffer.concat(parts));
  return parseDataSet(source, encodingOf(transferSyntaxUid), { undeclaredCharacterSet });
}

/** The value of each key, empty where it is absent. The values of several items are joined by backslashes. */
export function flatten(dataSet: DataSet, keys: Iterable<string>): Record<string, string> {
  const values: Record<string, string> = {};
  for (const key of keys) {
    const path = pathOf(key);
    const last = path.pop()!;
    const items = path.reduce((holders, name) => holders.flatMap((one) => one.items(name)), [dataSet]);
    const found = items.map((item) => item.string(last));
    values[key] = found.some(Boolean) ? found.join('\\') : '';
  }
  return values;
}
