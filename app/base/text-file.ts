import { getBOMEncoding } from '@exodus/bytes/encoding-browser.js';
import { parse, printParseErrorCode, visit } from 'jsonc-parser';

/**
 * The text of a file that a person saved: UTF-8, or UTF-16 with its mark. "ANSI" is another code page in each
 * country, and a guess would garble names, so it is refused once it holds a letter beyond ASCII.
 */
export function textOfFile(bytes: Uint8Array): string {
  try {
    const text = new TextDecoder(getBOMEncoding(bytes) ?? 'utf-8', { fatal: true }).decode(bytes);
    if (!text.includes('\0')) return text;
  } catch {
    // Reported below.
  }
  throw new Error('It is in an encoding that cannot be told, such as ANSI. Save it as UTF-8.');
}

const BACKSLASH = 'a backslash must be written twice';
const faults: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'text must be in straight double quotes',
  PropertyNameExpected: 'a name in double quotes is missing',
  ValueExpected: 'a value is missing',
  ColonExpected: 'a colon is missing',
  CommaExpected: 'a comma is missing',
  CloseBraceExpected: 'a } is missing',
  CloseBracketExpected: 'a ] is missing',
  EndOfFileExpected: 'more follows the end',
  UnexpectedEndOfString: 'a closing quote is missing',
  InvalidEscapeCharacter: BACKSLASH,
  InvalidUnicode: BACKSLASH,
};

/** JSON as people edit it, with comments and trailing commas. An error names the line, and quotes no value. */
export function jsonOfFile(bytes: Uint8Array): unknown {
  // Mail and web pages indent with no-break spaces.
  const text = textOfFile(bytes).replace(/^[^\S\r\n]+/gm, '');
  if (text.trim() === '') throw new Error('It is empty.');
  const options = { allowTrailingComma: true };
  const refuse = (line: number, fault: string): never => {
    throw new Error(`In line ${line + 1}, ${fault}.`);
  };
  const names: Set<string>[] = [];
  visit(
    text,
    {
      onObjectBegin: () => void names.push(new Set()),
      onObjectEnd: () => void names.pop(),
      onObjectProperty(name, _offset, _length, line) {
        if (name === '__proto__') refuse(line, `"${name}" cannot be a name`);
        if (names.at(-1)!.has(name)) refuse(line, `"${name}" is given a second time`);
        names.at(-1)!.add(name);
      },
      onError: (code, _offset, _length, line) =>
        refuse(line, faults[printParseErrorCode(code)] ?? 'it is not JSON'),
    },
    options,
  );
  return parse(text, [], options);
}
