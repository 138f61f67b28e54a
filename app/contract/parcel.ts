// A message with its bytes left as they are: the length of its text as four bytes of little endian, that text as
// devalue writes it, and then the bytes.
import { parse, stringify } from 'devalue';
import { viewOf } from '../dicom/byte-source';

export function wrapParcel(message: unknown): Uint8Array[] {
  const parts: Uint8Array[] = [];
  let length = 0;
  const Bytes = (value: unknown): number[] | false =>
    value instanceof Uint8Array && !!parts.push(value) && [length, (length += value.length)];
  const text = new TextEncoder().encode(stringify(message, { Bytes }));
  const prefix = new Uint8Array(4);
  viewOf(prefix).setUint32(0, text.length, true);
  return [prefix, text, ...parts];
}

export function openParcel(parcel: Uint8Array): unknown {
  const start = 4 + viewOf(parcel).getUint32(0, true);
  let next = 0;
  // Each is a copy, so that it owns its buffer, and no two may overlap, so that copies take no more than the parcel.
  const Bytes = ([from, to]: [number, number]): Uint8Array => {
    if (!(from >= next && to >= from && start + to <= parcel.length))
      throw new Error('The message is damaged.');
    next = to;
    return new Uint8Array(parcel.subarray(start + from, start + to));
  };
  return parse(new TextDecoder().decode(parcel.subarray(4, start)), { Bytes });
}
