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
