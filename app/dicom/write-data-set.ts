import { concatBytes } from './byte-source';
import { isKeyword, nameOf, standardVr, tagOf, type Keyword, type Tag } from './dictionary';
import { encodeValue, padToEven, type Scalars } from './encode-value';
import { InvalidValueError } from './errors';
import { ITEM, SEQUENCE_END, UNDEFINED_LENGTH } from './parse-data-set';
import type { Encoding } from './transfer-syntaxes';
import { longVrs, type Vr } from './vr';

/** Bytes are written as they are, so they must already be in the data set's byte order. */
export type PlainValue = Scalars | Uint8Array | readonly Attributes[];

export type Value =
  | PlainValue
  /** For private attributes and those with a choice of VR. `copied` values are not validated. */
  | { vr?: Vr; value: PlainValue; copied?: boolean }
  /** Encapsulated pixel data, after an empty offset table unless one is given. */
  | { fragments: readonly Uint8Array[]; offsets?: readonly number[] };

/** Attributes by keyword, or by tag where there is none. Undefined values are left out. */
export type Attributes = { readonly [K in Keyword]?: Value | undefined } & {
  readonly [tag: Tag]: Value | undefined;
};

/** A DataView would move each of these small arrays off the JavaScript heap, which costs more than all else here. */
function put(bytes: Uint8Array, offset: number, size: number, value: number, littleEndian: boolean): void {
  for (let i = 0; i < size; i++) bytes[offset + (littleEndian ? i : size - 1 - i)] = value >>> (8 * i);
}

export function encodeMarker(tag: Tag, length: number, littleEndian: boolean): Uint8Array {
  const bytes = new Uint8Array(8);
  put(bytes, 0, 2, tag >>> 16, littleEndian);
  put(bytes, 2, 2, tag, littleEndian);
  put(bytes, 4, 4, length, littleEndian);
  return bytes;
}

export function encodeHeader(
  tag: Tag,
  vr: Vr,
  length: number,
  { explicitVr, littleEndian }: Encoding,
): Uint8Array {
  if (!explicitVr) return encodeMarker(tag, length, littleEndian);
  // PS3.5 6.2.2: a value too long for a 16-bit length is written as UN.
  const written = length > 0xffff && !longVrs.has(vr) ? 'UN' : vr;
  const long = longVrs.has(written);
  const bytes = new Uint8Array(long ? 12 : 8);
  bytes.set(encodeMarker(tag, 0, littleEndian));
  bytes.set([written.charCodeAt(0), written.charCodeAt(1)], 4);
  if (long) put(bytes, 8, 4, length, littleEndian);
  else put(bytes, 6, 2, length, littleEndian);
  return bytes;
}

export function encodeItem(content: Uint8Array, littleEndian: boolean): Uint8Array {
  return concatBytes([encodeMarker(ITEM, content.length, littleEndian), content]);
}

function chooseVr(tag: Tag, value: PlainValue): Vr {
  const vr = standardVr(tag);
  return vr !== 'XS' ? vr : [value].flat().some((one) => Number(one) < 0) ? 'SS' : 'US';
}

export function encodeElement(tag: Tag, given: Value, encoding: Encoding, characterSet: string): Uint8Array {
  const { littleEndian } = encoding;
  if (typeof given === 'object' && 'fragments' in given) {
    const table = encodeValue(tag, 'UL', given.offsets ?? [], littleEndian, '');
    return concatBytes([
      encodeHeader(tag, 'OB', UNDEFINED_LENGTH, encoding),
      ...[table, ...given.fragments].map((fragment) => encodeItem(padToEven(fragment, 'OB'), littleEndian)),
      encodeMarker(SEQUENCE_END, 0, littleEndian),
    ]);
  }

  const spec: { vr?: Vr; value: PlainValue; copied?: boolean } =
    typeof given === 'object' && 'value' in given ? given : { value: given };
  const { value, vr = chooseVr(tag, value), copied } = spec;
  let bytes: Uint8Array;
  if (value instanceof Uint8Array) {
    bytes = padToEven(value, vr);
  } else if (vr === 'SQ') {
    if (!Array.isArray(value))
      throw new InvalidValueError(`${nameOf(tag)} is a sequence, and takes a list of items.`);
    const items = value as Attributes[];
    bytes = concatBytes(
      items.map((item) => encodeItem(encodeDataSet(item, encoding, characterSet), littleEndian)),
    );
  } else {
    bytes = encodeValue(tag, vr, value as Scalars, littleEndian, characterSet, copied);
  }
  return concatBytes([encodeHeader(tag, vr, bytes.length, encoding), bytes]);
}

/** The attributes that have a value, in tag order. */
function sortedAttributes(attributes: Attributes): [Tag, Value][] {
  const found: [Tag, Value][] = [];
  for (const [key, value] of Object.entries(attributes) as [string, Value | undefined][]) {
    if (!isKeyword(key) && !/^\d+$/.test(key)) throw new InvalidValueError(`${key} is not a DICOM keyword.`);
    if (value !== undefined) found.push([isKeyword(key) ? tagOf(key) : Number(key), value]);
  }
  return found.sort((a, b) => a[0] - b[0]);
}

/** Text is written in the attributes' SpecificCharacterSet, else in the inherited one, and must fit it. */
export function encodeDataSet(
  attributes: Attributes,
  encoding: Encoding,
  inheritedCharacterSet = '',
): Uint8Array<ArrayBuffer> {
  const own = attributes.SpecificCharacterSet as Scalars | undefined;
  const characterSet = own === undefined ? inheritedCharacterSet : [own].flat().join('\\');
  return concatBytes(
    sortedAttributes(attributes).map(([tag, value]) => encodeElement(tag, value, encoding, characterSet)),
  );
}
