import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { readDataSet } from '#main/dimse/identifier';
import { CT, inExplicit } from '#main/dimse/testing/scripted-peer';
import { ctSlice, range } from '#main/library/testing/harness';
import { ask, call, exchange, knownNode, startServing } from '../testing/served';
import { gather, startStation, stored } from '../testing/station';
import { models } from './models';

const { move: MOVE, get: GET } = models.study;
const objects = [
  ...range(4).map((n) => ctSlice(n)),
  ctSlice(1, { study: 2 }),
  ctSlice(1, { study: 3, PatientID: '' }),
];
const study = { QueryRetrieveLevel: 'STUDY', StudyInstanceUID: '2.25.1' };
const toArchive = { MoveDestination: 'ARCHIVE' };
const soon = (read) => expect.poll(read, { timeout: 20_000, interval: 10 });

/** Status, then remaining, completed, failed and warned. */
const tally = ({ status, command }) => [
  status,
  ...['Remaining', 'Completed', 'Failed', 'Warning'].map((kind) => command[`NumberOf${kind}Suboperations`]),
];
const failedUids = async ({ data }) =>
  (await readDataSet(data, EXPLICIT_LITTLE_ENDIAN)).strings('FailedSOPInstanceUIDList');

/** A station and its move destination, which asks `answer` for the outcome of each object. */
async function startPair({ answer = () => undefined, node = {}, network = {} } = {}) {
  const got = [];
  const destination = await startStation({
    network: { calledTitle: 'any' },
    async receive({ sopInstanceUid }, data) {
      await gather(data);
      got.push(sopInstanceUid);
      return (await answer(sopInstanceUid, got)) ?? stored(sopInstanceUid);
    },
  });
  const nodes = [knownNode('CLIENT'), knownNode('ARCHIVE', { port: destination.port, ...node })];
  return Object.assign(await startServing(objects, { nodes, network }), { got, destination });
}
const rejected = (cause) => ({ kind: 'rejected', cause, reason: 'No.' });

