import { DataSet, MAX_TEXT_BYTES, type Element } from './data-set';
import { groupOf, isPrivate, isPrivateCreator, tagOf, type Tag } from './dictionary';
import { normalizeDate } from './format';
import { nameGroups } from './matching';
import { binaryFormats, textVrs, type Vr } from './vr';

/** An element with the data set that can read it. */
export interface Attribute {
  dataSet: DataSet;
  element: Element;
  /** For a private element, its block's creator. */
  creator: string;
}

const CHUNK = 2 ** 20;
const MOST_PADDING = 64;
const CHARACTER_SET = tagOf('SpecificCharacterSet');
/** A decimal string that has been through a 32-bit float is still the same number. */
const RELATIVE_ERROR = 1e-6;
/** Direction cosines of zero are often written as 1e-16. */
const ABSOLUTE_ERROR = 1e-15;

/**
 * What a data set says, by a key that survives another encoding. A private element goes by its creator, since its
 * block may be renumbered (PS3.5 7.8.1). Group lengths and the character set say only how the rest is written.
 */
export function attributesOf(dataSet: DataSet): Map<Tag | string, Attribute> {
  const attributes = new Map<Tag | string, Attribute>();
  for (const element of dataSet.elements) {
    const { tag } = element;
    if ((tag & 0xffff) === 0 || tag === CHARACTER_SET || isPrivateCreator(tag)) continue;
    const block = groupOf(tag) * 0x10000 + ((tag & 0xffff) >> 8);
    const creator = isPrivate(tag) && isPrivateCreator(block) ? dataSet.string(block) : '';
    const key = creator ? `${groupOf(tag)} ${tag & 0xff} ${creator}` : tag;
    // A creator that has two blocks in one group is against the standard, but neither may be overlooked.
    attributes.set(attributes.has(key) ? `${key} ${tag}` : key, { dataSet, element, creator });
  }
  return attributes;
}

export function attributeOf(dataSet: DataSet, tag: Tag): Attribute | undefined {
  const element = dataSet.element(tag);
  return element && { dataSet, element, creator: '' };
}

export function isEmpty(attribute: Attribute | undefined): boolean {
  if (!attribute) return true;
  const { dataSet, element } = attribute;
  if (element.items) return element.items.length === 0;
  if (element.length === 0) return true;
  if (!textVrs.has(element.vr) || element.length > MOST_PADDING) return false;
  return dataSet.source.read(element.offset, element.length).every((byte) => byte === 0x20 || byte === 0);
}

/** Part of a value, in little-endian order. */
function bytesAt({ dataSet, element }: Attribute, from: number, length: number): Uint8Array {
  const bytes = Uint8Array.from(dataSet.source.read(element.offset + from, length));
  const size = element.vr === 'AT' ? 2 : (binaryFormats[element.vr]?.size ?? 1);
  if (!element.littleEndian && size > 1)
    for (let at = 0; at < length; at += size) bytes.subarray(at, at + size).reverse();
  return bytes;
}

function sameBytes(a: Attribute, b: Attribute): boolean {
  const [short, long] = a.element.length <= b.element.length ? [a, b] : [b, a];
  const { length } = short.element;
  const isPadded = length % 2 === 1 && long.element.length === length + 1;
  if (long.element.length !== length && !(isPadded && [0, 0x20].includes(bytesAt(long, length, 1)[0]!)))
    return false;
  for (let from = 0; from < length; from += CHUNK) {
    const size = Math.min(CHUNK, length - from);
    const theirs = bytesAt(b, from, size);
    if (!bytesAt(a, from, size).every((byte, i) => byte === theirs[i])) return false;
  }
  return true;
}

/** Its values as text. An implicit syntax has lost a private element's VR, which the other copy may know. */
function textOf({ dataSet, element }: Attribute, vr: Vr): string[] {
  const reader = new DataSet(dataSet.source, dataSet.encoding, dataSet);
  reader.add({ ...element, vr });
  return reader.strings(element.tag);
}

function sameText(a: string, b: string, vr: Vr): boolean {
  if (a === b) return true;
  if (a === '' || b === '') return false;
  if (vr === 'DS' || vr === 'IS') {
    const [x, y] = [Number(a), Number(b)];
    const error = vr === 'IS' ? 0 : Math.max(ABSOLUTE_ERROR, RELATIVE_ERROR * Math.abs(x));
    return Math.abs(x - y) <= error;
  }
  const plain = (text: string): string => {
    if (vr === 'PN') return nameGroups(text).join('=').replace(/=+$/, '');
    if (vr === 'DA') return normalizeDate(text) || text;
    if (vr !== 'TM' && vr !== 'DT') return text;
    const [whole = '', fraction = ''] = text.replaceAll(':', '').split('.');
    return `${whole.padEnd(6, '0')}.${fraction.padEnd(6, '0')}`;
  };
  return plain(a) === plain(b);
}

function sameItem(a: DataSet, b: DataSet): boolean {
  const [ours, theirs] = [attributesOf(a), attributesOf(b)];
  return [...new Set([...ours.keys(), ...theirs.keys()])].every((key) =>
    sameValue(ours.get(key), theirs.get(key)),
  );
}

/** Whether two elements say the same, at any depth, however they are encoded or padded. Empty is as absent. */
export function sameValue(a: Attribute | undefined, b: Attribute | undefined): boolean {
  if (isEmpty(a) || isEmpty(b)) return isEmpty(a) && isEmpty(b);
  const [x, y] = [a!.element, b!.element];
  if (x.items || y.items)
    return x.items?.length === y.items?.length && x.items!.every((item, i) => sameItem(item, y.items![i]!));
  const vr = x.vr === 'UN' ? y.vr : x.vr;
  const isText = textVrs.has(vr) && (textVrs.has(y.vr) || y.vr === 'UN');
  if (!isText || Math.max(x.length, y.length) > MAX_TEXT_BYTES) return sameBytes(a!, b!);
  const [ours, theirs] = [textOf(a!, vr), textOf(b!, vr)];
  // Bytes that cannot be decoded all read alike.
  if (ours.some((text) => text.includes('\ufffd'))) return sameBytes(a!, b!);
  return ours.length === theirs.length && ours.every((text, i) => sameText(text, theirs[i]!, vr));
}
