import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { memorySource } from '#app/dicom/byte-source';
import { parseFile, readFileHeader } from '#app/dicom/parse-file';
import { storageClasses } from '#app/dicom/sop-classes';
import {
  EXPLICIT_BIG_ENDIAN as BIG,
  EXPLICIT_LITTLE_ENDIAN as EXPLICIT,
  IMPLICIT_LITTLE_ENDIAN as IMPLICIT,
} from '#app/dicom/transfer-syntaxes';
import { encodeFile } from '#app/dicom/write-file';
import { compressions } from '#main/codecs/transcode/targets';
import { transcodeFile } from '#main/codecs/transcode/transcode';
import { Rejection } from '#main/dimse/ending';
import { answer } from '#main/dimse/negotiation';
import { commandPdu, CT, inExplicit, ScriptedPeer, serve } from '#main/dimse/testing/scripted-peer';
import { ctSlice, range, scratchFolder, writeObjects } from '#main/library/testing/harness';
import { associate } from '#main/network/nodes/associate';
import { isTransient } from '../../dimse/peer-error';
import { attempt, outgoing, peerWith } from '../testing/sending';
import { sendObjects, storeOn } from './send';

const RLE = compressions.rle;
const slices = (count, changes = {}) =>
  outgoing(
    writeObjects(
      scratchFolder(),
      range(count).map((n) => ctSlice(n, changes)),
    ),
  );

async function objectOf(bytes) {
  const path = join(scratchFolder(), 'object.dcm');
  writeFileSync(path, bytes);
  return (await outgoing([path]))[0];
}
const inRle = async (changes = {}) =>
  objectOf(await buffer(transcodeFile((await slices(1, changes))[0].path, RLE)));

/** A Storage SCP. `reply` is given each request's number and the connection, and returns the response's fields, if any. */
async function archive({
  reply = (_number, _peer) => ({ Status: 0 }),
  accepts = (_syntax, _sopClass) => true,
} = {}) {
  const [requests, stored, endings] = [[], [], []];
  const { port } = await serve(async (socket) => {
    const peer = new ScriptedPeer(socket);
    const request = await peer.next();
    requests.push(request);
    const offer = (sopClass) => ({
      roles: { scu: false, scp: true },
      chooseSyntax: (proposed) => proposed.find((syntax) => accepts(syntax, sopClass)),
    });
    peer.send(answer(request, offer, 16_384));
    let last;
    const next = peer.next.bind(peer);
    peer.next = async () => (last = await next());
    for (let message; (message = await peer.message().catch(() => undefined));) {
      const { contextId } = last;
      stored.push({
        ...message,
        syntax: request.contexts.find(({ id }) => id === contextId).transferSyntaxes[0],
      });
      const fields = reply(stored.length, peer);
      if (fields)
        peer.send(
          commandPdu(
            { CommandField: 0x8001, MessageIDBeingRespondedTo: message.MessageID, ...fields },
            false,
            contextId,
          ),
        );
    }
    endings.push(last?.type);
    if (last?.type === 'A-RELEASE-RQ') peer.send({ type: 'A-RELEASE-RP' });
  });
  const send = (objects, node = {}, more = {}) =>
    attempt(sendObjects, peerWith({ port, ...node }), objects, more);
  return { port, requests, stored, endings, send };
}

const second = (fields) => ({ reply: (number) => (number === 2 ? fields : { Status: 0 }) });

