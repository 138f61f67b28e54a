import { join } from 'node:path';
import { expect, test } from 'vitest';
import { requests } from '#app/contract/requests';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { writeAddendum, writeFinal, writePreliminary } from '#app/objects/report/report';
import { evidenceOf } from '#app/objects/sr/references';
import { layOutStudy } from '#app/view/study';
import { openingView } from '#app/view/view';
import { Database } from '../library/database';
import { stateMigrations } from '../library/migrations';
import { State } from '../library/state';
import { ctSlice, scratchFolder } from '../library/testing/harness';
import { openStation } from './testing/people';

const UID = '2.25.1';
const draft = (findings) => ({ procedure: '', findings, impression: '', images: [] });
const source = parseFile(encodeFile(ctSlice(1))).dataSet;
const signer = { name: 'Reader^Rae', organization: 'Clinic' };
let seriesNumber = 1;
const context = () => ({
  seriesNumber: ++seriesNumber,
  authorship: {
    user: 'Rae',
    role: '',
    institution: '',
    stationName: 'V',
    deviceSerialNumber: '1',
    at: new Date(),
  },
});
const evidence = (report) => evidenceOf(parseFile(encodeFile(report)).dataSet);
const final = (text, ...replaced) =>
  writeFinal(source, { ...draft(text), replaces: replaced.map(evidence) }, signer, context());
const preliminary = (text) => writePreliminary(source, draft(text), context());
const addendum = (text, to) => writeAddendum(source, draft(text), evidence(to), signer, context());
const store = (ask, report, seen = []) =>
  ask('objects.store', {
    files: [encodeFile(report)],
    report: { seen: seen.map((one) => one.SOPInstanceUID), draftKeys: [] },
  });

async function twoReaders() {
  const station = await openStation();
  const ann = await station.addUser('ann', 'administrator');
  const bob = await station.addUser('bob', 'reader', 'browser');
  return { ...station, ann, bob };
}

async function filmOf(ask, uid) {
  const [stack] = layOutStudy(await ask('studies.get', { source: 'library', uid })).stacks;
  return { cells: [{ id: '1', source: 'library', view: openingView(uid, stack, 0) }] };
}

test('drafts, the film and their events are each user’s own, wherever they sign in, but alignments are shared', async () => {
  const { core, ann, bob, attach } = await twoReaders();
  const annElsewhere = attach('browser');
  annElsewhere.become('ann');
  const own = { report: draft('Mine'), 'markup:a': { n: 1 }, parts: [{ id: 'p' }], 'key-images': [1] };
  await ann.put({ ...own, alignments: [1] });
  await ann('film.keep', { composition: await filmOf(ann, UID) });
  await bob('film.keep', { composition: await filmOf(bob, '2.25.2') });
  expect(await annElsewhere.drafts()).toEqual({ ...own, alignments: [1] });
  expect(await bob.drafts()).toEqual({ alignments: [1] });
  expect(bob.heard('drafts.changed').map(({ values }) => values)).toEqual([
    { alignments: [1] },
    { alignments: [1] },
  ]);
  expect(annElsewhere.heard('drafts.changed')[0].values).toMatchObject(own);
  expect([ann, annElsewhere, bob].map((one) => one.heard('film.changed').length)).toEqual([0, 1, 0]);
  expect((await annElsewhere('film.get')).cells[0].view.studyUid).toBe(UID);

  // The autopilot and the bin spare everyone's work.
  expect(core.library.state.drafts.hasUnsavedWork(UID)).toBe(true);
  expect(
    core.features
      .call('studiesInUse')
      .flat()
      .map(([uid]) => uid)
      .sort(),
  ).toEqual([UID, '2.25.2']);
  await bob.put({ report: draft('His') });
  const { binIds } = await ann('studies.delete', { uids: [UID] });
  await ann('bin.restore', { id: binIds[0] });
  expect([(await ann.drafts()).report.findings, (await bob.drafts()).report.findings]).toEqual([
    'Mine',
    'His',
  ]);
});

