import type { Keyword } from '#app/dicom/dictionary';
import { valueTest } from '../library/key-matching';

/** Matches a key that the user typed. Unlike C-FIND it ignores case in descriptions, which many systems put in capitals. */
export function typedTest(keyword: Keyword, value: string): (stored: string) => boolean {
  if (!keyword.endsWith('Description')) return valueTest(keyword, value);
  const test = valueTest(keyword, value.toLowerCase());
  return (stored) => test(stored.toLowerCase());
}
