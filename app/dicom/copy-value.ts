import type { DataSet } from './data-set';
import { tagOf, type Keyword, type Tag } from './dictionary';
import { binaryFormats, textVrs } from './vr';
import type { Attributes, Value } from './write-data-set';

/** An element's value, decoded so that it can be written in any character set and byte order. It is not validated again. */
export function copyValue(source: DataSet, key: Keyword | Tag): Value | undefined {
  const element = source.element(key);
  if (!element || element.fragments) return undefined;
  const { vr, items, littleEndian } = element;
  if (items) return { vr, value: items.map(copyAttributes) };
  if (textVrs.has(vr)) return { vr, value: source.string(key), copied: true };
  return { vr, value: littleEndian || !binaryFormats[vr] ? source.bytes(key)!.slice() : source.numbers(key) };
}

export function copyAttributes(source: DataSet): Attributes {
  const kept = source.elements.filter(
    ({ tag }) => (tag & 0xffff) !== 0 && tag !== tagOf('SpecificCharacterSet'),
  );
  return Object.fromEntries(kept.map(({ tag }) => [tag, copyValue(source, tag)]));
}
