import { expect, test } from 'vitest';
import { commands } from '../../native/launcher/commands.js';
import { createProgram } from './program';

test('the launcher knows every command, so that a file of its name is not opened in its place', () => {
  const names = createProgram(async () => {}).commands.map((command) => command.name());
  expect(commands.toSorted()).toEqual([...names, 'help'].toSorted());
});