test('data sets go unchanged over one association, small or large, with the move’s originator', async () => {
  const objects = [...(await slices(2)), await objectOf(encodeFile(ctSlice(3, { size: 1500 })))];
  const { send, stored, requests, endings } = await archive();
  const { kinds, error } = await send(objects, {}, { originator: { aeTitle: 'ASKER', messageId: 9 } });
  expect([kinds, error, endings]).toEqual([['sent', 'sent', 'sent'], undefined, ['A-RELEASE-RQ']]);
  expect(requests[0].contexts.map(({ transferSyntaxes }) => transferSyntaxes)).toEqual([
    [EXPLICIT],
    [IMPLICIT],
  ]);
  expect(stored[0]).toMatchObject({
    MoveOriginatorApplicationEntityTitle: 'ASKER',
    MoveOriginatorMessageID: 9,
  });
  for (const [i, { path }] of objects.entries()) {
    const bytes = readFileSync(path);
    expect(stored[i].data.equals(bytes.subarray(readFileHeader(memorySource(bytes)).offset))).toBe(true);
  }
});

test('an object with an over-long UID fails, and the UID is named', async () => {
  const [object] = await slices(1);
  const { send } = await archive();
  const { deliveries } = await send([{ ...object, sopInstanceUid: '1.2'.padEnd(68, '3') }]);
  expect(deliveries).toMatchObject([
    { kind: 'failed', message: expect.stringMatching(/instance UID.*"1\.23+".*64/) },
  ]);
});

describe('statuses', () => {
  test.each([
    ['B000', 'warned', /changed some values/],
    ['B006', 'warned', /dropped some elements/],
    ['B007', 'warned', /does not fit/],
    ['0107', 'warned', /with a warning/],
    ['A900', 'failed', /not fitting its SOP class/],
    ['0110', 'failed', /failed while processing/],
    ['0111', 'failed', /duplicate/],
    ['0122', 'failed', /does not support/],
    ['0124', 'failed', /does not authorize/],
    ['D123', 'failed', /refused the object/],
  ])('%s settles that object as %s, and the rest go on', async (code, kind, words) => {
    const { send } = await archive(second({ Status: parseInt(code, 16), ErrorComment: 'Why\nnot' }));
    const { deliveries, kinds, error } = await send(await slices(3));
    expect([kinds, error]).toEqual([['sent', kind, 'sent'], undefined]);
    expect(deliveries[1].message).toMatch(words);
    expect(deliveries[1].message).toContain(`(status ${code}: "Why?not")`);
  });

  test.each(['A700', 'A7FF', 'C000', 'CFFF'])('%s releases the association, for a retry', async (code) => {
    const { send, endings } = await archive(second({ Status: parseInt(code, 16) }));
    const { kinds, error } = await send(await slices(3));
    expect([kinds, isTransient(error), endings]).toEqual([['sent'], true, ['A-RELEASE-RQ']]);
    expect(error.message).toContain(code);
    expect(error.object.sopInstanceUid).toBe('2.25.1.1.2');
  });

  test('a node may count a warning as a failure, and stop at it for good', async () => {
    const { send } = await archive(second({ Status: 0xb006 }));
    const { kinds, error } = await send(await slices(3), {
      warningsThatFail: ['B006'],
      afterFailedObject: 'stop',
    });
    expect([kinds, isTransient(error)]).toEqual([['sent', 'failed'], false]);
    expect(error.message).toMatch(/B006.*set to stop/);
  });
});