describe('C-MOVE', () => {
  test('counts its progress', async () => {
    const { port, got } = await startPair();
    const { pending, final } = await exchange(port, MOVE, study, toArchive);
    expect([...pending, final].map(tally)).toEqual([
      [0xff00, 3, 1, 0, 0],
      [0xff00, 2, 2, 0, 0],
      [0xff00, 1, 3, 0, 0],
      [0, undefined, 4, 0, 0],
    ]);
    expect(final.data).toBeUndefined();
    expect(got).toEqual(range(4).map((n) => `2.25.1.1.${n}`));
  });

  test('sends just what its unique keys name', async () => {
    const { port, got } = await startPair();
    const images = { QueryRetrieveLevel: 'IMAGE', SOPInstanceUID: '2.25.1.1.2\\2.25.2.1.1' };
    for (const [model, keys, relational, status, count] of [
      [models.patient.move, { QueryRetrieveLevel: 'PATIENT', PatientID: 'A-1' }, false, 0, 5],
      [MOVE, { ...study, StudyInstanceUID: '2.25.2\\2.25.3', PatientName: 'Other' }, false, 0, 2],
      [MOVE, { ...study, StudyInstanceUID: '2.25.9' }, false, 0, 0],
      [MOVE, { ...study, ...images, SeriesInstanceUID: '2.25.1.1' }, false, 0, 1],
      [MOVE, images, true, 0, 2],
      [MOVE, images, false, 0xa900, 0],
      [MOVE, { ...study, StudyInstanceUID: '' }, true, 0xa900, 0],
      [MOVE, { ...study, StudyInstanceUID: '2.25.*' }, false, 0xa900, 0],
      [models.patient.move, { QueryRetrieveLevel: 'PATIENT', PatientID: '' }, false, 0xa900, 0],
    ]) {
      const { final } = await exchange(port, model, keys, { relational, ...toArchive });
      expect([final.status, got.splice(0).length], JSON.stringify(keys)).toEqual([status, count]);
    }
  });

  test('to an unknown title gets A801', async () => {
    const { port, notices } = await startPair();
    expect((await exchange(port, MOVE, study, { MoveDestination: 'WHO' })).final.status).toBe(0xa801);
    expect(notices).toEqual([expect.stringContaining('"WHO" is not a known node')]);
  });

  test('names what failed, a lost file included, and counts warnings', async () => {
    const outcomes = {
      '2.25.1.1.2': rejected('invalid'),
      '2.25.1.1.3': { ...stored(), alteration: 'values-changed' },
    };
    const { port, harness, notices } = await startPair({ answer: (uid) => outcomes[uid] });
    rmSync(join(harness.root, harness.library.catalog.instance('2.25.1.1.4').path));
    const { final } = await exchange(port, MOVE, study, toArchive);
    expect(tally(final)).toEqual([0xb000, undefined, 1, 2, 1]);
    expect(await failedUids(final)).toEqual(['2.25.1.1.2', '2.25.1.1.4']);
    expect(notices).toEqual([expect.stringMatching(/Move to ARCHIVE.*2 of 4 objects.*A900/)]);
  });

  test('retries only what is unsent, and gives up only the object that is always refused', async () => {
    const { port, got } = await startPair({
      node: { sendAttempts: 3 },
      answer: (uid) => (uid === '2.25.1.1.2' ? rejected('disk-full') : undefined),
    });
    const { final } = await exchange(port, MOVE, study, toArchive);
    expect(got.map((uid) => uid.at(-1)).join('')).toBe('122234');
    expect(tally(final)).toEqual([0xb000, undefined, 3, 1, 0]);
  });

  test('to a destination that is down gets A702', async () => {
    const { port, destination } = await startPair({ node: { sendAttempts: 2 } });
    await destination.listener.close(0);
    const { final } = await exchange(port, MOVE, study, toArchive);
    expect(tally(final)).toEqual([0xa702, undefined, 0, 4, 0]);
    expect(final.command.ErrorComment).toContain('Nothing is listening');
    expect(await failedUids(final)).toHaveLength(4);
  });

  test('is cancelled even while it waits to try again', async () => {
    const cancel = new AbortController();
    const { port, destination } = await startPair({
      node: { retryDelay: 3600 },
      answer: (uid) => (uid === '2.25.1.1.2' ? rejected('disk-full') : undefined),
    });
    const moving = exchange(port, MOVE, study, { ...toArchive, cancel: cancel.signal });
    await soon(() => destination.summaries).toHaveLength(1);
    cancel.abort();
    expect(tally((await moving).final)).toEqual([0xfe00, 3, 1, 0, 0]);
  });

  test.each([
    ['stop', 2],
    ['finish', 4],
  ])('whose requester leaves is set to %s', async (abandonedMove, count) => {
    const gate = Promise.withResolvers();
    const station = await startPair({
      network: { abandonedMove },
      answer: (_, got) => (got.length === 2 ? gate.promise : undefined),
    });
    const association = await call(station.port, [inExplicit(MOVE)]);
    await ask(association, MOVE, study, toArchive).next();
    await soon(() => station.got).toHaveLength(2);
    association.abort('the user left');
    // An exchange that began later shows that the abort has been read.
    await exchange(station.port, models.study.find, study);
    gate.resolve();
    await soon(() => station.summaries).toHaveLength(2);
    expect(station.got).toHaveLength(count);
  });

  test('that is to finish does not keep the listener from stopping', async () => {
    const station = await startPair({
      network: { abandonedMove: 'finish' },
      node: { retryDelay: 3600 },
      answer: () => rejected('disk-full'),
    });
    const moving = exchange(station.port, MOVE, study, toArchive).catch(String);
    await soon(() => station.got).toHaveLength(1);
    await station.listener.close(0);
    expect(await moving).toContain('aborted');
  });
});

describe('C-GET', () => {
  const asReceiver = { roles: { scu: false, scp: true } };

  test('stops between two objects at a C-CANCEL', async () => {
    const { port } = await startServing(objects);
    const cancel = new AbortController();
    const handler = (request) => (cancel.abort(), request.respond({ Status: 0 }));
    const association = await call(port, [inExplicit(GET), inExplicit(CT, asReceiver)], { handler });
    const responses = await Array.fromAsync(ask(association, GET, study, { cancel: cancel.signal }));
    expect(tally(responses.at(-1))).toEqual([0xfe00, 3, 1, 0, 0]);
    expect((await association.release()).kind).toBe('released');
  });

  test('without the storage role fails every object', async () => {
    const { port } = await startServing(objects);
    const association = await call(port, [inExplicit(GET), inExplicit(CT)]);
    const final = (await Array.fromAsync(ask(association, GET, study))).at(-1);
    expect(tally(final)).toEqual([0xa702, undefined, 0, 4, 0]);
  });

  test('agrees on a compression only where the whole class is stored in it', async () => {
    const { port } = await startServing(objects);
    const BASELINE = '1.2.840.10008.1.2.4.50';
    const wish = { transferSyntaxes: [BASELINE, EXPLICIT_LITTLE_ENDIAN], ...asReceiver };
    const ULTRASOUND = '1.2.840.10008.5.1.4.1.1.6.1';
    const { terms } = await call(port, [inExplicit(CT, wish), inExplicit(ULTRASOUND, wish)]);
    expect(terms.contexts.map((one) => one.transferSyntax)).toEqual([EXPLICIT_LITTLE_ENDIAN, BASELINE]);
  });
});
