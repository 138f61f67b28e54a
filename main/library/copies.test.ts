import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { knownNode } from '../network/testing/served';
import { deleteStudies } from './bin';
import { Database } from './database';
import { noteDelivery } from './differences';
import { stateMigrations } from './migrations';
import { State } from './state';
import { ctSlice, openLibrary, scratchFolder } from './testing/harness';

test('a study that format 1 corrected, and that a node then committed to, may differ there', () => {
  const path = join(scratchFolder(), 'state.db');
  const old = new Database(path, stateMigrations.slice(0, 1));
  old.connection.exec(`INSERT INTO precedents VALUES (1, 'key', '1', '{}');
    INSERT INTO commitments VALUES ('1.1', 'PACS', '1', '', 'PACS', '9', 'committed', ''),
      ('2.1', 'PACS', '2', '', 'PACS', '9', 'committed', '')`);
  old.close();
  const state = new State(path);
  onTestFinished(() => state.close());
  expect(
    ['1', '2'].map((uid) => [state.copies.differences(uid), state.commitments.counts(uid).committed]),
  ).toEqual([
    [[{ node: 'PACS', kind: 'unsure', count: 1 }], 0],
    [[], 1],
  ]);
});

test('another version that comes after a deletion does not inherit what a node was given', async () => {
  const { library, receive, row } = await openLibrary({ settings: { 'nodes.known': [knownNode('PACS')] } });
  await receive(ctSlice(1));
  const { uid: instanceUid, checksum } = library.catalog.instance('2.25.1.1.1');
  noteDelivery(library, library.settings().nodes.known[0], { instanceUid, checksum, how: 'sent' });
  expect(row()).not.toHaveProperty('differences');
  await deleteStudies(library, ['2.25.1']);
  await receive(ctSlice(1, { value: 99 }));
  expect(row().differences).toMatchObject([{ peer: 'PACS', kind: 'unsure' }]);
});
