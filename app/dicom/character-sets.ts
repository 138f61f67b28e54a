import type { DataSet, Element } from './data-set';
import { characterSetTerms, isKnownCharacterSet, isPlainAscii, UNICODE } from './decode-text';
import { isPrivate } from './dictionary';
import { characterSetVrs } from './vr';

/** Those that a person may choose, by their value of SpecificCharacterSet. */
export const characterSetNames = {
  'ISO_IR 100': 'Western European (Latin-1)',
  'ISO_IR 192': 'Unicode (UTF-8)',
  'ISO_IR 101': 'Central European (Latin-2)',
  'ISO_IR 109': 'South European (Latin-3)',
  'ISO_IR 110': 'North European (Latin-4)',
  'ISO_IR 148': 'Turkish (Latin-5)',
  'ISO_IR 203': 'Western European with € and œ (Latin-9)',
  'windows-1250': 'Central European (Windows)',
  'ISO_IR 144': 'Cyrillic',
  'windows-1251': 'Cyrillic (Windows)',
  'ISO_IR 126': 'Greek',
  'ISO_IR 127': 'Arabic',
  'ISO_IR 138': 'Hebrew',
  'ISO_IR 166': 'Thai',
  'ISO_IR 13': 'Japanese (katakana)',
  '\\ISO 2022 IR 87': 'Japanese (kanji)',
  'ISO 2022 IR 13\\ISO 2022 IR 87': 'Japanese (katakana and kanji)',
  '\\ISO 2022 IR 149': 'Korean',
  GB18030: 'Chinese (GB18030)',
  GBK: 'Chinese (GBK)',
} as const;

export const TEXT_IN_DOUBT =
  'Its text has letters outside ASCII, and declares no character set that fits them, so names may be garbled.';

/** The standard's spelling of what a person typed, such as `utf-8`. Empty for ASCII, and for what is not read. */
export function namedCharacterSet(typed: string): string {
  const terms = characterSetTerms(typed);
  if (!isKnownCharacterSet(typed) || !terms.some(Boolean)) return '';
  // A multi-byte extension comes after the default repertoire (PS3.3 C.12.1.1.2).
  return (/IR (87|149|159|58)$/.test(terms[0]!) ? ['', ...terms] : terms).join('\\');
}

/** The standard text elements whose reading depends on the data set's character set. */
function* governedText(dataSet: DataSet): Generator<[DataSet, Element]> {
  for (const element of dataSet.elements) {
    if (isPrivate(element.tag)) continue;
    for (const item of element.items ?? []) if (!item.has('SpecificCharacterSet')) yield* governedText(item);
    if (characterSetVrs.has(element.vr) && !isPlainAscii(dataSet.source.read(element.offset, element.length)))
      yield [dataSet, element];
  }
}

export const hasGovernedText = (dataSet: DataSet): boolean => !governedText(dataSet).next().done;

/** Whether text was decoded from bytes that its character set has no letters for. */
export const isMisread = (text: string): boolean => /[\ufffd\x80-\x9f]/.test(text);

export const readsWhole = (dataSet: DataSet): boolean =>
  [...governedText(dataSet)].every(([owner, { tag }]) => !isMisread(owner.string(tag)));

/** Whether these values, which were read from the data set, may be garbled. */
export function isTextInDoubt(dataSet: DataSet, values: readonly string[]): boolean {
  const foreign = values.filter((value) => /\P{ASCII}/u.test(value));
  if (foreign.length === 0) return false;
  if (foreign.some((value) => value.includes('\ufffd'))) return true;
  const stated = dataSet.declaredCharacterSet || (dataSet.assumedCharacterSet ?? '');
  // The letters may be those of Agfa's copy, which needs no declaration.
  return !namedCharacterSet(stated) && hasGovernedText(dataSet);
}

/**
 * Makes a data set read in a character set that a person has named, if it has any text that a set governs. Text that
 * is declared as UTF-8 and is valid as that is right, since other bytes hardly ever are.
 */
export function readInNamedSet(dataSet: DataSet, characterSet: string): 'changed' | 'unconcerned' | 'unfit' {
  const declared = namedCharacterSet(dataSet.declaredCharacterSet);
  if (!hasGovernedText(dataSet) || declared === characterSet) return 'unconcerned';
  if (declared === UNICODE && readsWhole(dataSet)) return 'unconcerned';
  dataSet.readAs(characterSet);
  if (readsWhole(dataSet)) return 'changed';
  dataSet.readAs(undefined);
  return 'unfit';
}
