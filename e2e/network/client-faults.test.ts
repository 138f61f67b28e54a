// Jobs and queries against a PACS that misbehaves.
import { rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { encodeFile } from '#app/dicom/write-file';
import { CommandField } from '#main/dimse/command';
import { inExplicit } from '#main/dimse/testing/scripted-peer';
import { STORAGE_COMMITMENT, STORAGE_COMMITMENT_INSTANCE } from '#main/network/commitment/protocol';
import { ctSlice, range, writeObjects } from '../support/objects';
import { callStation, encode, hang, push, scriptedPacs } from '../support/scripted-pacs';
import { newStation } from '../support/station';
import { start, temporaryFolder } from '../support/viewbox';

const STUDY = '2.25.1';
const slices = range(4).map((n) => ctSlice(n));
const folder = temporaryFolder();
writeObjects(folder, slices);
const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 20 });
const counts = (Status, done, failed = 0, remaining = undefined) => ({
  Status,
  NumberOfCompletedSuboperations: done,
  NumberOfFailedSuboperations: failed,
  NumberOfRemainingSuboperations: remaining,
});

/** A serving station with the scripted PACS as its node P. `say` replaces the script. */
async function setUp(script, fields = {}, options = {}) {
  const pacs = await scriptedPacs((...args) => script(...args), options);
  const station = await newStation({ P: { address: pacs.address, ...fields } });
  const say = (next) => {
    script = next;
    pacs.requests.length = 0;
  };
  return { pacs, station, say, app: await station.serve() };
}

describe('a query', () => {
  const find = (app, more = {}) =>
    app.request('nodes.find', { node: 'P', level: 'study', keys: {}, ...more });
  const study = (n, more = {}) => ({ StudyInstanceUID: `2.25.${n}`, PatientID: 'A', ...more });

  test('reads names in the declared set, or else in the node’s', async () => {
    const name = Buffer.from('10001000504e0600c1c25ec3c420', 'hex');
    const { app, say } = await setUp(async ({ reply, dataSet, context }) => {
      const declared = encode(
        context,
        dataSet.has('SpecificCharacterSet') ? { SpecificCharacterSet: 'ISO_IR 126' } : {},
      );
      await reply(0xff00, Buffer.concat([declared, name]));
      await reply(0);
    });
    expect((await find(app)).matches).toMatchObject([{ PatientName: 'ΑΒ^ΓΔ' }]);
    say(({ reply }) => reply(0xff00, name).then(() => reply(0)));
    const [node] = (await app.request('settings.get')).nodes.known;
    await app.request('nodes.save', { node: { ...node, characterSet: 'ISO_IR 126' } });
    expect((await find(app)).matches).toMatchObject([{ PatientName: 'ΑΒ^ΓΔ' }]);
  });

  test('that is aborted leaves a notice, and one that is released leaves none', async () => {
    const { app, say } = await setUp(({ reply }) => reply(0));
    await find(app);
    say(({ association }) => association.abort(''));
    await expect(find(app)).rejects.toThrow(/aborted/);
    expect(await app.request('notices.list')).toMatchObject([
      { subject: 'Association with P aborted', message: expect.stringContaining('broke off') },
    ]);
  });

  test('lets a repeat replace its row, and ignores what was not asked for or comes with the end', async () => {
    const { app, pacs } = await setUp(async ({ reply }) => {
      await reply(0xff00, study(1, { StudyDescription: 'Old' }));
      await reply(0xff01, study(1, { StudyDescription: 'New', PatientComments: 'Unasked' }));
      await reply(0xff00, study(1, { PatientID: 'B' }));
      await reply(0, study(2));
    });
    const { matches, incomplete } = await find(app);
    expect(matches).toMatchObject([{ StudyDescription: 'New', AccessionNumber: '' }, { PatientID: 'B' }]);
    expect([matches[0].PatientComments, incomplete]).toEqual([undefined, '']);
    await eventually(() => expect(pacs.endings).toEqual(['released']));
  });

  test('keeps its matches, and says why there may be more', async () => {
    const { app, pacs, say } = await setUp(async ({ reply, cancelled }) => {
      for (let n = 1; !cancelled.aborted; n++) await reply(0xff00, study(n)).then(() => sleep(1));
      await reply(0xfe00);
    });
    const limited = await find(app, { limit: 3 });
    expect([limited.matches.length, limited.incomplete]).toEqual([3, expect.stringContaining('more than 3')]);
    await eventually(() => expect(pacs.endings).toEqual(['released']));

    say(({ reply }) =>
      reply(0xff00, study(1)).then(() => reply({ Status: 0xa700, ErrorComment: 'Too many' })),
    );
    expect(await find(app)).toMatchObject({
      matches: [study(1)],
      incomplete: expect.stringContaining('A700, "Too many"'),
    });
    say(({ reply }) => reply(0xa900));
    await expect(find(app)).rejects.toThrow('it found the request invalid (status A900)');
    expect(pacs.requests).toHaveLength(1);

    say(hang);
    const cancelled = find(app, { search: 's' });
    await eventually(() => expect(pacs.requests).toHaveLength(1));
    await app.request('nodes.cancel', { search: 's' });
    expect(await cancelled).toEqual({ matches: [], incomplete: expect.stringContaining('cancelled') });
  });
});

