import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };

test('no script makes npm prepare a git installation, which with -g leaves a dangling link', () => {
  const triggers = ['build', 'prepare', 'prepack', 'preinstall', 'install', 'postinstall'];
  expect(Object.keys(manifest.scripts).filter((name) => triggers.includes(name))).toEqual([]);
});
