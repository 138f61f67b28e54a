import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { VERIFICATION } from '#app/dicom/sop-classes';
import { encodePdu } from '#main/dimse/encode-pdu';
import {
  associateRequest,
  commandPdu,
  CT,
  fragment,
  inExplicit,
  link,
  ScriptedPeer,
  storeCommand,
} from '#main/dimse/testing/scripted-peer';
import { MAX_UNASSOCIATED } from './listener';
import { echo } from './testing/echo';
import { gather, startStation, stored } from './testing/station';

const soon = (read) => expect.poll(read, { timeout: 20_000, interval: 10 });
const knock = async (port, request = associateRequest(), from = undefined) =>
  (await ScriptedPeer.connect(port, from)).send(request).next();
const rejection = (result, source, reason) => ({ type: 'A-ASSOCIATE-RJ', result, source, reason });
const halfAnObject = [commandPdu(storeCommand(), true), fragment(Buffer.alloc(100), { last: false })];

describe('admission', () => {
  test.each([
    [
      { calledAeTitle: 'OTHER' },
      rejection(1, 1, 7),
      '(permanent): it called "OTHER", and this station is "VIEWBOX"',
    ],
    [
      { applicationContext: '1.2.3' },
      rejection(1, 1, 2),
      '(permanent): the application context is not supported',
    ],
    [{ protocolVersion: 2 }, rejection(1, 2, 2), '(permanent): the protocol version is not supported'],
    [{ contexts: [] }, rejection(1, 1, 1), '(permanent): it proposed no presentation context'],
  ])('%j is rejected and reported', async (changes, pdu, words) => {
    const station = await startStation();
    expect(await knock(station.port, associateRequest(undefined, changes))).toEqual(pdu);
    expect(station.notices).toEqual([expect.stringContaining(words)]);
    expect(station.notices[0]).toContain('127.0.0.1');
    expect(station.opened).toBe(0);
  });

  test('any valid called title can be allowed', async () => {
    const { port } = await startStation({ network: { calledTitle: 'any' } });
    const calling = (calledAeTitle) => knock(port, associateRequest(undefined, { calledAeTitle }));
    expect(await calling('OTHER')).toMatchObject({
      type: 'A-ASSOCIATE-AC',
      calledAeTitle: 'OTHER',
      user: { maxLength: 131_072 },
    });
    expect(await calling('')).toEqual(rejection(1, 1, 7));
  });

  test("a peer's text cannot break a line of the log", async () => {
    const station = await startStation();
    await knock(
      station.port,
      associateRequest(undefined, { callingAeTitle: 'A\nB\x1b[2J', calledAeTitle: 'C\rD' }),
    );
    expect(station.notices[0]).toMatch(/^[ -~]*A\?B\?\[2J[ -~]*C\?D[ -~]*$/);
  });

  test('32 associations run at once across ports, and the next is told to try again', async () => {
    const station = await startStation();
    const ports = [station.port, (await station.listen()).port];
    const peers = await Promise.all(
      Array.from({ length: 32 }, (_, i) => ScriptedPeer.associate(ports[i % 2])),
    );
    expect(await knock(ports[0])).toEqual(rejection(2, 3, 2));
    expect(station.notices).toEqual([expect.stringMatching(/SCANNER at 127.0.0.1.*transient.*limit of 32/)]);
    expect((await Promise.all(peers.map((peer) => peer.store()))).map(({ Status }) => Status)).toEqual(
      Array(32).fill(0),
    );
    await peers[0].release();
    expect((await knock(ports[1])).type).toBe('A-ASSOCIATE-AC');
  });

  test.runIf(process.platform === 'linux')('the cap on hosts turns away only a new host', async () => {
    const { port } = await startStation({ network: { maxHosts: 1 } });
    await ScriptedPeer.associate(port);
    expect(await knock(port, undefined, '127.0.0.2')).toEqual(rejection(2, 3, 1));
    expect((await knock(port)).type).toBe('A-ASSOCIATE-AC');
  });

  test('silent connections do not keep a sender out, or push one out', async () => {
    const station = await startStation();
    const early = await ScriptedPeer.associate(station.port);
    const silent = [];
    for (let i = 0; i < MAX_UNASSOCIATED + 10; i++) silent.push(await ScriptedPeer.connect(station.port));
    expect(await silent[0].next()).toBeUndefined();
    expect((await (await ScriptedPeer.associate(station.port)).store()).Status).toBe(0);
    expect((await early.store()).Status).toBe(0);
    expect(station.notices).toEqual([]);
  });

  test('an association request may be longer than the announced PDU length', async () => {
    const { port } = await startStation({ network: { maxPduLength: 4096 } });
    const accept = await knock(port, associateRequest(Array(128).fill(inExplicit(CT))));
    expect(accept.contexts.filter(({ result }) => result === 0)).toHaveLength(128);
  });
});

describe('a peer that misbehaves', () => {
  test.each([
    ['an unknown PDU', [Buffer.from([9, 0, 0, 0, 0, 0])], 1, 'not DICOM'],
    ['a second request', [associateRequest()], 2, 'A-ASSOCIATE-RQ out of turn'],
    ['a release reply unasked', [{ type: 'A-RELEASE-RP' }], 2, 'A-RELEASE-RP out of turn'],
    ['a release inside an object', [...halfAnObject, { type: 'A-RELEASE-RQ' }], 2, 'middle of a message'],
    ['too long a PDU', [fragment(Buffer.alloc(131_072))], 6, 'the limit is 131072'],
    ['an unknown context', [commandPdu(storeCommand(), true, 99)], 6, 'context 99'],
    [
      'a change of context',
      [...halfAnObject, fragment(Buffer.alloc(2), { contextId: 3 })],
      6,
      'two presentation contexts',
    ],
    ['data with no command', [fragment(Buffer.alloc(2))], 5, 'no command announced'],
    ['a command inside an object', [...halfAnObject, halfAnObject[0]], 5, 'middle of a data set'],
    ['a garbled command', [fragment(Buffer.alloc(9, 0xab), { command: true })], 6, 'cannot be parsed'],
    [
      'an endless command',
      [fragment(Buffer.alloc(70_000), { command: true, last: false })],
      6,
      'more than 65536',
    ],
    ['a response unasked', [commandPdu({ CommandField: 0x8001, Status: 0 })], 5, 'was not made'],
  ])('with %s loses only its own association', async (_, pdus, reason, words) => {
    const station = await startStation();
    const [bad, good] = [
      await ScriptedPeer.associate(station.port),
      await ScriptedPeer.associate(station.port),
    ];
    expect(await bad.send(...pdus).next()).toEqual({ type: 'A-ABORT', source: 2, reason });
    await soon(() => station.notices).toEqual([expect.stringContaining(words)]);
    expect(station.objects).toEqual([]);
    expect((await good.store()).Status).toBe(0);
  });

  test.each([
    ['GET / HTTP/1.1\r\n\r\n', 'not DICOM'],
    ['\x16\x03\x01\x02\x00\x01\x00', 'a TLS handshake'],
  ])('and opens with %j is aborted and let go', async (text, words) => {
    const station = await startStation();
    const peer = await ScriptedPeer.connect(station.port);
    expect((await peer.send(Buffer.from(text, 'latin1')).next()).type).toBe('A-ABORT');
    expect(await peer.next()).toBeUndefined();
    expect(station.notices).toEqual([expect.stringContaining(words)]);
  });

  test.each([
    ['disconnects', (peer) => peer.socket.end(), 'lost without a release'],
    ['aborts', (peer) => peer.send({ type: 'A-ABORT', source: 0, reason: 0 }), 'its application broke off'],
    ['stalls between PDUs', () => {}, 'stopped in the middle of a message for 0.5 s'],
    [
      'stalls inside a PDU',
      (peer) => peer.send(fragment(Buffer.alloc(100)).subarray(0, 50)),
      'stopped in the middle',
    ],
  ])('and %s mid-object keeps only what it completed', async (how, act, words) => {
    const station = await startStation({ network: { pduTimeout: how.startsWith('stalls') ? 0.5 : 30 } });
    const peer = await ScriptedPeer.associate(station.port);
    await peer.store();
    act(peer.send(...halfAnObject));
    await soon(() => station.summaries).toMatchObject([
      { studyUids: ['1.2.3'], broken: true, midObject: true, peer: 'SCANNER at 127.0.0.1' },
    ]);
    expect(station.notices).toEqual([expect.stringContaining(words)]);
    expect(station.objects).toHaveLength(1);
  });

  test('and never asks for an association is hung up on', async () => {
    const station = await startStation({ network: { artimTimeout: 0.05 } });
    expect(await (await ScriptedPeer.connect(station.port)).next()).toBeUndefined();
    expect(station.notices).toEqual([expect.stringContaining('no association within 0.05 s')]);
  });

  test('and stays idle is aborted', async () => {
    const station = await startStation({ network: { idleTimeout: 0.05 } });
    expect((await (await ScriptedPeer.associate(station.port)).next()).type).toBe('A-ABORT');
    await soon(() => station.summaries).toMatchObject([{ broken: true, midObject: false }]);
  });

  test('in any way at all leaves no association open and the listener working', async () => {
    const station = await startStation();
    const session = Buffer.concat([
      encodePdu(associateRequest()),
      ...halfAnObject,
      fragment(Buffer.alloc(8)),
      encodePdu({ type: 'A-RELEASE-RQ' }),
    ]);
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(fc.nat(session.length - 1), fc.nat(255)), { maxLength: 3 }),
        async (edits) => {
          const bytes = Buffer.from(session);
          for (const [position, value] of edits) bytes[position] = value;
          const peer = await ScriptedPeer.connect(station.port);
          peer.socket.end(bytes);
          while (await peer.next());
        },
      ),
      { seed: 20_260_102, numRuns: 400 },
    );
    await soon(() => station.summaries.length).toBe(station.opened);
    expect(station.notices.filter((notice) => notice.includes('internal fault'))).toEqual([]);
    expect((await (await ScriptedPeer.associate(station.port)).echo()).Status).toBe(0);
  });
});

