import { expect, test } from 'vitest';
import { isForWindow } from './commands.js';

const exists = (path) => ['scan.dcm', 'list', './list', '-odd'].includes(path);
const split = (line) => line.split(' ').filter(Boolean);

test.each([
  '',
  'scan.dcm',
  './list',
  '--library x',
  '--library list scan.dcm',
  'scan.dcm --library=x',
  'scan.dcm gone',
  '-- -odd',
  '-- list',
  '--study 1.2.3',
  '--accession list',
  '--library x --accession=A1',
  'viewbox://open?study=1.2.3',
])('"%s" opens the window', (line) => expect(isForWindow(split(line), exists)).toBe(true));

test.each([
  'list',
  'help',
  '--library x serve',
  'import scan.dcm',
  '-h',
  '--version',
  '--bogus',
  'scan.dcm --bogus',
  'lsit',
  '--library',
  '--study',
  'list --study 1.2.3',
])('"%s" goes to the command line', (line) => expect(isForWindow(split(line), exists)).toBe(false));
