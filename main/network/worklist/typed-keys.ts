import type { Keyword } from '#app/dicom/dictionary';
import { loosened } from '#app/dicom/search-words';
import { valueTest } from '../../library/key-matching';

/** Matches a key that the user typed. Unlike C-FIND it ignores case, accents and apostrophes in names and descriptions. */
export function typedTest(keyword: Keyword, value: string): (stored: string) => boolean {
  const test = valueTest(keyword, loosened(value, keyword));
  return (stored) => test(loosened(stored, keyword));
}
