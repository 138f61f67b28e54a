import { characterSetTerms, decodeText, isJisKanji, UNICODE } from './decode-text';
import { freeTextVrs, type Vr } from './vr';

type Repertoire = Map<string, number[]>;

interface CodeSet {
  decoder: string;
  /** What follows ESC to designate it (PS3.3 C.12.1.1.2). */
  escape: string;
  width: 1 | 2;
  /** The byte that the decoder wants before each character. */
  prefix?: number;
}

const codeSets: Record<string, CodeSet> = {
  13: { decoder: 'shift-jis', escape: ')I', width: 1 },
  100: { decoder: 'windows-1252', escape: '-A', width: 1 },
  101: { decoder: 'iso-8859-2', escape: '-B', width: 1 },
  109: { decoder: 'iso-8859-3', escape: '-C', width: 1 },
  110: { decoder: 'iso-8859-4', escape: '-D', width: 1 },
  126: { decoder: 'iso-8859-7', escape: '-F', width: 1 },
  127: { decoder: 'iso-8859-6', escape: '-G', width: 1 },
  138: { decoder: 'iso-8859-8', escape: '-H', width: 1 },
  144: { decoder: 'iso-8859-5', escape: '-L', width: 1 },
  148: { decoder: 'windows-1254', escape: '-M', width: 1 },
  166: { decoder: 'tis-620', escape: '-T', width: 1 },
  203: { decoder: 'iso-8859-15', escape: '-b', width: 1 },
  58: { decoder: 'gb18030', escape: '$)A', width: 2 },
  87: { decoder: 'euc-jp', escape: '$B', width: 2 },
  149: { decoder: 'euc-kr', escape: '$)C', width: 2 },
  159: { decoder: 'euc-jp', escape: '$(D', width: 2, prefix: 0x8f },
};

const codeSetOf = (term: string): CodeSet | undefined => codeSets[term.split(' ').at(-1)!];
const span = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, i) => first + i);
const pairs = (leads: number[], trails: number[]): number[][] =>
  leads.flatMap((lead) => trails.map((trail) => [lead, trail]));
const escapeBytes = (escape: string): number[] => [
  0x1b,
  ...[...escape].map((letter) => letter.charCodeAt(0)),
];

const utf8 = new TextEncoder();
const repertoires = new Map<string, Repertoire>();

/** The platform decodes these sets but cannot encode them, so each decoder is run over all codes once. */
function repertoireOf(term: string): Repertoire {
  let repertoire = repertoires.get(term);
  if (repertoire) return repertoire;
  repertoires.set(term, (repertoire = new Map()));

  const set = codeSetOf(term);
  const decoder = new TextDecoder(set?.decoder ?? 'gb18030');
  const codes = !set
    ? pairs(span(0x81, 0xfe), span(0x40, 0xfe))
    : set.width === 2
      ? pairs(span(0xa1, 0xfe), span(0xa1, 0xfe))
      : span(0xa0, 0xff).map((byte) => [byte]);
  for (const code of codes) {
    const character = decoder.decode(Uint8Array.from(set?.prefix ? [set.prefix, ...code] : code));
    if (character.length !== 1 || character === '\ufffd' || repertoire.has(character)) continue;
    repertoire.set(character, isJisKanji(term) ? code.map((byte) => byte & 0x7f) : code);
  }
  return repertoire;
}

function encodeWithTerms(text: string, terms: string[], vr: Vr): number[] | undefined {
  const delimiters = `\r\n\f\t${freeTextVrs.has(vr) ? '' : '\\'}${vr === 'PN' ? '^=' : ''}`;
  const first = terms[0]!;
  const backToRoman = escapeBytes(first.endsWith(' 13') ? '(J' : '(B');
  const firstSet = isJisKanji(first) ? undefined : codeSetOf(first);
  // A multi-byte set is designated before every use, even when it is the first term.
  const initial = firstSet?.width === 2 || isJisKanji(first) ? '' : first;
  const bytes: number[] = [];
  let kanji = '';
  let upper = initial;

  const leaveKanji = (): void => {
    if (kanji) bytes.push(...backToRoman);
    kanji = '';
  };
  // PS3.5 6.1.2.5.3: the first set is active again before each delimiter and at the end.
  const reset = (): void => {
    leaveKanji();
    if (upper !== initial && initial && firstSet) bytes.push(...escapeBytes(firstSet.escape));
    upper = initial;
  };

  for (const character of text) {
    if (character < '\x80') {
      if (delimiters.includes(character)) reset();
      else leaveKanji();
      bytes.push(character.charCodeAt(0));
      continue;
    }
    const term = terms.find((candidate) => candidate && repertoireOf(candidate).has(character));
    if (!term) return undefined;
    if (isJisKanji(term)) {
      if (kanji !== term) bytes.push(...escapeBytes(codeSetOf(term)!.escape));
      kanji = term;
    } else {
      leaveKanji();
      if (upper !== term) bytes.push(...escapeBytes(codeSetOf(term)!.escape));
      upper = term;
    }
    bytes.push(...repertoireOf(term).get(character)!);
  }
  reset();
  return bytes;
}

/** For short values, a TextEncoder's own buffer costs more than the copying. */
function encodeAscii(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** The text's bytes in the given character set, or undefined when the set cannot hold it. */
export function encodeText(text: string, specificCharacterSet: string, vr: Vr): Uint8Array | undefined {
  if (!/[\u0080-\uffff]/.test(text)) return encodeAscii(text);
  const terms = characterSetTerms(specificCharacterSet);
  if (terms[0] === UNICODE) return utf8.encode(text);
  const usable = terms[0]!.startsWith('GB')
    ? terms.slice(0, 1)
    : terms.filter((term) => !term || codeSetOf(term));
  const codes = encodeWithTerms(text, usable, vr);
  const bytes = codes && Uint8Array.from(codes);
  return bytes && decodeText(bytes, specificCharacterSet, vr) === text ? bytes : undefined;
}
