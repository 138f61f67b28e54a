import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/data';
import { tables } from './tables';

const path = join(root, 'docs/conformance.md');

// `npm test -- conformance -u` rewrites the tables.
test('the conformance statement has the code’s own tables', async () => {
  const filled = [];
  const statement = readFileSync(path, 'utf8').replace(
    /<!-- generated: (.+?) -->[^]*?<!-- end -->/g,
    (_, name) => {
      filled.push(name);
      return `<!-- generated: ${name} -->\n\n${tables[name]}\n\n<!-- end -->`;
    },
  );
  expect(filled.toSorted()).toEqual(Object.keys(tables).toSorted());
  await expect(statement).toMatchFileSnapshot(path);
});