describe('a retrieval', () => {
  const retrieve = (app, target = {}) =>
    app.ended(app.request('jobs.retrieve', { node: 'P', targets: [{ studyUid: STUDY, ...target }] }));
  const sending =
    (station, objects, answer) =>
    async ({ reply }) => {
      await push(station.port, objects);
      await reply(answer ?? counts(0, objects.length));
    };

  test('is retried or not as its status says, and names the cause', async () => {
    const { app, say, pacs } = await setUp(hang, { retrieveRetries: 1, replyTimeout: 1 });
    expect(await retrieve(app)).toMatchObject({
      state: 'failed',
      attempt: 2,
      message: expect.stringContaining('1 s'),
    });
    for (const [status, attempts, cause] of [
      [0xa701, 2, 'could not count'],
      [0xa702, 2, 'could not send'],
      [0xc123, 2, 'could not process'],
      [0xa801, 1, 'must add "VIEWBOX"'],
      [0xa900, 1, 'invalid'],
      [0, 1, 'no such study'],
    ]) {
      say(({ reply }) => reply(status));
      expect(await retrieve(app)).toMatchObject({ state: 'failed', message: expect.stringContaining(cause) });
      expect(pacs.requests).toHaveLength(attempts);
    }
    say(({ reply }) => reply(counts(0, 4)));
    expect(await retrieve(app)).toMatchObject({
      state: 'failed',
      message: expect.stringContaining('not to this station'),
    });
  });

  test('that ends short marks the study, until one brings the rest', async () => {
    const { app, say, station } = await setUp(hang, { retrieveRetries: 0 });
    const fault = () =>
      eventually(async () => {
        const row = await app.study(STUDY);
        expect(row.arriving).toBe(false);
        return row.fault;
      });
    say(async ({ association }) => (await push(station.port, slices.slice(0, 1)), association.abort('test')));
    expect(await retrieve(app)).toMatchObject({ state: 'failed', done: 1 });
    expect(await fault()).toContain('did not finish, so images may be missing. It aborted');
    say(sending(station, slices.slice(0, 2), counts(0xb000, 2, 2)));
    expect(await retrieve(app)).toMatchObject({ state: 'failed', done: 2, failed: 2, total: 4 });
    expect(await fault()).toContain('2 of 4 objects could not be sent.');
    say(sending(station, slices.slice(0, 3)));
    expect(await retrieve(app, { expected: 4 })).toMatchObject({
      state: 'done',
      done: 3,
      total: 4,
      message: 'P lists 4 objects, but sent 3.',
    });
    expect(await fault()).toBe('P lists 4 objects, but sent 3.');
    say(sending(station, slices));
    expect(await retrieve(app, { expected: 4 })).toMatchObject({ state: 'done', done: 4, message: '' });
    expect(await fault()).toBe('');
    say(({ reply }) => reply(0xa702));
    await retrieve(app);
    expect(await app.study(STUDY)).toMatchObject({ fault: '', instanceCount: 4, origin: 'P' });
    // Equal counts prove nothing when one of the library's objects is not the node's.
    await retrieve(app, { expected: 4, foreign: 1 });
    expect(await fault()).toContain('did not finish');
  });

  test('of one series says that the study is partial', async () => {
    const { app, station } = await setUp(async (request) => {
      if (request.command.CommandField === CommandField['C-MOVE']) return sending(station, slices)(request);
      await request.reply(0xff00, { StudyInstanceUID: STUDY, NumberOfStudyRelatedInstances: 9 });
      await request.reply(0);
    });
    await retrieve(app, { seriesUid: `${STUDY}.1` });
    await eventually(async () =>
      expect((await app.study(STUDY)).fault).toBe('Only part of this study was retrieved from P.'),
    );
  });

  test('goes to the node that the query named, and shares an association with the next', async () => {
    const holder = await scriptedPacs((request) =>
      sending(station, [ctSlice(1, { study: Number(request.dataSet.string('StudyInstanceUID').slice(5)) })])(
        request,
      ),
    );
    const station = await newStation({ P: 'FRONT@127.0.0.1:1', Holder: holder.address });
    const app = await station.serve();
    await app.request('settings.set', { values: { 'nodes.parallelRetrievals': 1 } });
    const targets = range(3).map((n) => ({ studyUid: `2.25.${n}`, retrieveAeTitle: 'PACS' }));
    const jobs = await app.request('jobs.retrieve', { node: 'P', targets });
    for (const job of jobs) expect(await app.ended(job)).toMatchObject({ state: 'done', done: 1 });
    expect(holder.associations).toBe(1);
  });

  test('that is killed leaves its mark, and goes on after a restart', async () => {
    const { app, say, station, pacs } = await setUp((request) =>
      push(station.port, slices.slice(0, 2)).then(() => hang(request)),
    );
    const [job] = await app.request('jobs.retrieve', { node: 'P', targets: [{ studyUid: STUDY }] });
    await eventually(async () => expect((await app.request('jobs.list'))[0].done).toBe(2));
    await app.stop('SIGKILL');
    say(hang);
    const again = await station.serve();
    await eventually(() => expect(pacs.requests).toHaveLength(1));
    await again.request('jobs.cancel', { ids: [job.id] });
    expect(pacs.requests[0].cancelled.aborted).toBe(true);
    expect((await again.study(STUDY)).fault).toContain('did not finish');
    say(sending(station, slices));
    await again.request('jobs.retry', { ids: [job.id] });
    expect(await again.ended(job)).toMatchObject({ state: 'done', done: 4 });
    expect((await again.study(STUDY)).fault).toBe('');
  });
});

