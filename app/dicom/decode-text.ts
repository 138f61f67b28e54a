// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- the package ships no types
/// <reference path="./dicom-character-set.d.ts" />
import { characterSets, convertBytes } from 'dicom-character-set';
import type { Vr } from './vr';

export const DEFAULT_CHARACTER_SET = 'ISO_IR 100';
export const UNICODE = 'ISO_IR 192';

const ESCAPE = 0x1b;

// The library lacks Latin-9 (PS3.3 tables C.12-2 and C.12-3), and takes its sets from this table.
const [ascii] = characterSets['ISO 2022 IR 100']!.elements!;
characterSets['ISO_IR 203'] = { encoding: 'iso-8859-15' };
characterSets['ISO 2022 IR 203'] = {
  extension: true,
  elements: [
    ascii!,
    {
      codeElement: 'G1',
      escapeSequence: [ESCAPE, 0x2d, 0x62],
      encoding: 'iso-8859-15',
      bytesPerCodePoint: 1,
    },
  ],
};

// These are no sets of the standard, but devices write them all the same.
const codePages = ['windows-1250', 'windows-1251'];
export const isCodePage = (term: string): boolean => codePages.includes(term);

/** The registration numbers of the parts of ISO 8859. */
// prettier-ignore
const iso8859: Record<string, number> = { 1: 100, 2: 101, 3: 109, 4: 110, 5: 144, 6: 127, 7: 126, 8: 138, 9: 148, 11: 166, 15: 203 };
// prettier-ignore
const otherNames: Record<string, string> = {
  LATIN1: 'ISO_IR 100', WINDOWS1252: 'ISO_IR 100', CP1252: 'ISO_IR 100', LATIN2: 'ISO_IR 101', LATIN5: 'ISO_IR 148',
  LATIN9: 'ISO_IR 203', TIS620: 'ISO_IR 166', EUCKR: 'ISO 2022 IR 149', GB2312: 'GBK',
  WINDOWS1250: 'windows-1250', CP1250: 'windows-1250', WINDOWS1251: 'windows-1251', CP1251: 'windows-1251',
};

const singleByte = ['13', '100', '101', '109', '110', '126', '127', '138', '144', '148', '166', '203'];
const multiByte = ['58', '87', '149', '159'];
const everyExtension = ['6', ...singleByte, ...multiByte].map((number) => `ISO 2022 IR ${number}`);

/** Every defined term that is read. */
export const readableSets: readonly string[] = [
  ...singleByte.map((number) => `ISO_IR ${number}`),
  ...everyExtension,
  UNICODE,
  'GB18030',
  'GBK',
];

/** The standard's term for what a device wrote, such as `ISO IR 100`; empty for ASCII and unknown sets. */
function normalizeTerm(written: string): string {
  const squashed = written.toUpperCase().replace(/[^A-Z0-9]/g, '');
  if (squashed === 'GB18030' || squashed === 'GBK') return squashed;
  if (otherNames[squashed]) return otherNames[squashed];
  const part = iso8859[/^ISO8859(\d+)$/.exec(squashed)?.[1] ?? ''];
  if (part) return `ISO_IR ${part}`;
  if (squashed === 'UTF8' || /^ISO(2022)?IR192$/.test(squashed)) return UNICODE;
  const [, extended, number = ''] = /^ISO(2022)?IR(\d+)$/.exec(squashed) ?? [];
  if (multiByte.includes(number)) return `ISO 2022 IR ${number}`;
  if (singleByte.includes(number)) return extended ? `ISO 2022 IR ${number}` : `ISO_IR ${number}`;
  return '';
}

export function characterSetTerms(specificCharacterSet: string): string[] {
  return specificCharacterSet.split('\\').map(normalizeTerm);
}

/** Whether each term is ASCII or a set that Viewbox reads. */
export const isKnownCharacterSet = (specificCharacterSet: string): boolean =>
  specificCharacterSet
    .split('\\')
    .every((term) => normalizeTerm(term) || /^(ISO(_| 2022 )IR 6)?$/.test(term));

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

export function decodeAscii(bytes: Uint8Array): string {
  if (bytes.length > 256) return utf8.decode(bytes);
  let text = '';
  for (const byte of bytes) text += byte < 0x80 ? String.fromCharCode(byte) : '\ufffd';
  return text;
}

/** Whether the bytes mean the same in every character set. */
export const isPlainAscii = (bytes: Uint8Array): boolean =>
  bytes.every((byte) => byte < 0x80 && byte !== ESCAPE);

/** Never throws: bytes that cannot be decoded come out as U+FFFD. */
export function decodeText(bytes: Uint8Array, specificCharacterSet: string, vr: Vr): string {
  if (isPlainAscii(bytes)) return decodeAscii(bytes);

  const terms = characterSetTerms(specificCharacterSet);
  const first =
    terms[0] || (terms.slice(1).find((term) => term && !isJisKanji(term)) ?? DEFAULT_CHARACTER_SET);
  if (isCodePage(first)) return new TextDecoder(first).decode(bytes);
  const standsAlone = first === UNICODE || first.startsWith('GB');
  try {
    if (standsAlone || (first.startsWith('ISO_IR') && !bytes.includes(ESCAPE)))
      return convertBytes(first, bytes, { vr });
    // Devices use escapes that they did not declare, so all are allowed.
    const initial = isJisKanji(first) ? 'ISO 2022 IR 6' : first;
    return convertBytes([initial, ...everyExtension].join('\\'), bytes, { vr });
  } catch {
    return decodeAscii(bytes.map((byte) => (byte === ESCAPE ? 0xff : byte)));
  }
}

/** These replace ASCII when invoked, so they cannot be the state that a value starts in. */
export function isJisKanji(term: string): boolean {
  return term === 'ISO 2022 IR 87' || term === 'ISO 2022 IR 159';
}
