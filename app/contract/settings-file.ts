import { z } from 'zod';
import { jsonOfFile, textOfFile } from '../base/text-file';
import type { Settings } from './settings';

const FORMAT = 1;
const MAX_BYTES = 40_000_000;

const File = z.object({ viewboxSettings: z.int(), values: z.record(z.string(), z.unknown()) });

export const CHANGED_MEANWHILE = 'Someone else has changed or removed it meanwhile. Look at it again first.';

/** For values that the engine gave out, whose keys are always in one order. */
export const isSameValue = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** By `SettingKey`. */
export function flatten(settings: Settings): Map<string, unknown> {
  return new Map(
    Object.entries(settings).flatMap(([section, values]) =>
      Object.entries(values).map(([name, value]) => [`${section}.${name}`, value] as const),
    ),
  );
}

export const settingsFileOf = (settings: Settings): string =>
  `${JSON.stringify({ viewboxSettings: FORMAT, values: Object.fromEntries(flatten(settings)) }, null, 2)}\n`;

/** The values of an exported file that differ from those in use. The engine checks them when they are set. */
export function changesIn(bytes: Uint8Array, settings: Settings): Record<string, unknown> {
  // A JSON syntax error would not help someone who chose the wrong file.
  if (bytes.length > MAX_BYTES || !textOfFile(bytes).includes('viewboxSettings'))
    throw new Error('It is not a file of Viewbox settings.');
  const file = File.safeParse(jsonOfFile(bytes)).data;
  if (!file) throw new Error('In it, "viewboxSettings" must be a number, and "values" an object.');
  if (file.viewboxSettings > FORMAT) throw new Error('The file comes from a newer Viewbox.');
  const current = flatten(settings);
  return Object.fromEntries(
    Object.entries(file.values).filter(([key, value]) => !isSameValue(value, current.get(key))),
  );
}
