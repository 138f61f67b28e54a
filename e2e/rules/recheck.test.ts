import { expect, test } from 'vitest';
import { encodeFile } from '#app/dicom/write-file';
import { compareWith } from '#main/features/transfer/compare';
import { ctSlice, openLibrary, range, task } from '#main/library/testing/harness';
import { recheckDifferences } from '#main/features/rules/recheck';
import { knownNode } from '#main/network/testing/served';
import { startOrthanc } from '../support/peers';

test(
  'the mark goes by itself once the study has been put right on the node',
  { timeout: 60_000 },
  async () => {
    await using orthanc = await startOrthanc({ OverwriteInstances: true });
    await orthanc.know('VIEWBOX', 1);
    const known = [knownNode('ORTHANC', { port: orthanc.port, retrieveBy: 'get' })];
    const { library, receive, row } = await openLibrary({ settings: { 'nodes.known': known } });
    const settings = library.settings();
    const peer = { node: settings.nodes.known[0], settings, ownTitle: 'VIEWBOX', secret: '', notify() {} };
    const context = { library, nodes: { peerOfJob: () => peer } };
    const slices = (AccessionNumber) => range(3).map((n) => ctSlice(n, { AccessionNumber }));
    for (const slice of slices('RIGHT')) await receive(slice);
    for (const slice of slices('WRONG')) await orthanc.http('/instances', encodeFile(slice));
    await compareWith(context, peer, { studyUid: '2.25.1', signal: task.signal });
    await recheckDifferences(context, task.signal);
    expect(row().differences).toMatchObject([{ kind: 'different', count: 3 }]);
    for (const slice of slices('RIGHT')) await orthanc.http('/instances', encodeFile(slice));
    await recheckDifferences(context, task.signal);
    expect(row()).not.toHaveProperty('differences');
  },
);