describe('a peer that misbehaves', () => {
  test.each([
    ['hangs', () => {}, /did not reply within 0.5 s/],
    ['aborts', (peer) => peer.send({ type: 'A-ABORT', source: 0, reason: 0 }), /aborted the association/],
    ['hangs up', (peer) => peer.socket.destroy(), /connection was lost/],
    ['resets the connection', (peer) => peer.socket.resetAndDestroy(), /\(the other side reset it\)\.$/],
  ])('one that %s half-way leaves the rest for a retry', async (_, act, message) => {
    const { send } = await archive({
      reply: (number, peer) => (number === 2 ? void act(peer) : { Status: 0 }),
    });
    const { kinds, error } = await send(await slices(3), { replyTimeout: _ === 'hangs' ? 0.5 : 0 });
    expect([kinds, isTransient(error)]).toEqual([['sent'], true]);
    expect(error.message).toMatch(message);
  });

  test('one that stops reading in the middle of an object times out', async () => {
    const { port } = await serve(async (socket) =>
      (await new ScriptedPeer(socket).acceptAll()).socket.pause(),
    );
    const large = await objectOf(encodeFile(ctSlice(1, { PixelData: new Uint8Array(2 ** 25) })));
    const { kinds, error } = await attempt(sendObjects, peerWith({ port, replyTimeout: 0.5 }), [large]);
    expect([kinds, isTransient(error)]).toEqual([[], true]);
    expect(error.message).toMatch(/took no data/);
  });

  test.each([
    [Rejection.CalledTitle, false],
    [Rejection.LocalLimit, true],
  ])('a rejection is retried only if transient', async (rejection, transient) => {
    const { port } = await serve((socket) =>
      socket.once('data', () => new ScriptedPeer(socket).send(rejection)),
    );
    const { kinds, error } = await attempt(sendObjects, peerWith({ port }), await slices(1));
    expect([kinds, isTransient(error)]).toEqual([[], transient]);
    expect(error.message).toMatch(/rejected the association/);
  });

  test.each([
    [{ Status: 0 }, ['sent', 'sent']],
    [undefined, ['sent']],
  ])('a cancel waits a moment for the object under way, and no longer', async (response, expected) => {
    const cancel = new AbortController();
    const { send } = await archive({
      reply: (number) => (number === 2 ? (cancel.abort('stop'), response) : { Status: 0 }),
    });
    expect(await send(await slices(4), {}, { signal: cancel.signal })).toMatchObject({
      kinds: expected,
      error: 'stop',
    });
  });
});

describe('objects that cannot go', () => {
  test('a missing, truncated or replaced file fails alone', async () => {
    const objects = await slices(4);
    rmSync(objects[0].path);
    truncateSync(objects[1].path, 900);
    writeFileSync(objects[2].path, encodeFile(ctSlice(9)));
    const { send, stored } = await archive();
    const { deliveries } = await send(objects);
    expect(deliveries.map(({ message, kind }) => message ?? kind).join('\n')).toMatch(
      /not exist.*\n.*truncated.*\n.*another object.*\nsent$/,
    );
    expect(stored).toHaveLength(1);
  });

  test('a class that the node is not set to take is not even proposed', async () => {
    const { send, requests } = await archive();
    const { deliveries } = await send(await slices(1), { sopClasses: ['1.2.3'] });
    expect(deliveries[0].message).toMatch(/CT Image.* is not among the classes/);
    expect(requests).toEqual([]);
  });

  test('a refused class, and video in a refused syntax, fail with their reasons', async () => {
    const video = await objectOf(
      encodeFile(ctSlice(2, { PixelData: { fragments: [new Uint8Array(8)] } }), '1.2.840.10008.1.2.4.102'),
    );
    const { send } = await archive({ accepts: (syntax, sopClass) => sopClass === CT && syntax === EXPLICIT });
    const { deliveries } = await send([
      ...(await slices(1, { SOPClassUID: '1.2.3' })),
      video,
      ...(await slices(1)),
    ]);
    expect(deliveries.map(({ message, kind }) => message ?? kind).join('\n')).toMatch(
      /not accept SOP class 1.2.3.*\n.*H.264.*\nsent$/,
    );
  });

  test('a frame that proves damaged part way fails its object, and the rest get a new association', async () => {
    const { dataSet } = parseFile(readFileSync((await inRle()).path));
    const { offset, length } = dataSet.element('PixelData').fragments[1];
    const fragments = [dataSet.source.read(offset, length), new Uint8Array(8)];
    const damaged = await objectOf(
      encodeFile(ctSlice(7, { NumberOfFrames: 2, PixelData: { fragments } }), RLE),
    );
    const { send, stored, requests } = await archive({ accepts: (syntax) => syntax === EXPLICIT });
    const { deliveries, kinds, error } = await send([damaged, ...(await slices(1))]);
    expect([kinds, error, stored.length, requests.length]).toEqual([['failed', 'sent'], undefined, 1, 2]);
    expect(deliveries[0].message).toMatch(/cannot be converted from RLE.*damaged/);
  });
});

