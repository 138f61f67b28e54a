import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { encodeDataSet } from '#app/dicom/write-data-set';
import { acceptOver } from '#main/dimse/acceptor';
import { CommandField } from '#main/dimse/command';
import { encodingOf, readDataSet } from '#main/dimse/identifier';
import { anyOffer, CT, inExplicit, link, serve } from '#main/dimse/testing/scripted-peer';
import { ctSlice, range } from '#main/library/testing/harness';
import { call, knownNode, startServing } from '../testing/served';
import { startStation } from '../testing/station';
import { STORAGE_COMMITMENT, STORAGE_COMMITMENT_INSTANCE } from './protocol';

const objects = range(5).map((n) => ctSlice(n));
const soon = (read) => expect.poll(read, { timeout: 20_000, interval: 10 });
const reference = (n, sopClass = CT) => ({
  ReferencedSOPClassUID: sopClass,
  ReferencedSOPInstanceUID: `2.25.1.1.${n}`,
});

/** Takes reports as lists of `instance number` and `instance number:reason`. */
function reportTaker() {
  const taker = { reports: [], requests: [], hangUps: 0, handler };
  async function handler(request) {
    const information = await readDataSet(request.data, request.context.transferSyntax);
    const name = (item) => item.string('ReferencedSOPInstanceUID').at(-1);
    taker.reports.push({
      type: request.command.EventTypeID,
      transaction: information.string('TransactionUID'),
      committed: information.items('ReferencedSOPSequence').map(name),
      failed: information
        .items('FailedSOPSequence')
        .map((item) => `${name(item)}:${item.number('FailureReason').toString(16)}`),
    });
    await request.respond({ Status: 0 });
  }
  return taker;
}

/** A modality that listens for reports. It drops its next `hangUps` connections. */
async function startModality() {
  const taker = reportTaker();
  const { port } = await serve((socket) => {
    if (taker.hangUps-- > 0) return void socket.destroy();
    acceptOver(socket, {
      link: link(),
      admit: () => ({ services: [{ offer: () => anyOffer, handle: taker.handler }] }),
      opened: (_, request) => taker.requests.push(request),
      failed() {},
    });
  });
  return Object.assign(taker, { port });
}

async function askToCommit(port, information, { handler = undefined, ...fields } = {}) {
  const association = await call(port, [inExplicit(STORAGE_COMMITMENT)], { handler });
  const command = {
    CommandField: CommandField['N-ACTION'],
    RequestedSOPClassUID: STORAGE_COMMITMENT,
    RequestedSOPInstanceUID: STORAGE_COMMITMENT_INSTANCE,
    ActionTypeID: 1,
    ...fields,
  };
  const data = encodeDataSet(
    { TransactionUID: '2.25.77', ReferencedSOPSequence: [reference(1)], ...information },
    encodingOf(EXPLICIT_LITTLE_ENDIAN),
  );
  const { status } = await association.request(association.terms.contexts[0], command, data);
  if (!handler) await association.release();
  return status;
}

async function startPair(node = {}, network = {}) {
  const modality = await startModality();
  const nodes = [knownNode('CLIENT', { port: modality.port, ...node })];
  const station = await startServing(objects, { nodes, network });
  return Object.assign(station, { modality, promises: station.harness.library.state.commitmentsGiven });
}

test('each object gets its own verdict, on a new association', async () => {
  const { port, modality, harness, promises } = await startPair();
  appendFileSync(join(harness.root, harness.library.catalog.instance('2.25.1.1.2').path), 'rot');
  expect((await harness.receive(ctSlice(3, { value: 99 }))).kind).toBe('held');
  const ReferencedSOPSequence = [
    ...[1, 2, 3, 9].map((n) => reference(n)),
    reference(4, '1.2.840.10008.5.1.4.1.1.4'),
    reference(5, '1.2.3'),
  ];
  const retired = { ReferencedPerformedProcedureStepSequence: [reference(7)] };
  expect(await askToCommit(port, { ReferencedSOPSequence, ...retired })).toBe(0);
  await soon(() => promises.owed()).toEqual([]);
  expect(modality.reports).toEqual([
    {
      type: 2,
      transaction: '2.25.77',
      committed: ['1'],
      failed: ['2:110', '3:110', '9:112', '4:119', '5:122'],
    },
  ]);
  expect(modality.requests[0]).toMatchObject({
    callingAeTitle: 'VIEWBOX',
    user: { roles: [{ sopClassUid: STORAGE_COMMITMENT, scu: false, scp: true }] },
  });
  expect(range(5).filter((n) => promises.isPromised(`2.25.1.1.${n}`))).toEqual([1]);
});

