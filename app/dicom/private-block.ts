import type { z } from 'zod';
import type { DataSet } from './data-set';
import type { Attributes } from './write-data-set';

const GROUP = 0x0075_0000;
const CREATOR = 'VIEWBOX 1';
const MAX_JSON_BYTES = 64 * 2 ** 20;

/** Each is a UT element that holds JSON. */
const elements = {
  markups: 0x01,
  supersedes: 0x02,
  workingState: 0x03,
  reformatMarkups: 0x04,
  window: 0x05,
  patientCheck: 0x06,
  author: 0x10,
  person: 0x11,
  convertedFrom: 0x12,
} as const;
export type PrivateField = keyof typeof elements;

/** Written as ASCII, so that the value survives any archive's change of character set or VR. */
const toAsciiJson = (value: unknown): string =>
  JSON.stringify(value).replace(
    /[^\x20-\x7e]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

export function privateBlock(fields: Partial<Record<PrivateField, unknown>>): Attributes {
  const values = Object.entries(fields).map(([field, value]) => [
    GROUP + 0x1000 + elements[field as PrivateField],
    { vr: 'UT', value: toAsciiJson(value) },
  ]);
  return { [GROUP + 0x10]: CREATOR, ...Object.fromEntries(values) } as Attributes;
}

/** Undefined where the field is absent or not what it should be. An object is usable without it. */
export function readPrivate<T>(dataSet: DataSet, field: PrivateField, schema: z.ZodType<T>): T | undefined {
  const creator = dataSet.elements.find(
    ({ tag }) => tag >= GROUP + 0x10 && tag <= GROUP + 0xff && dataSet.string(tag) === CREATOR,
  );
  const element = creator && dataSet.element(GROUP + (creator.tag & 0xff) * 0x100 + elements[field]);
  if (!element || element.length > MAX_JSON_BYTES) return undefined;
  try {
    return schema.safeParse(
      JSON.parse(new TextDecoder().decode(dataSet.bytes(element.tag)!).replace(/\0+$/, '')),
    ).data;
  } catch {
    return undefined;
  }
}