test('a report makes the findings that it stands on common, and later changes are again their author’s', async () => {
  const { ann, bob, addUser } = await twoReaders();
  const ray = await addUser('ray', 'referrer');
  const tracking = { lesions: [{ uid: 'L' }], entries: [{ lesion: 'L' }], others: { '2.25.2': '20230101' } };
  await ann.put({ 'markup:a': { mm: 10 }, parts: [{ id: 'p' }, { id: 'q' }], tracking, 'key-images': [1] });
  await ann.put({ 'markup:prior': { mm: 8 } }, '2.25.2');
  await bob.put({ parts: [{ id: 'his' }] });
  const report = final('Grown');
  await store(ann, report);

  const signed = { 'markup:a': { mm: 10 }, parts: [{ id: 'p' }, { id: 'q' }], tracking };
  const both = [...signed.parts, { id: 'his' }];
  expect(await ray.drafts()).toEqual(signed);
  expect(await bob.drafts()).toEqual({ ...signed, parts: both });
  expect(bob.heard('drafts.changed')).toContainEqual({ draftKey: UID, values: { ...signed, parts: both } });
  expect(await bob.drafts('2.25.2')).toEqual({ 'markup:prior': { mm: 8 } });

  await bob.put({ 'markup:a': null, parts: both.slice(1) });
  expect(await bob.drafts()).toEqual({ tracking, parts: both.slice(1) });
  expect(await bob('drafts.get', { draftKey: UID, common: true })).toEqual(signed);
  expect(await ann.drafts()).toMatchObject(signed);
  await store(bob, addendum('An artefact', report), [report]);
  expect(await ray.drafts()).toEqual({ tracking, parts: both.slice(1) });
});

test('a follow-up’s report leaves the markup of its prior’s signed report as it was', async () => {
  const { ann, bob } = await twoReaders();
  const drawn = (mm, createdAt = 1) => ({ markup: { mm, createdAt } });
  const signed = { 'markup:a': drawn(10), 'markup:b': drawn(20) };
  await ann.put(signed);
  const early = preliminary('Early');
  await store(ann, early);
  await bob.put({ 'markup:a': drawn(15), 'markup:b': null, 'markup:his': drawn(30) });
  await store(ann, final('Hers', early), [early]);
  const signedAt = Date.now();

  const later = drawn(40, signedAt + 60_000);
  await bob.put({ 'markup:later': later });
  const followUp = parseFile(encodeFile(ctSlice(1, { study: 2 }))).dataSet;
  await bob('objects.store', {
    files: [encodeFile(writeFinal(followUp, draft('Stable'), signer, context()))],
    report: { seen: [], draftKeys: [UID] },
  });
  const { 'markup:his': his, ...rest } = await ann.drafts();
  expect(rest).toEqual({ ...signed, 'markup:later': later });
  expect(his).toMatchObject(drawn(30));
  expect(his.reportedFrom).toBeGreaterThan(signedAt - 600_000);
  expect(await bob.drafts()).toEqual({ 'markup:a': drawn(15), 'markup:his': his, 'markup:later': later });
});

test('of two reports from one starting point the engine stores the first, and a repeated request is no conflict', async () => {
  const { ann, bob } = await twoReaders();
  const outcomes = async (...storing) =>
    (await Promise.allSettled(storing)).map(({ reason }) => reason?.kind ?? 'stored');
  const early = preliminary('Early');
  expect(await outcomes(store(ann, early), store(bob, preliminary('Other')))).toEqual(['stored', 'refused']);
  await expect(store(bob, final('Unaware'))).rejects.toThrow('meanwhile');

  await bob.put({ report: draft('Second'), 'markup:b': { mm: 1 } });
  const first = final('First', early);
  expect(await outcomes(store(ann, first, [early]), store(bob, final('Second', early), [early]))).toEqual([
    'stored',
    'refused',
  ]);
  expect((await bob.drafts()).report.findings).toBe('Second');
  expect(await ann.drafts()).toEqual({});
  await store(ann, first, [early]);
  await expect(bob('objects.store', { files: [encodeFile(final('With no basis'))] })).rejects.toThrow(
    'signed',
  );
  await expect(store(bob, preliminary('Late'), [first])).rejects.toThrow('signed');

  const [hers, his] = [addendum('Hers', first), addendum('His', first)];
  expect(await outcomes(store(ann, hers, [first]), store(bob, his, [first]))).toEqual(['stored', 'refused']);
  await store(bob, his, [first, hers]);
  expect(
    (await ann('audit.search', { action: 'added' })).map(({ user, detail }) => `${user} ${detail}`),
  ).toEqual([
    'bob Signed an addendum',
    'ann Signed an addendum',
    'ann Signed a report',
    'ann Saved a preliminary report',
  ]);
});

