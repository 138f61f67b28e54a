import { expect, test } from 'vitest';
import { parseArguments } from './arguments';

test('finds the library and the paths among Chromium’s switches', () => {
  const argv = ['--no-sandbox', '.', 'a b', '--library', 'lib', '/c', '--', '--odd'];
  expect(parseArguments(argv, true, '/home')).toEqual({
    library: '/home/lib',
    paths: ['/home/a b', '/c', '/home/--odd'],
    links: [],
  });
});

test('takes the first argument of a packaged app as a path', () => {
  expect(parseArguments(['x.dcm', '--library=/l'], false, '/')).toEqual({
    library: '/l',
    paths: ['/x.dcm'],
    links: [],
  });
});

test('refuses --library without a folder', () => {
  expect(() => parseArguments(['--library'], false, '/')).toThrow('--library needs a folder');
});

test('gives --study and --accession as links, and keeps links apart from paths', () => {
  const argv = ['--study', '1.2', '--accession=A&node=B+1', '--', 'VIEWBOX://open/?study=3', 'x'];
  expect(parseArguments(argv, false, '/')).toMatchObject({
    paths: ['/x'],
    links: [
      'viewbox://open?study=1.2',
      'viewbox://open?accession=A%26node%3DB%2B1',
      'VIEWBOX://open/?study=3',
    ],
  });
});

test('takes the file URLs that a desktop gives', () => {
  expect(parseArguments(['--', 'file:///a%20b/c.dcm'], false, '/').paths).toEqual(['/a b/c.dcm']);
});