describe('flow', () => {
  test("a slow disk holds the sender back, and the wait is not the sender's fault", async () => {
    const { promise: diskReady, resolve } = Promise.withResolvers();
    let length = 0;
    const receive = async (_, data) => {
      await diskReady;
      for await (const chunk of data) length += chunk.length;
      return stored();
    };
    const station = await startStation({ receive, network: { pduTimeout: 1 } });
    const peer = await ScriptedPeer.associate(station.port);
    const block = fragment(Buffer.alloc(131_066), { last: false });
    peer.send(halfAnObject[0]);
    let taken = 0;
    const sending = (async () => {
      for (; taken < 1000; taken++) await new Promise((done) => peer.socket.write(block, done));
      return peer.send(fragment(Buffer.alloc(0))).message();
    })();
    await sleep(2000);
    expect(taken).toBeLessThan(400);
    resolve();
    expect((await sending).Status).toBe(0);
    expect(length).toBe(131_066_000);
  });

  test('requests sent without waiting are answered in order, and the release last', async () => {
    const station = await startStation();
    const peer = await ScriptedPeer.connect(station.port);
    const ids = Array.from({ length: 1500 }, (_, i) => i + 1);
    const stores = ids.flatMap((MessageID) => [
      commandPdu(storeCommand({ MessageID }), true),
      fragment(Buffer.alloc(1000)),
    ]);
    expect((await peer.send(associateRequest(), ...stores, { type: 'A-RELEASE-RQ' }).next()).type).toBe(
      'A-ASSOCIATE-AC',
    );
    for (const id of ids) expect((await peer.message()).MessageIDBeingRespondedTo).toBe(id);
    expect((await peer.next()).type).toBe('A-RELEASE-RP');
    expect(station.summaries).toMatchObject([{ studyUids: ['1.2.3'], broken: false, midObject: false }]);
    expect(station.notices).toEqual([]);
  });

  test('an object stored after its sender has gone is still counted', async () => {
    const receive = async (_, data) => (
      await gather(data),
      peer.socket.destroy(),
      await sleep(100),
      stored()
    );
    const station = await startStation({ receive });
    const peer = await ScriptedPeer.associate(station.port);
    peer.send(...halfAnObject, fragment(Buffer.alloc(2)));
    await soon(() => station.summaries).toMatchObject([
      { studyUids: ['1.2.3'], broken: true, midObject: false },
    ]);
  });
});