describe('a send', () => {
  // Files from outside are first looked for on the node.
  const toStore = (script, fields) => setUp(script, fields, { findsNothing: true });
  const offered = (pacs) =>
    pacs.requests.map(({ command }) => command.AffectedSOPInstanceUID.at(-1)).join('');

  test('repeats after a crash only what was not acknowledged', async () => {
    const { app, say, station, pacs } = await toStore((request, n) =>
      n < 3 ? request.reply(0) : hang(request),
    );
    const job = await app.request('jobs.send', { node: 'P', selection: { paths: [folder], uids: [] } });
    await eventually(() => expect(offered(pacs)).toBe('123'));
    await app.stop('SIGKILL');
    say(({ reply }) => reply(0));
    expect(await (await station.serve()).ended(job)).toMatchObject({ state: 'done', done: 4 });
    expect(offered(pacs)).toBe('34');
  });

  test('goes on past an object that is still refused at the last attempt', async () => {
    const { app, say, pacs } = await toStore(
      ({ reply, command }) => reply(command.AffectedSOPInstanceUID.endsWith('2') ? 0xa700 : 0),
      { sendAttempts: 2 },
    );
    const job = await app.request('jobs.send', { node: 'P', selection: { paths: [folder], uids: [] } });
    expect(await app.ended(job)).toMatchObject({
      state: 'failed',
      done: 3,
      failed: 1,
      message: expect.stringContaining('A700'),
    });
    expect(offered(pacs)).toBe('12234');
    say(({ reply }) => reply(0));
    await app.request('jobs.retry', { ids: [job.id] });
    expect(await app.ended(job)).toMatchObject({ state: 'done', done: 4 });
    expect(offered(pacs)).toBe('2');
  });

  test('leaves the rest of a study unsent after three refusals in a row, and tries the next', async () => {
    const { app, pacs } = await toStore(({ reply }, n) => reply(n <= 3 ? 0xc000 : 0));
    const paths = [folder, ...writeObjects(temporaryFolder(), [ctSlice(7, { study: 2 })])];
    const job = app.request('jobs.send', { node: 'P', selection: { paths, uids: [] }, once: true });
    expect(await app.ended(job)).toMatchObject({ state: 'failed', total: 5, done: 1, failed: 3 });
    expect(offered(pacs)).toBe('1237');
  });

  test('from the command line is tried once, unless told otherwise, and Ctrl+C cancels it', async () => {
    let script = (request, n) => request.reply(n === 2 || n === 5 ? 0xa700 : 0);
    const pacs = await scriptedPacs((...args) => script(...args), { findsNothing: true });
    const { library, run, json } = await newStation({ P: pacs.address });
    expect(await run('send', 'P', folder)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/A700[^]*Sent 3 of 4 objects/),
    });
    expect(await json('jobs', 'retry', '1', '--retry')).toMatchObject({ done: 4, attempt: 2 });
    expect(offered(pacs)).toBe('123422');
    script = hang;
    const running = start(['--library', library, 'send', 'P', folder]);
    await eventually(() => expect(pacs.requests).toHaveLength(7));
    running.child.kill('SIGINT');
    expect(await running.done).toMatchObject({ status: 1, stderr: expect.stringContaining('Cancelled') });
    // As the launcher passes on Ctrl+C on Windows.
    const told = start(['--library', library, 'send', 'P', folder], {
      stdio: ['pipe', 'pipe', 'pipe', 'ipc'],
    });
    await eventually(() => expect(pacs.requests).toHaveLength(8));
    told.child.send({ signal: 'SIGINT' });
    expect(await told.done).toMatchObject({ status: 1, stderr: expect.stringContaining('Cancelled') });
  });

  test('never passes off a changed or deleted file as the one chosen', async () => {
    const { app, say, pacs } = await toStore(({ association }) => association.abort('test'), {
      sendAttempts: 1,
    });
    const paths = writeObjects(temporaryFolder(), slices);
    const job = await app.ended(app.request('jobs.send', { node: 'P', selection: { paths, uids: [] } }));
    writeFileSync(paths[0], encodeFile(ctSlice(1, { PatientName: 'Someone^Else entirely' })));
    rmSync(paths[1]);
    say(({ reply }) => reply(0));
    await app.request('jobs.retry', { ids: [job.id] });
    expect(await app.ended(job)).toMatchObject({
      state: 'failed',
      done: 2,
      failed: 2,
      message: expect.stringContaining('has changed'),
    });
    expect(offered(pacs)).toBe('34');
  });

  test('takes what is made here back to where the study came from', async () => {
    const { app, station, pacs } = await setUp(({ reply }) => reply(0));
    await push(station.port, slices);
    const make = (n) => app.request('objects.store', { files: [encodeFile(ctSlice(n, { series: 9 }))] });
    await make(5);
    expect(await app.study(STUDY)).toMatchObject({ origin: 'P', unreturned: 1 });
    await app.ended(app.request('jobs.return', { uid: STUDY }));
    const [node] = (await app.request('settings.get')).nodes.known;
    await app.request('nodes.save', { node: { ...node, returnAutomatically: true } });
    await make(6);
    await app.ended(app.request('jobs.list'));
    expect([offered(pacs), (await app.study(STUDY)).unreturned]).toEqual(['56', 0]);
    const trail = await app.request('audit.search', { action: 'exported' });
    expect(trail).toMatchObject([{ studyUid: STUDY }, { studyUid: STUDY }]);
    expect(JSON.stringify(trail)).not.toContain('Alpha');
  });
});

