import { expect, test, vi } from 'vitest';
import { IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { runAutopilot } from '../features/rules/autopilot';
import { recordsOf } from '../features/rules/store';
import { knownNode } from '../network/testing/served';
import { settle } from './settle';
import { ctSlice, openLibrary, range, task } from './testing/harness';

async function purgedStudy() {
  const node = knownNode('PACS');
  const rules = { archiveNode: 'PACS', autopilot: true, highPercent: 0, lowPercent: 0, purgeUnread: true };
  const opened = await openLibrary({
    settings: {
      'nodes.known': [node],
      ...Object.fromEntries(Object.entries(rules).map(([name, value]) => [`rules.${name}`, value])),
    },
  });
  const { library, receive } = opened;
  const { copies } = library.state;
  for (const n of range(2)) await receive(ctSlice(n));
  const files = library.catalog.instancesOfStudy('2.25.1');
  const [known] = library.settings().nodes.known;
  for (const { uid: instanceUid, checksum, path } of files) {
    copies.add('2.25.1', known, { instanceUid, checksum, how: 'sent' });
    library.state.commitments.ask(instanceUid, known, [
      { sopInstanceUid: instanceUid, studyUid: '2.25.1', label: '' },
    ]);
    library.state.commitments.record({
      transactionUid: instanceUid,
      committed: [instanceUid],
      failed: new Map(),
    });
    const fingerprint = await library.observer.fingerprintOf(library.store.absolute(path));
    copies.found('2.25.1', known, [{ instanceUid, checksum, difference: '', fingerprint }]);
  }
  recordsOf(library).dropOwed();
  const confirm = async () => ({ checksums: new Map(files.map(({ uid, checksum }) => [uid, checksum])) });
  library.arrivals.transferEnded(['2.25.1'], false, false);
  await vi.waitFor(() => expect(library.arrivals.has('2.25.1')).toBe(false));
  await runAutopilot(
    { library, audit: { record() {} }, jobsOf: () => [], confirm, signal: task.signal },
    false,
  );
  expect(opened.row()).toMatchObject({ purged: 2, fault: '' });
  return opened;
}

test('a changed object is held while its study is purged, across a rebuild, until a person takes it', async () => {
  const { library, receive, batches, instances } = await purgedStudy();
  expect((await receive(ctSlice(1), { syntax: IMPLICIT_LITTLE_ENDIAN })).kind).toBe('stored');
  expect((await receive(ctSlice(2, { PixelSpacing: [9, 9] }))).kind).toBe('held');
  await library.check(true, task);
  expect([instances().length, batches().length]).toEqual([1, 1]);
  await settle(library, batches()[0], 'merge');
  expect([instances().length, batches().length]).toEqual([2, 0]);
});

test('a purged study whose record is lost says so', async () => {
  const { library, row } = await purgedStudy();
  library.state.copies.recalled('2.25.1');
  expect(row().fault).toContain('Retrieve it from the archive');
});
