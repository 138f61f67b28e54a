import { Fault } from './fault';

const MAX_SEGMENTS = 20_000;
const MAX_DELIMITERS = 500_000;
const MAX_HEADER_BYTES = 8192;
/** Stand in for the delimiters that a short MSH-2 leaves out. */
const UNUSED = '\ufdd0\ufdd1\ufdd2\ufdd3';

/** HL7 table 0211, where it differs from the labels that decoders go by. */
const labels: Record<string, string> = {
  'ISO IR100': 'latin1',
  UNICODE: 'utf-8',
  'UNICODE UTF-8': 'utf-8',
  'ISO IR192': 'utf-8',
  'GB 18030-2000': 'gb18030',
  'BIG-5': 'big5',
  'KS X 1001': 'euc-kr',
  'ISO IR14': 'shift_jis',
  'ISO IR87': 'iso-2022-jp',
};

type Decode = (bytes: Uint8Array) => string;

function decoderOf(name: string, isDeclared: boolean): Decode {
  const label = labels[name.toUpperCase()] ?? name.replace(/^8859\//, 'iso-8859-');
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(label, { fatal: true });
    if (decoder.encoding.startsWith('utf-16')) throw new RangeError();
  } catch {
    throw new Fault(103, `The character set "${name.slice(0, 32)}" of MSH-18 is not supported.`);
  }
  return (bytes) => {
    try {
      return decoder.decode(bytes);
    } catch {
      const remedy = isDeclared ? 'Correct MSH-18.' : 'Set characterSet in hl7.feeds, or MSH-18.';
      throw new Fault(102, `The text is not valid ${name}. ${remedy}`);
    }
  };
}

const asLatin1: Decode = (bytes) => Buffer.from(bytes).toString('latin1');

/** MSH-1 and MSH-2: the marks of a field, component, repetition, escape and subcomponent, in that order. */
export type Delimiters = readonly [F: string, S: string, R: string, E: string, T: string];

/** A segment whose values come out with their escapes resolved. */
export class Segment {
  readonly name: string;
  private readonly fields: string[][][];

  constructor(
    readonly line: string,
    readonly delimiters: Delimiters,
    private readonly decode: Decode,
  ) {
    const [F, S, R] = delimiters;
    this.fields = line.split(F).map((field) => field.split(R).map((one) => one.split(S)));
    this.name = this.fields[0]![0]![0]!;
    // The field separator is itself MSH-1, and MSH-2 is not divided.
    if (this.name === 'MSH') this.fields.splice(1, 1, [[F]], [[delimiters.slice(1).join('')]]);
  }

  /** The repetitions of a field, each a list of components that are still escaped. */
  repetitions(field: number): string[][] {
    return this.fields[field] ?? [];
  }

  /** A field as it was sent. */
  raw(field: number): string {
    const [, S, R] = this.delimiters;
    return this.repetitions(field)
      .map((components) => components.join(S))
      .join(R);
  }

  subcomponents(component = ''): string[] {
    const [, , , , T] = this.delimiters;
    return component.split(T).map((part) => this.unescape(part).trim());
  }

  /** Of the first repetition. */
  value(field: number, component = 1): string {
    return this.subcomponents(this.repetitions(field)[0]?.[component - 1])[0]!;
  }

  /** Prose, with a line for each repetition. Senders often leave `&` and `^` in it unescaped. */
  text(field: number): string {
    const [, S] = this.delimiters;
    return this.repetitions(field)
      .map((components) => this.unescape(components.join(S)))
      .join('\n');
  }

  /** What is no known sequence stays as it was written. */
  unescape(text: string): string {
    const [, , , mark] = this.delimiters;
    if (!text.includes(mark)) return text;
    const parts = text.split(mark);
    let plain = parts[0]!;
    for (let i = 1; i < parts.length; i++) {
      const meaning = i < parts.length - 1 ? this.meaningOf(parts[i]!) : undefined;
      plain += meaning === undefined ? mark + parts[i]! : meaning + parts[++i]!;
    }
    return plain;
  }

