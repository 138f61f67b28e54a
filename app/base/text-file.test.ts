import { expect, test } from 'vitest';
import { defaultSettings } from '../contract/settings';
import { changesIn } from '../contract/settings-file';

const file = '{\n"viewboxSettings": 1,\n"values": {\n"reader.name": "Müller^Jörg"\n}\n}';
const utf16 = Buffer.from(`\ufeff${file}`, 'utf16le');
const read = (saved) => changesIn(Buffer.from(saved), defaultSettings());

test.each([
  ['UTF-8 with a mark', `\ufeff${file}`],
  ['UTF-16', utf16],
  ['big-endian UTF-16', Buffer.from(utf16).swap16()],
  ['trailing commas and comments', file.replaceAll('\n}', ', // mine\r\n}')],
  ['no-break indents', file.replaceAll('\n', '\n\u00a0\u00a0')],
])('settings saved with %s are read', (_, saved) =>
  expect(read(saved)).toEqual({ 'reader.name': 'Müller^Jörg' }),
);

test.each([
  [/ANSI. Save it as UTF-8/, Buffer.from(file, 'latin1')],
  [/Save it as UTF-8/, Buffer.from('{}', 'utf16le')],
  [/line 3, a comma is missing/, file.replace('1,', '1')],
  [/line 4, a backslash must be written twice/, file.replace('Müller', 'C:\\scripts')],
  [/line 4, text must be in straight double quotes/, file.replace('"Müller^Jörg"', '“Müller”')],
  [/line 3, "viewboxSettings" is given a second time/, file.replace('values', 'viewboxSettings')],
  [/not a file of Viewbox settings/, '[]'],
])('the cause is named: %s', (cause, saved) => expect(() => read(saved)).toThrow(cause));
