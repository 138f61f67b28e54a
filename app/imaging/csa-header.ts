import { viewOf } from '../dicom/byte-source';
import { decodeAscii } from '../dicom/decode-text';

const NAME_BYTES = 64;
/** The name, then VM, VR, a type code, the number of items and a check word. */
const FIELD_BYTES = NAME_BYTES + 20;
const ITEM_BYTES = 16;

/**
 * The numbers of the named fields in a Siemens CSA header of the second kind, which opens with SV10. A header that
 * is damaged gives the fields before the damage.
 */
export function readCsaNumbers(bytes: Uint8Array, wanted: readonly string[]): Map<string, number[]> {
  const fields = new Map<string, number[]>();
  const textAt = (at: number, length: number): string =>
    decodeAscii(bytes.subarray(at, at + Math.min(length, NAME_BYTES))).split('\0')[0]!;
  if (textAt(0, 4) !== 'SV10') return fields;
  const view = viewOf(bytes);
  for (let at = 16; at + FIELD_BYTES <= bytes.length;) {
    const name = textAt(at, NAME_BYTES);
    const values: number[] = [];
    let items = view.getUint32(at + NAME_BYTES + 12, true);
    for (at += FIELD_BYTES; items > 0; items--) {
      const length = at + ITEM_BYTES <= bytes.length ? view.getUint32(at + 4, true) : Infinity;
      if (at + ITEM_BYTES + length > bytes.length) return fields;
      if (length > 0 && wanted.includes(name)) values.push(parseFloat(textAt(at + ITEM_BYTES, length)));
      at += ITEM_BYTES + Math.ceil(length / 4) * 4;
    }
    if (values.length > 0) fields.set(name, values);
  }
  return fields;
}

/** A header of these fields alone, laid out as the scanner does. */
export function writeCsaNumbers(fields: Record<string, readonly number[]>): Uint8Array {
  const CHECK = 77;
  const words = (...values: number[]): number[] =>
    values.flatMap((value) => [0, 8, 16, 24].map((shift) => (value >>> shift) & 0xff));
  const padded = (text: string, length: number): number[] =>
    Array.from({ length }, (_, i) => text.charCodeAt(i) || 0);
  const body = Object.entries(fields).flatMap(([name, values]) => {
    const [vr, type] = values.length === 1 && Number.isInteger(values[0]) ? ['US', 10] : ['FD', 4];
    const items = values.flatMap((value) => {
      const text = vr === 'US' ? String(value) : value.toFixed(8);
      const length = text.length + 1;
      return [...words(length, length, CHECK, length), ...padded(text, Math.ceil(length / 4) * 4)];
    });
    // The scanner fills up with empty items to a multiple of six, and GDCM aborts on any other number.
    const count = Math.ceil(values.length / 6) * 6;
    for (let i = values.length; i < count; i++) items.push(...words(0, 0, CHECK, 0));
    const head = [padded(name, NAME_BYTES), words(values.length), padded(vr, 4), words(type, count, CHECK)];
    return [...head.flat(), ...items];
  });
  return Uint8Array.from([
    ...padded('SV10', 4),
    4,
    3,
    2,
    1,
    ...words(Object.keys(fields).length, CHECK),
    ...body,
  ]);
}