  private meaningOf(sequence: string): string | undefined {
    const [F, S, R, E, T] = this.delimiters;
    if (sequence.length === 1) return { F, S, R, E, T, P: '#', H: '', N: '' }[sequence];
    if (sequence.length % 2 === 1 && /^X[\da-fA-F]+$/.test(sequence))
      return this.decode(Buffer.from(sequence.slice(1), 'hex'));
    if (/^\.(br|ce|sp ?\d*)$/.test(sequence)) return '\n';
    if (/^\.sk ?\d*$/.test(sequence)) return ' ';
    return /^\.(fi|nf|(in|ti) ?[+-]?\d*)$/.test(sequence) ? '' : undefined;
  }
}

/** Without a byte order mark or blank lines before MSH. */
function trimmed(bytes: Uint8Array): { body: Uint8Array; marked: boolean } {
  const [lead, mark] = /^\s*(\xef\xbb\xbf)?\s*/.exec(asLatin1(bytes.subarray(0, 64)))!;
  return { body: bytes.subarray(lead.length), marked: mark !== undefined };
}

function delimitersOf(text: string): Delimiters {
  const field = text.charAt(3);
  const given = (text.slice(4, 10).split(field)[0] ?? '').slice(0, 4);
  const all = field + given;
  if (!text.startsWith('MSH')) throw new Fault(100, 'The message does not start with an MSH segment.', 'AR');
  if (!/^[!-/:-@[-`{-~]{2,5}$/.test(all) || new Set(all).size < all.length)
    throw new Fault(102, 'MSH-1 and MSH-2 do not give distinct delimiters.', 'AR');
  const [S, R, E, T] = given + UNUSED.slice(given.length);
  return [field, S!, R!, E!, T!];
}

/** MSH with each byte as one character, so that it can be read before its character set is known, and echoed. */
export function readHeader(bytes: Uint8Array): Segment {
  const [line = ''] = asLatin1(trimmed(bytes).body.subarray(0, MAX_HEADER_BYTES)).split(/[\r\n]/, 1);
  return new Segment(line, delimitersOf(line), asLatin1);
}

/** The segments of a message, MSH first. `assumed` is the character set of one that declares none. */
export function readMessage(bytes: Uint8Array, assumed: string): { text: string; segments: Segment[] } {
  const { body, marked } = trimmed(bytes);
  // Under ISO 2022 the set that matters follows the default one.
  const declared = readHeader(bytes)
    .repetitions(18)
    .flat()
    .map((one) => one.trim())
    // ASCII says nothing of the bytes outside it, which senders put in all the same.
    .filter((one) => !/^(ASCII|ISO IR6|)$/i.test(one));
  const set = marked ? 'UTF-8' : (declared.find((one) => one === 'ISO IR87') ?? declared.at(-1));
  const decode = decoderOf(set ?? assumed, set !== undefined);
  const text = decode(body);
  const delimiters = delimitersOf(text);
  const [F] = delimiters;
  let count = 0;
  for (const mark of [...delimiters, '\r', '\n'])
    for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1))
      if (++count > MAX_DELIMITERS)
        throw new Fault(102, `The message has more than ${MAX_DELIMITERS} delimiters and line ends.`);

  const lines: string[] = [];
  for (const line of text.split(/\r\n?|\n/)) {
    const bare = line.trimStart();
    // HL7 2.10.2: ADD carries on the segment before it, even within a field.
    if (bare.startsWith(`ADD${F}`)) lines[lines.length - 1] += bare.slice(4);
    else if (/^[A-Z][A-Z\d]{2}/.test(bare) && bare[3] === F) lines.push(bare);
    // A line end within a report's text or a PDF's data starts no segment.
    else if (bare && lines.at(-1)!.startsWith('OBX')) lines[lines.length - 1] += `\n${line}`;
    else if (!/^([A-Z][A-Z\d]{2})?[\s\0]*$/.test(bare))
      throw new Fault(100, `What follows segment ${lines.length} is not a segment.`);
  }
  if (lines.length > MAX_SEGMENTS)
    throw new Fault(102, `The message has more than ${MAX_SEGMENTS} segments.`);
  const segments = lines.map((line) => new Segment(line, delimiters, decode));
  if (segments.findLastIndex(({ name }) => name === 'MSH') > 0)
    throw new Fault(100, 'There is a second MSH segment. Send each message in a frame of its own.');
  if (segments.some((one) => one.name === 'DSC' && one.value(1)))
    throw new Fault(100, 'The message is one of several fragments (DSC). Send it whole.');
  return { text, segments };
}
