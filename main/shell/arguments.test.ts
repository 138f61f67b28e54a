import { expect, test } from 'vitest';
import { parseArguments } from './arguments';

test('finds the library and the paths among Chromium’s switches', () => {
  const argv = ['--no-sandbox', '.', 'a b', '--library', 'lib', '/c', '--', '--odd'];
  expect(parseArguments(argv, true, '/home')).toEqual({
    library: '/home/lib',
    paths: ['/home/a b', '/c', '/home/--odd'],
  });
});

test('takes the first argument of a packaged app as a path', () => {
  expect(parseArguments(['x.dcm', '--library=/l'], false, '/')).toEqual({ library: '/l', paths: ['/x.dcm'] });
});

test('refuses --library without a folder', () => {
  expect(() => parseArguments(['--library'], false, '/')).toThrow('--library needs a folder');
});