test('no work is lost as the first user comes, one goes and comes again, and the last goes', async () => {
  const { anyone, addUser } = await openStation();
  await anyone.put({ report: draft('Before'), 'markup:a': { n: 1 } });
  await anyone('film.keep', { composition: await filmOf(anyone, UID) });
  const ann = await addUser('ann', 'administrator');
  let bob = await addUser('bob');
  const ray = await addUser('ray', 'referrer');
  const left = (ask) => ask('drafts.left', { draftKey: UID });
  const takeOver = (ask, { owner }) => ask('drafts.takeOver', { draftKey: UID, owner });
  const before = { report: draft('Before'), 'markup:a': { n: 1 } };
  expect([await ann.drafts(), await bob.drafts(), await ray.drafts()]).toEqual([before, before, {}]);
  await bob.put({ report: draft('Before') });
  await bob('film.keep', { composition: await bob('film.get') });
  expect([await ann.drafts(), await left(ann)]).toEqual([{ 'markup:a': { n: 1 } }, []]);
  expect([(await bob('film.get')).cells.length, await ann('film.get')]).toEqual([1, null]);
  await expect(takeOver(ann, { owner: 'bob' })).rejects.toThrow('no longer there');

  await bob.put({ 'markup:b': { n: 2 } });
  await bob('settings.set', { values: { 'mouse.left': 'pan' } });
  const { userKey } = await bob('users.standing');
  await ann('users.remove', { name: 'bob' });
  bob = await addUser('bob');
  expect(await bob.drafts()).toEqual({ 'markup:a': { n: 1 } });
  expect((await bob('settings.get')).mouse.left).toBe('tool');
  expect((await bob('users.standing')).userKey).not.toBe(userKey);

  await ann.put({ report: draft('Hers') });
  const [his] = await left(ann);
  expect(his).toMatchObject({ name: 'bob', hasReport: true });
  expect(await takeOver(ann, his)).toBe(false);
  expect(await ann.drafts()).toEqual({ report: draft('Hers'), 'markup:a': { n: 1 }, 'markup:b': { n: 2 } });

  await ann('settings.set', { values: { 'mouse.right': 'scroll' } });
  for (const name of ['bob', 'ray', 'ann']) await ann('users.remove', { name });
  expect(await anyone.drafts()).toEqual({
    report: draft('Hers'),
    'markup:a': { n: 1 },
    'markup:b': { n: 2 },
  });
  expect((await anyone('settings.get')).mouse.right).toBe('scroll');
  expect((await anyone('film.get')).cells).toHaveLength(1);
  await anyone.put({ report: null });
  expect(await takeOver(anyone, his)).toBe(true);
  expect((await anyone.drafts()).report.findings).toBe('Before');
});

test('a stored draft goes to its author if it names one, and otherwise to the station', () => {
  const path = join(scratchFolder(), 'state.db');
  const old = new Database(
    path,
    stateMigrations.slice(
      0,
      stateMigrations.findIndex((sql) => sql.includes('ownerless')),
    ),
  );
  const rows = [
    [UID, 'report', { author: 'ann' }],
    [UID, 'markup:a', { author: 'x' }],
    ['2.25.2', 'report', 'Words'],
  ];
  for (const [studyUid, key, value] of rows)
    old.insert('drafts', { studyUid, key, json: JSON.stringify(value) });
  old.close();
  const state = new State(path);
  expect(state.drafts.of(UID, 'ann')).toEqual({ report: { author: 'ann' }, 'markup:a': { author: 'x' } });
  expect(state.drafts.of(UID, 'bob')).toEqual({ 'markup:a': { author: 'x' } });
  expect(state.drafts.of('2.25.2')).toEqual({ report: 'Words' });
  state.close();
});

