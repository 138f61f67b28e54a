import { concatBytes, viewOf } from './byte-source';
import { nameOf, type Tag } from './dictionary';
import { encodeText } from './encode-text';
import { InvalidValueError } from './errors';
import { binaryFormats, characterSetVrs, freeTextVrs, maxValueLength, textVrs, type Vr } from './vr';

export type Scalars = string | number | readonly (string | number)[];

/** The text is valid, but the data set's character set cannot hold it. */
export class CharacterSetError extends InvalidValueError {}

const patterns: Partial<Record<Vr, RegExp>> = {
  AS: /^\d{3}[DWMY]$/,
  CS: /^[A-Z0-9_ ]+$/,
  DA: /^\d{8}$/,
  DS: /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/,
  DT: /^\d{4}(\d\d){0,5}(\.\d{1,6})?([+-]\d{4})?$/,
  IS: /^[+-]?\d+$/,
  TM: /^(\d\d){1,3}(\.\d{1,6})?$/,
  UI: /^\d[\d.]*$/,
};

const ranges: Partial<Record<Vr, [number, number]>> = {
  OB: [0, 0xff],
  US: [0, 0xffff],
  OW: [0, 0xffff],
  SS: [-0x8000, 0x7fff],
  UL: [0, 0xffffffff],
  SL: [-0x80000000, 0x7fffffff],
};

/** The closest decimal string that fits DS's 16 characters. */
export function formatDecimal(value: number): string {
  let text = String(value);
  for (let digits = 15; text.length > 16; digits--) {
    const rounded = Number(value.toPrecision(digits));
    text = String(rounded).length <= 16 ? String(rounded) : rounded.toExponential();
  }
  return text;
}

export function lengthFault(text: string, vr: Vr): string | undefined {
  const longest = Math.max(...(vr === 'PN' ? text.split('=') : [text]).map((part) => [...part].length));
  return longest > (maxValueLength[vr] ?? Infinity)
    ? `is longer than the ${maxValueLength[vr]} characters of ${vr}`
    : undefined;
}

/** What is wrong with one value of a text VR, or undefined. */
export function textFault(text: string, vr: Vr): string | undefined {
  if (text === '') return undefined;
  return lengthFault(text, vr) ?? (patterns[vr]?.test(text) === false ? `is not a valid ${vr}` : undefined);
}

function encodeNumbers(tag: Tag, vr: Vr, values: number[], littleEndian: boolean): Uint8Array {
  const format = binaryFormats[vr];
  if (!format) throw new InvalidValueError(`${nameOf(tag)} has VR ${vr}, which takes bytes.`);
  const bytes = new Uint8Array(values.length * format.size);
  const view = viewOf(bytes);
  const range = ranges[vr];
  values.forEach((value, i) => {
    if (range && !(Number.isInteger(value) && value >= range[0] && value <= range[1])) {
      throw new InvalidValueError(`${nameOf(tag)} cannot hold ${value} as ${vr}.`);
    }
    format.set(view, i * format.size, value, littleEndian);
  });
  return bytes;
}

export function padToEven(bytes: Uint8Array, vr: Vr): Uint8Array {
  return bytes.length % 2 === 0
    ? bytes
    : concatBytes([bytes, Uint8Array.of(textVrs.has(vr) && vr !== 'UI' ? 0x20 : 0)]);
}

/**
 * Encodes a value and pads it. With `copied`, the value comes from another object and is not validated:
 * a patient's over-long name must be carried over as it is.
 */
export function encodeValue(
  tag: Tag,
  vr: Vr,
  value: Scalars,
  littleEndian: boolean,
  characterSet: string,
  copied = false,
): Uint8Array {
  const values = typeof value === 'object' ? value : value === '' ? [] : [value];
  if (values.length === 0) return new Uint8Array(0);
  if (!textVrs.has(vr)) {
    const numbers = values.flatMap((one) => (typeof one === 'number' ? one : one.split('\\').map(Number)));
    return padToEven(encodeNumbers(tag, vr, numbers, littleEndian), vr);
  }

  const text = values
    .map((one) => (typeof one === 'number' && vr === 'DS' ? formatDecimal(one) : String(one)))
    .join('\\');
  for (const one of copied ? [] : freeTextVrs.has(vr) ? [text] : text.split('\\')) {
    const fault = textFault(one, vr);
    if (fault) throw new InvalidValueError(`The value for ${nameOf(tag)} ${fault}.`);
  }
  const bytes = encodeText(text, characterSetVrs.has(vr) ? characterSet : copied ? 'ISO_IR 192' : '', vr);
  if (bytes) return padToEven(bytes, vr);
  if (characterSetVrs.has(vr))
    throw new CharacterSetError(`The value for ${nameOf(tag)} does not fit the character set.`);
  throw new InvalidValueError(`The value for ${nameOf(tag)} must be ASCII.`);
}
