import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { deleteStudies, restore } from '../../library/bin';
import { ctSlice, openLibrary, range, task } from '../../library/testing/harness';
import { knownNode } from '../../network/testing/served';
import { applyCorrection } from '../corrections/apply';
import { runAutopilot } from './autopilot';
import { recordsOf } from './store';

const AUTHOR = { at: new Date(), author: 'Test', role: '', institution: '', stationName: '' };
const SETTINGS = {
  'nodes.known': [knownNode('PACS'), knownNode('OTHER')],
  'rules.archiveNode': 'PACS',
  'rules.autopilot': true,
  'rules.highPercent': 0,
  'rules.lowPercent': 0,
};

function generator(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** As a send job and a commitment report would leave it. */
function archive(library, studyUid, { node = 'PACS', refused = [], unanswered = false } = {}) {
  const { copies, commitments } = library.state;
  const taken = library.catalog.instancesOfStudy(studyUid).filter(({ uid }) => !refused.includes(uid));
  for (const { uid, checksum } of taken)
    copies.add(
      studyUid,
      library.settings().nodes.known.find(({ id }) => id === node),
      { instanceUid: uid, checksum, how: 'sent' },
    );
  const transactionUid = `${studyUid}.9`;
  const asked = taken.map(({ uid }) => ({ sopInstanceUid: uid, studyUid, label: '' }));
  commitments.ask(transactionUid, { id: node, alias: node }, asked);
  if (!unanswered)
    commitments.record({ transactionUid, committed: taken.map(({ uid }) => uid), failed: new Map() });
}

const correct = (library, studyUid, values) =>
  applyCorrection(
    library,
    { changes: { kind: 'study', studyUid, values, alone: true }, reason: 'CORRECT', who: 'Test' },
    AUTHOR,
    task,
  );
/** As an archive that has the study as it is now. */
const confirming = (library) => async (studyUid) => ({
  checksums: new Map(library.catalog.instancesOfStudy(studyUid).map(({ uid, checksum }) => [uid, checksum])),
});
const fly = (library, jobs = [], dry = false, confirm = confirming(library)) =>
  runAutopilot(
    {
      library,
      audit: { record() {} },
      jobsOf: (uid) => jobs.filter(({ studyUids }) => studyUids.includes(uid)),
      confirm,
      signal: task.signal,
    },
    dry,
  );

async function addArchived({ library, receive }, study) {
  for (const n of range(2)) await receive(ctSlice(n, { study }));
  archive(library, `2.25.${study}`);
  library.state.mark([`2.25.${study}`], { read: true });
  recordsOf(library).dropOwed();
}

test.each(range(4))('the autopilot purges every study that it may, and no other (seed %i)', async (seed) => {
  const random = generator(seed * 7919);
  const cacheOnly = seed % 2 === 0;
  const { library, receive, filesIn } = await openLibrary({
    settings: {
      ...SETTINGS,
      'rules.archiveSources': ['network'],
      'rules.cacheOnly': cacheOnly,
      'rules.purgeUnread': seed > 2,
    },
  });
  const { state } = library;
  const jobs = [];
  const late = [];
  const archiving = {
    never: () => {},
    unanswered: (uid) => archive(library, uid, { unanswered: true }),
    'class refused': (uid) => archive(library, uid, { refused: [`${uid}.1.2`] }),
    elsewhere: (uid) => archive(library, uid, { node: 'OTHER' }),
  };
  const hazards = {
    open: (uid) => library.inUse.hold([uid]),
    protected: (uid) => state.mark([uid], { protected: true }),
    queued: (uid) => jobs.push({ kind: 'print', state: 'queued', studyUids: [uid] }),
    failed: (uid) => jobs.push({ kind: 'send', state: 'failed', studyUids: [uid] }),
    draft: (uid) => state.drafts.put(uid, { markup: [1] }),
    added: (uid, study) => receive(ctSlice(3, { study })),
    corrected: (uid) => correct(library, uid, { StudyDescription: 'Chest' }),
    held: (uid, study) => receive(ctSlice(1, { study, value: 99 })),
    unmatched: (uid) => recordsOf(library).setVerdict(uid, 'No order.'),
    arriving: (uid) => library.arrivals.expect(uid),
    owed: (uid) =>
      late.push(() =>
        recordsOf(library).owe({
          kind: 'record',
          key: uid,
          studyUid: uid,
          detail: {},
          attempts: 0,
          dueAt: 0,
        }),
      ),
    ...(seed <= 2 && { unread: (uid) => late.push(() => state.mark([uid], { read: false })) }),
  };
  const names = [...Object.keys(archiving), ...Object.keys(hazards)];
  // Each hazard alone, so that none hides behind another, and then at random.
  const plans = [
    ...names.map((name) => [name]),
    [],
    ...range(10).map(() => names.filter(() => random() < 0.06)),
  ];
  plans.sort(() => random() - 0.5);
  for (const [i, plan] of plans.entries()) {
    const [study, uid] = [i + 1, `2.25.${i + 1}`];
    for (const n of range(2)) await receive(ctSlice(n, { study }));
    // This is no hazard: nearly every study with a prior has one.
    state.drafts.put(uid, { alignments: [] });
    if (random() < 0.5) state.commitmentsGiven.commit([{ uid: `${uid}.1.1`, studyUid: uid }]);
    (archiving[plan[0]] ?? ((one) => archive(library, one)))(uid);
    for (const name of plan) await hazards[name]?.(uid, study);
    state.mark([uid], { read: true });
    library.arrivals.transferEnded([uid], false, false);
  }
  recordsOf(library).dropOwed();
  late.forEach((act) => act());
  const sizes = () =>
    plans.map((_, i) => library.catalog.study(`2.25.${i + 1}`).NumberOfStudyRelatedInstances);
  const before = sizes();

  const preview = await fly(library, jobs, true);
  expect(sizes()).toEqual(before);
  const outcome = await fly(library, jobs);
  expect(sizes().map((size, i) => [plans[i], size])).toEqual(
    plans.map((plan, i) => [plan, plan.length > 0 ? before[i] : 0]),
  );
  expect(filesIn('files')).toHaveLength(sizes().reduce((a, b) => a + b));
  expect(preview.lines.map(({ message }) => message.replace('Would be p', 'P'))).toEqual(
    outcome.lines.map(({ message }) => message),
  );
});

test('the least recently used go first, until the disk is down to the lower mark', async () => {
  const harness = await openLibrary({
    settings: { ...SETTINGS, 'rules.highPercent': 85, 'rules.lowPercent': 70 },
  });
  const { library, row } = harness;
  for (const study of range(5)) await addArchived(harness, study);
  library.arrivals.close();
  recordsOf(library).used('2.25.1', Date.now() + 1);
  const bytes = library.catalog.instancesOfStudy('2.25.1').reduce((sum, { size }) => sum + size, 0);
  const fill = (percent) =>
    vi
      .spyOn(library.store, 'space')
      .mockReturnValue({ used: (bytes * percent) / 10, free: (bytes * (100 - percent)) / 10 });
  const purged = () => range(5).filter((study) => row(`2.25.${study}`).purged);
  fill(84);
  await fly(library);
  expect(purged()).toEqual([]);
  fill(86);
  await fly(library);
  expect(purged()).toEqual([2, 3]);
});

test('what no archive has goes only in cache-only mode, and never with objects made here', async () => {
  const { library, receive } = await openLibrary({ settings: { ...SETTINGS, 'rules.purgeUnread': true } });
  for (const study of range(2)) await receive(ctSlice(1, { study }));
  library.arrivals.close();
  recordsOf(library).dropOwed();
  library.state.origins.made('2.25.2', '2.25.2.1.1');
  await fly(library);
  expect(library.catalog.counts().instances).toBe(2);
  await library.settingsStore.set({ 'rules.cacheOnly': true });
  await fly(library);
  expect(range(2).map((study) => !!library.catalog.study(`2.25.${study}`))).toEqual([false, true]);
});

test('a purged study outlasts a correction, a new index and the bin, and comes back corrected', async () => {
  const first = await openLibrary({ settings: SETTINGS });
  await addArchived(first, 1);
  first.library.arrivals.close();
  await fly(first.library);
  await correct(first.library, '2.25.1', { PatientName: 'Test^Renamed', PatientWeight: '70' });
  await first.library.close();
  rmSync(join(first.root, 'index.db'));

  const { library, row, receive, dataSets } = await openLibrary({ root: first.root });
  const listed = { patientName: 'Test^Renamed', modalities: ['CT'], instanceCount: 0, purged: 2, read: true };
  expect(row()).toMatchObject(listed);
  const [id] = await deleteStudies(library, ['2.25.1']);
  expect(library.catalog.study('2.25.1')).toBeUndefined();
  await restore(library, id);
  expect(row()).toMatchObject(listed);

  const recalled = new Set(library.state.copies.purged('2.25.1').instanceUids);
  using _ = library.retrievals.begin({ node: knownNode('PACS'), target: { studyUid: '2.25.1' }, recalled });
  await receive(ctSlice(1, { PatientWeight: 7 }), { callingAeTitle: 'PACS' });
  expect(row()).toMatchObject({ instanceCount: 1, purged: 1 });
  await receive(ctSlice(2), { callingAeTitle: 'PACS' });
  expect(row()).toMatchObject({ instanceCount: 2, read: true, heldCount: 0 });
  expect(row().purged).toBeUndefined();
  expect(dataSets().map((one) => one.string('PatientName'))).toEqual(['Test^Renamed', 'Test^Renamed']);
  expect(dataSets().map((one) => one.string('PatientWeight'))).toEqual(['70', '70']);
});

test('a correction is owed to the archive, unless it lacks the study or only lent it', async () => {
  const harness = await openLibrary({ settings: SETTINGS });
  const { library, receive } = harness;
  await addArchived(harness, 1);
  await receive(ctSlice(1, { study: 2 }));
  const target = { studyUid: '2.25.3' };
  using _ = library.retrievals.begin({ node: knownNode('PACS'), target, recalled: new Set() });
  await receive(ctSlice(1, { study: 3 }), { callingAeTitle: 'PACS' });
  for (const study of range(3)) await correct(library, `2.25.${study}`, { StudyDescription: 'Chest' });
  expect(recordsOf(library).dueActions(Date.now() + 60_000)).toMatchObject([
    { kind: 'archive', studyUid: '2.25.1' },
  ]);
});

test('what one archive confirmed does not count once its node points at another', async () => {
  const harness = await openLibrary({ settings: SETTINGS });
  const { library, row } = harness;
  await addArchived(harness, 1);
  library.arrivals.close();
  const elsewhere = { ...knownNode('PACS'), port: 4243 };
  await library.settingsStore.set({ 'nodes.known': [elsewhere] });
  expect((await fly(library)).lines[0].message).toMatch(/Spared. PACS had another address/);
  for (const { uid, checksum } of library.catalog.instancesOfStudy('2.25.1'))
    library.state.copies.add('2.25.1', elsewhere, { instanceUid: uid, checksum, how: 'sent' });
  expect((await fly(library)).summary).toMatch(/Purged 0/);
  archive(library, '2.25.1');
  await fly(library);
  expect(row().purged).toBe(2);
});

test('a study that changes while its archived copy is being checked stays', async () => {
  const harness = await openLibrary({ settings: SETTINGS });
  const { library, row } = harness;
  await addArchived(harness, 1);
  library.arrivals.close();
  await fly(library, [], false, async (uid) => {
    const confirmation = await confirming(library)(uid);
    await correct(library, uid, { StudyDescription: 'Chest' });
    archive(library, uid);
    recordsOf(library).dropOwed();
    return confirmation;
  });
  expect(row().instanceCount).toBe(2);
});

test('a clock that leaps a year ahead purges nothing for its age', async () => {
  const settings = { ...SETTINGS, 'rules.highPercent': 100, 'rules.purgeDays': 30 };
  const harness = await openLibrary({ settings });
  const { library, row } = harness;
  await addArchived(harness, 1);
  library.arrivals.close();
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 365 * 86_400_000 });
  onTestFinished(() => void vi.useRealTimers());
  await fly(library);
  expect(row().instanceCount).toBe(2);
  for (let day = 0; day <= 30; day++) {
    library.state.clock.read();
    vi.setSystemTime(Date.now() + 86_400_000);
  }
  await fly(library);
  expect(row().purged).toBe(2);
});

test('what a stranger adds to a study during its retrieval is not taken to be in the archive', async () => {
  const { library, receive, row } = await openLibrary({ settings: SETTINGS });
  const senders = [{ callingAeTitle: 'CT1' }, { callingAeTitle: 'PACS_OUT', isMoved: true }];
  for (const [i, sender] of senders.entries()) {
    const [study, target] = [i + 1, { studyUid: `2.25.${i + 1}` }];
    using _ = library.retrievals.begin({ node: knownNode('PACS'), target, recalled: new Set() });
    await receive(ctSlice(1, { study }), { callingAeTitle: 'PACS' });
    await receive(ctSlice(2, { study }), sender);
  }
  library.arrivals.close();
  recordsOf(library).dropOwed();
  await fly(library);
  expect([row('2.25.1').instanceCount, row('2.25.2').purged]).toEqual([2, 2]);
});