test('a transaction UID serves once', async () => {
  const { port, modality } = await startPair();
  await askToCommit(port, {});
  await askToCommit(port, {});
  await soon(() => modality.reports).toMatchObject([
    { type: 1, committed: ['1'], failed: [] },
    { type: 2, committed: [], failed: ['1:131'] },
  ]);
});

test('nothing is promised that cannot be recorded', async () => {
  const { port, modality, promises } = await startPair();
  vi.spyOn(promises, 'commit').mockThrow(Object.assign(new Error('full'), { code: 'ENOSPC' }));
  await askToCommit(port, {});
  await soon(() => modality.reports).toMatchObject([{ committed: [], failed: ['1:213'] }]);
});

test('the report can come on the open association, and on a new one if that is gone', async () => {
  const { port, modality } = await startPair({}, { commitmentReport: 'same-association' });
  const here = reportTaker();
  await askToCommit(port, {}, { handler: here.handler });
  await soon(() => here.reports).toMatchObject([{ type: 1 }]);
  await askToCommit(port, { TransactionUID: '2.25.78' });
  await soon(() => modality.reports).toMatchObject([{ type: 1, transaction: '2.25.78' }]);
});

test('a stranger may ask only where everyone may, and then hears on its own association', async () => {
  const { port, settings } = await startServing(objects, { nodes: [] });
  expect(await askToCommit(port, {})).toBe(0x0124);
  settings.network.callers = 'everyone';
  const here = reportTaker();
  expect(await askToCommit(port, {}, { handler: here.handler })).toBe(0);
  await soon(() => here.reports).toMatchObject([{ committed: ['1'] }]);
});

test('a report outlasts the attempts of its node, after which the user is told', async () => {
  const { port, modality, notices, promises } = await startPair({ sendAttempts: 3 });
  modality.hangUps = 2;
  await askToCommit(port, {});
  await soon(() => modality.reports).toHaveLength(1);
  modality.hangUps = 3;
  await askToCommit(port, { TransactionUID: '2.25.78' });
  await soon(() => notices).toEqual([
    expect.stringMatching(/CLIENT not delivered: Transaction 2.25.78.*lost/),
  ]);
  await soon(() => [promises.owed(), modality.reports.length]).toEqual([[], 2]);
});

test('a report that is owed outlives the station', async () => {
  const { port, modality, harness, promises, reporter } = await startPair({ retryDelay: 3600 });
  modality.hangUps = 1;
  await askToCommit(port, {});
  await soon(() => promises.owed()).toMatchObject([{ attempts: 1 }]);
  await reporter.close();
  const known = [knownNode('CLIENT', { port: modality.port })];
  (await startStation({ library: harness.library, nodes: { known } })).reporter.resume();
  await soon(() => modality.reports).toMatchObject([{ committed: ['1'] }]);
});

test('a faulty request is refused, and owes nothing', async () => {
  const { port, promises } = await startPair();
  for (const [information, fields, status] of [
    [{ TransactionUID: undefined }, {}, 0x0120],
    [{ ReferencedSOPSequence: [] }, {}, 0x0120],
    [{ TransactionUID: { value: 'abc', copied: true } }, {}, 0x0106],
    [{}, { RequestedSOPInstanceUID: '1.2' }, 0x0112],
    [{}, { RequestedSOPClassUID: CT }, 0x0118],
    [{}, { ActionTypeID: 2 }, 0x0123],
  ])
    expect(await askToCommit(port, information, fields)).toBe(status);
  expect(promises.owed()).toEqual([]);
});