test('a user’s settings lie over the station’s, which only an administrator sets', async () => {
  const { ann, bob } = await twoReaders();
  const mouseOf = async (ask, station) => (await ask('settings.get', { station })).mouse;
  await bob('settings.set', { values: { 'mouse.left': 'pan' } });
  expect([ann.heard('settings.changed'), bob.heard('settings.changed')]).toMatchObject([
    [],
    [{ mouse: { left: 'pan' } }],
  ]);
  await ann('settings.set', { values: { 'mouse.left': 'zoom', 'mouse.wheel': 'none' }, station: true });
  expect(bob.heard('settings.changed')[1].mouse).toMatchObject({ left: 'pan', wheel: 'none' });
  expect([await mouseOf(ann), await mouseOf(bob, true)]).toMatchObject([{ left: 'zoom' }, { left: 'zoom' }]);

  const refused = (input, reason) => expect(bob('settings.set', input)).rejects.toThrow(reason);
  await refused({ values: { 'mouse.left': 'none' }, station: true }, 'administrator');
  await refused({ values: { 'mouse.left': 'fly' } }, 'mouse.left');
  await refused({ values: { 'mouse.left': 'none' }, was: { 'mouse.left': 'tool' } }, 'meanwhile');
  await refused({ values: { 'mouse.left': 'none', 'viewer.backEnd': 'x' } }, 'backEnd');
  expect([(await mouseOf(bob)).left, await bob('settings.own')]).toEqual(['pan', ['mouse.left']]);
  await bob('settings.set', { values: { 'mouse.left': null } });
  expect([(await mouseOf(bob)).left, await bob('settings.own')]).toEqual(['zoom', []]);
});

test('colleagues see who has a study open or a draft of it, until that one signs out or leaves', async () => {
  const { ann, bob, attach } = await twoReaders();
  const taken = async (ask) =>
    (await ask('reading.list')).flatMap(({ uid, isTaken }) => (isTaken ? uid : []));
  await ann('reading.open', { uids: [UID] });
  await ann.put({ report: draft('Begun') }, '2.25.2');
  expect(await bob('reading.readers')).toEqual([
    { uid: UID, name: 'ann', isOpen: true, hasDraft: false },
    { uid: '2.25.2', name: 'ann', isOpen: false, hasDraft: true },
  ]);
  expect(bob.heard('readers.changed')).toHaveLength(2);
  expect([await taken(bob), await taken(ann), await ann('reading.readers')]).toEqual([[UID], [], []]);

  await ann('users.signOut');
  expect(await taken(bob)).toEqual([]);
  const other = attach();
  other.become('ann');
  ann.become('ann');
  expect(await taken(bob)).toEqual([]);
  await other('reading.open', { uids: [UID] });
  expect(await taken(bob)).toEqual([UID]);
  await other.leave();
  expect([await taken(bob), bob.heard('readers.changed').length]).toEqual([[], 4]);
});

test('of all requests, a referrer may make only those that show a study', async () => {
  const { addUser, attach, core } = await openStation();
  await addUser('ann', 'administrator');
  const inBrowser = await addUser('ray', 'referrer', 'browser');
  const inWindow = attach();
  inWindow.become('ray');
  const allowed = async (ask) => {
    // No request takes this input, so one that is allowed fails on it and does nothing.
    const kinds = await Promise.all(
      Object.keys(requests).map((name) => ask(name, 0).catch(({ kind }) => kind)),
    );
    expect(new Set(kinds)).toEqual(new Set(['refused', 'usage']));
    return Object.keys(requests)
      .filter((_, i) => kinds[i] !== 'refused')
      .sort();
  };
  const anywhere = `users.standing users.signIn users.resume users.signOut users.changePassword station.status
    settings.get sources.list studies.search studies.count studies.modalities studies.get studies.related
    studies.local frames.prepare frames.stackShare frames.thumbnail objects.read objects.order objects.shown
    drafts.get reading.context rules.using`;
  const atStation = 'station.ready station.listen objects.locate support.backEnd';
  expect(await allowed(inBrowser)).toEqual(anywhere.split(/\s+/).sort());
  expect(await allowed(inWindow)).toEqual(`${anywhere} ${atStation}`.split(/\s+/).sort());

  await expect(inWindow('objects.read', { source: 'held', uid: 'any' })).rejects.toThrow('Only a reader');
  core.notify('A peer', 'It was refused.');
  expect(inWindow.heard('notice.added')).toEqual([]);
});
