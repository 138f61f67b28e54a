import { expect, test } from 'vitest';
import { ctSlice, openLibrary } from '../../library/testing/harness';
import { knownNode } from '../../network/testing/served';
import { holdersNote } from './holders';

test('a node is said to have the old values only once its route has delivered', async () => {
  const { library, receive } = await openLibrary({ settings: { 'nodes.known': [knownNode('PACS')] } });
  await receive(ctSlice(1));
  const [{ uid, checksum }] = library.catalog.instancesOfStudy('2.25.1');
  library.state.db.insert('routed', { studyUid: '2.25.1', rule: 'All', node: 'PACS', instanceUid: uid });
  expect(holdersNote(library, [], ['2.25.1'])).toEqual([]);

  const [node] = library.settings().nodes.known;
  library.state.copies.add('2.25.1', node, { instanceUid: uid, checksum, how: 'sent' });
  expect(holdersNote(library, [], ['2.25.1'])).toEqual([expect.stringContaining('also on PACS')]);
});