describe('listening', () => {
  test('a port in use and an address that is not ours are put in words', async () => {
    const station = await startStation();
    await expect(station.listen(station.port)).rejects.toThrow(
      `Port ${station.port} on 127.0.0.1 is in use by another program.`,
    );
    await expect(station.listen(0, '192.0.2.1')).rejects.toThrow('This machine has no address 192.0.2.1.');
  });

  test('closing frees the port at once and lets a sender finish', async () => {
    const station = await startStation();
    const peer = await ScriptedPeer.associate(station.port);
    const closing = station.listener.close(60_000);
    await station.listen(station.port);
    expect((await peer.store()).Status).toBe(0);
    await peer.release();
    await closing;
    expect(station.summaries).toMatchObject([{ broken: false }]);
  });

  test('closing aborts a sender that outstays the grace, and nothing listens afterwards', async () => {
    const station = await startStation();
    const address = { host: '127.0.0.1', port: station.port };
    const call = { calledAeTitle: 'VIEWBOX', callingAeTitle: 'TEST', link: link() };
    const peer = await ScriptedPeer.associate(station.port, associateRequest([inExplicit(VERIFICATION)]));
    expect(await echo(address, call)).toBe(0);
    await station.listener.close(10);
    expect(station.summaries).toMatchObject([{ broken: false }, { broken: true }]);
    expect((await peer.next()).type).toBe('A-ABORT');
    await expect(echo(address, call)).rejects.toThrow('Nothing is listening');
  });
});