describe('commitment', () => {
  const reference = ({ SOPClassUID, SOPInstanceUID }, FailureReason = undefined) => ({
    ReferencedSOPClassUID: SOPClassUID,
    ReferencedSOPInstanceUID: SOPInstanceUID,
    FailureReason,
  });
  async function report(association, TransactionUID, committed, failed = []) {
    const [context] = association.terms.contexts;
    const command = {
      CommandField: CommandField['N-EVENT-REPORT'],
      AffectedSOPClassUID: STORAGE_COMMITMENT,
      AffectedSOPInstanceUID: STORAGE_COMMITMENT_INSTANCE,
      EventTypeID: failed.length > 0 ? 2 : 1,
    };
    const data = {
      TransactionUID,
      ReferencedSOPSequence: committed.map((object) => reference(object)),
      FailedSOPSequence: failed.map((object) => reference(object, 0x0119)),
    };
    return (await association.request(context, command, encode(context, data))).status;
  }
  const ask = (app) =>
    app.ended(app.request('jobs.commit', { node: 'P', selection: { source: 'library', uids: [STUDY] } }));

  test('takes a report on the same association, and trusts only what it names', async () => {
    const { app, station, say } = await setUp(async ({ reply, association, dataSet }) => {
      await reply(0);
      expect(
        await report(association, dataSet.string('TransactionUID'), slices.slice(0, 3), [slices[2]]),
      ).toBe(0);
    });
    await push(station.port, slices);
    expect(await ask(app)).toMatchObject({ state: 'failed', done: 2, failed: 2 });
    expect((await app.study(STUDY)).commitment).toEqual({ pending: 0, committed: 2, failed: 2 });
    expect((await app.request('studies.commitments', { uid: STUDY })).slice(2)).toMatchObject([
      { label: 'Series 1, image 3', reason: 'It has the object under another SOP class (0119).' },
      { label: 'Series 1, image 4', reason: 'Its report does not mention this object.' },
    ]);
    say(({ reply }) => reply(0x0106));
    expect(await ask(app)).toMatchObject({
      state: 'failed',
      attempt: 1,
      message: expect.stringContaining('0106'),
    });
    expect((await app.study(STUDY)).commitment).toEqual({ pending: 0, committed: 0, failed: 4 });
  });

  test('takes a report that comes after a restart, and none for another transaction', async () => {
    const { app, station, pacs } = await setUp(({ reply }) => reply(0), { commitWait: 0 });
    await push(station.port, slices);
    expect(await ask(app)).toMatchObject({ state: 'done', message: expect.stringContaining('had not come') });
    await app.stop('SIGKILL');
    const again = await station.serve();
    const association = await callStation(station.port, [inExplicit(STORAGE_COMMITMENT)]);
    expect(await report(association, '2.25.77', slices)).toBe(0);
    expect((await again.study(STUDY)).commitment).toEqual({ pending: 4, committed: 0, failed: 0 });
    expect(await report(association, pacs.requests[0].dataSet.string('TransactionUID'), slices)).toBe(0);
    await association.release();
    expect((await again.study(STUDY)).commitment).toEqual({ pending: 0, committed: 4, failed: 0 });
  });
});