describe('the choice of syntax', () => {
  const rgb = {
    SamplesPerPixel: 3,
    PhotometricInterpretation: 'RGB',
    PixelData: new Uint8Array(16 * 16 * 6),
  };
  test.each([
    ['the stored one wins', {}, {}, [RLE, EXPLICIT, IMPLICIT], RLE],
    ['then explicit', {}, {}, [EXPLICIT, IMPLICIT], EXPLICIT],
    ['then implicit', {}, {}, [IMPLICIT], IMPLICIT],
    ['implicit only', {}, { sendAs: 'implicit' }, [RLE, EXPLICIT, IMPLICIT], IMPLICIT],
    ['RGB uncompressed', rgb, { sendAs: 'rgb-uncompressed' }, [RLE, EXPLICIT], EXPLICIT],
    ['which leaves grey alone', {}, { sendAs: 'rgb-uncompressed' }, [RLE, EXPLICIT], RLE],
    ['the node’s order', {}, { transferSyntaxes: ['1.2.840.10008.1.2.4.50', BIG, RLE] }, [RLE, BIG], BIG],
  ])('%s', async (_, changes, node, accepted, expected) => {
    const { send, stored } = await archive({ accepts: (syntax) => accepted.includes(syntax) });
    expect((await send([await inRle(changes)], node)).kinds).toEqual(['sent']);
    expect(stored[0].syntax).toBe(expected);
    expect(parseFile(stored[0].data).dataSet.element('PixelData').fragments !== undefined).toBe(
      expected === RLE,
    );
  });

  test('an object that cannot be compressed as the node prefers goes as it is', async () => {
    const { send, stored } = await archive();
    await send(await slices(1, { Rows: 8, BitsAllocated: 32 }), { transferSyntaxes: [RLE] });
    expect(stored.map(({ syntax }) => syntax)).toEqual([EXPLICIT]);
  });

  test('a value of odd length, on which peers abort, is padded', async () => {
    const odd = Buffer.from('e17f10004c4f0300414243', 'hex');
    const { send, stored } = await archive();
    await send([await objectOf(Buffer.concat([encodeFile(ctSlice(1)), odd]))]);
    expect(stored[0].data.subarray(-12).toString('hex')).toBe('e17f10004c4f040041424320');
  });
});

test('more than 128 pairs of class and syntax go over several associations', async () => {
  const classes = storageClasses.slice(0, 140);
  const objects = await outgoing(
    writeObjects(
      scratchFolder(),
      range(280).map((n) => ctSlice(n, { SOPClassUID: classes[n % 140].uid })),
    ),
  );
  const { send, requests, stored } = await archive();
  expect((await send(objects)).kinds).toEqual(Array(280).fill('sent'));
  expect(requests.map(({ contexts }) => contexts.length)).toEqual([128, 128, 24]);
  expect(new Set(stored.map((one) => one.AffectedSOPInstanceUID)).size).toBe(280);
});

test('on an open association any agreed syntax serves, and a refusal is final', async () => {
  const { port, stored } = await archive(second({ Status: 0xa700 }));
  const association = await associate(peerWith({ port }), {
    purpose: 'send',
    proposals: [inExplicit(CT, { transferSyntaxes: [BIG] })],
  });
  const [object] = await slices(1);
  expect(await storeOn(association, object)).toEqual({ kind: 'sent' });
  expect(await storeOn(association, object)).toMatchObject({
    kind: 'failed',
    message: expect.stringContaining('A700'),
  });
  expect(parseFile(stored[0].data).transferSyntaxUid).toBe(BIG);
  expect((await association.release()).kind).toBe('released');
});
