import { once } from 'node:events';
import { duplexPair } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { acceptOver } from './acceptor';
import { CommandField, Status } from './command';
import { encodePdu } from './encode-pdu';
import { answer } from './negotiation';
import { requestOver } from './requestor';
import { requestAssociation } from './testing/dial';
import {
  anyOffer,
  commandPdu,
  CT,
  fragment,
  inExplicit,
  link,
  scriptedAcceptor,
  serve,
  storeCommand,
} from './testing/scripted-peer';

const QUERY = '1.2.840.10008.5.1.4.1.2.2.1';
const call = (changes = {}) => ({
  calledAeTitle: 'PACS',
  callingAeTitle: 'VIEWBOX',
  proposals: [inExplicit(CT)],
  link: link(),
  ...changes,
});
const response = (field, status, more = {}) => ({
  CommandField: field | 0x8000,
  MessageIDBeingRespondedTo: 1,
  Status: status,
  ...more,
});
const find = { CommandField: CommandField['C-FIND'], AffectedSOPClassUID: QUERY };

async function associated(changes = {}, maxLength = undefined) {
  const { address, peer } = await scriptedAcceptor();
  const [association] = await Promise.all([
    requestAssociation(address, call(changes)),
    peer.then((it) => it.acceptAll(maxLength)),
  ]);
  return { association, peer: await peer, context: association.terms.contexts[0] };
}

describe('as requestor', () => {
  test.each([
    [1, 1, 7, 'It rejected the association (permanent): the called AE title is not known.'],
    [2, 3, 2, 'It rejected the association (transient): the limit on associations is reached.'],
  ])('a rejection with result %i is put in words', async (result, source, reason, message) => {
    const { address, peer } = await scriptedAcceptor();
    void peer.then(
      async (it) => (await it.next(), it.send({ type: 'A-ASSOCIATE-RJ', result, source, reason })),
    );
    await expect(requestAssociation(address, call())).rejects.toMatchObject({
      message,
      ending: { kind: 'rejected', permanent: result === 1 },
    });
  });

  test('a transport that never connects times out', async () => {
    const [transport] = duplexPair();
    await expect(
      requestOver(transport, 'connect', call({ link: link({ connectTimeout: 0.05 }) })),
    ).rejects.toMatchObject({
      ending: { kind: 'unreachable', message: 'No connection was made within 0.05 s.' },
    });
    expect(transport.destroyed).toBe(true);
  });

  test('a peer that does not answer the request times out', async () => {
    const { address } = await scriptedAcceptor();
    await expect(requestAssociation(address, call({ link: link({ replyTimeout: 0.05 }) }))).rejects.toThrow(
      'did not reply within 0.05 s',
    );
  });

  test.each([
    [
      'a message',
      ({ association, context }) => association.request(context, find).catch((error) => error.ending),
    ],
    ['a release', ({ association }) => association.release()],
  ])('a peer that does not answer %s times out', async (_, act) => {
    const options = link();
    const scene = await associated({ link: options });
    options.replyTimeout = 0.05;
    expect(await act(scene)).toMatchObject({
      kind: 'timed-out',
      message: expect.stringContaining('did not reply'),
    });
  });

  test('a rejected context may come without a transfer syntax', async () => {
    const { address, peer: waiting } = await scriptedAcceptor();
    const opening = requestAssociation(address, call({ proposals: [inExplicit(CT), inExplicit(QUERY)] }));
    const peer = await waiting;
    const accept = answer(await peer.next(), () => anyOffer, 0);
    const bytes = Buffer.concat([
      encodePdu({ ...accept, contexts: [accept.contexts[0]] }),
      Buffer.from([0x21, 0, 0, 4, 3, 0, 3, 0]),
    ]);
    bytes.writeUInt32BE(bytes.length - 6, 2);
    peer.send(bytes);
    const association = await opening;
    expect(association.findContext(QUERY)).toBeUndefined();
    void peer.message().then(() => peer.send(commandPdu(response(1, 0))));
    expect(
      (await association.request(association.findContext(CT), storeCommand(), Buffer.alloc(4))).status,
    ).toBe(0);
  });

  test('a syntax that was never proposed is not used', async () => {
    const { address, peer } = await scriptedAcceptor();
    void peer.then(async (it) =>
      it.send(answer(await it.next(), () => ({ ...anyOffer, chooseSyntax: () => '1.2.840.10008.1.2' }), 0)),
    );
    expect((await requestAssociation(address, call())).terms.contexts).toEqual([]);
  });

  test('a final response may carry a data set, and the release is still clean', async () => {
    const { association, peer, context } = await associated();
    const identifier = fragment(Buffer.from('match!'));
    void peer.message().then(async () => {
      peer.send(
        commandPdu(response(0x20, 0xff00), true),
        identifier,
        commandPdu(response(0x20, 0), true),
        identifier,
      );
      await peer.next();
      peer.send({ type: 'A-RELEASE-RP' });
    });
    const responses = await Array.fromAsync(association.responses(context, find, Buffer.alloc(2)));
    expect(responses.map(({ status }) => status)).toEqual([0xff00, 0]);
    expect((await association.release()).kind).toBe('released');
  });

  test.each([
    ['in the same breath as its response', [commandPdu(response(1, 0))], 0],
    ['in place of its response', [], 'The association was released.'],
  ])('a peer may release %s', async (_, pdus, result) => {
    const { association, peer, context } = await associated();
    const reply = peer.message().then(() => peer.send(...pdus, { type: 'A-RELEASE-RQ' }).next());
    const request = association.request(context, storeCommand(), Buffer.alloc(4));
    expect(
      await request.then(
        ({ status }) => status,
        ({ message }) => message,
      ),
    ).toBe(result);
    expect((await reply).type).toBe('A-RELEASE-RP');
  });

  test('a title that does not fit is refused, not cut short', async () => {
    const { address } = await scriptedAcceptor();
    await expect(requestAssociation(address, call({ calledAeTitle: 'A'.repeat(17) }))).rejects.toThrow(
      'not a valid AE title',
    );
  });

  test('a response to another message is never taken for success', async () => {
    const { association, peer, context } = await associated();
    void peer.message().then(() => peer.send(commandPdu(response(1, 0, { MessageIDBeingRespondedTo: 9 }))));
    await expect(association.request(context, storeCommand(), Buffer.alloc(4))).rejects.toThrow(
      'a request that was not made',
    );
  });

  test("fragments are even and within the peer's maximum, whatever the chunks", async () => {
    const { association, peer, context } = await associated({}, 4097);
    const wire = [];
    peer.socket.on('data', (chunk) => wire.push(chunk));
    const chunks = [1, 4089, 0, 4090, 20_001, 7].map((length, i) => Buffer.alloc(length, i));
    association.request(context, storeCommand(), chunks).catch(() => {});
    expect((await peer.message()).data.equals(Buffer.concat(chunks))).toBe(true);
    const bytes = Buffer.concat(wire);
    const lengths = [];
    for (let position = 0; position < bytes.length; position += 6 + lengths.at(-1))
      lengths.push(bytes.readUInt32BE(position + 2));
    expect(Math.max(...lengths)).toBe(4096);
    expect(lengths.filter((length) => length % 2)).toEqual([]);
  });

  test('a peer that stops reading holds back the source, and then times out', async () => {
    const options = link();
    const { association, peer, context } = await associated({ link: options });
    options.replyTimeout = 0.3;
    peer.socket.pause();
    let megabytes = 0;
    const endless = function* () {
      for (const chunk = Buffer.alloc(2 ** 20); ; megabytes++) yield chunk;
    };
    await expect(association.request(context, storeCommand(), endless())).rejects.toThrow(
      'It took no data for 0.3 s',
    );
    expect(megabytes).toBeLessThan(64);
  });

  test('a source that fails aborts, so that half an object is never completed', async () => {
    const { association, peer, context } = await associated();
    const failing = function* () {
      yield Buffer.alloc(100);
      throw new Error('The disk is gone');
    };
    await expect(association.request(context, storeCommand(), failing())).rejects.toThrow('The disk is gone');
    await expect(peer.message()).rejects.toThrow('A-ABORT');
  });
});

/** Our requestor and our acceptor, over a transport that is no socket. */
async function pair(handle, changes = {}, acceptorLink = link()) {
  const [near, far] = duplexPair();
  let acceptor;
  const services = [
    { offer: () => ({ ...anyOffer, answerExtended: (asked) => asked.map((byte) => byte & 1) }), handle },
  ];
  acceptOver(far, {
    link: acceptorLink,
    admit: () => ({ services }),
    opened: (it) => (acceptor = it),
    failed: () => {},
  });
  const opening = requestOver(near, 'ready', call({ proposals: [inExplicit(QUERY)], ...changes }));
  near.emit('ready');
  const requestor = await opening;
  return { requestor, acceptor, context: requestor.findContext(QUERY) };
}

describe('between two of our own ends', () => {
  test('C-CANCEL reaches a handler that is at work', async () => {
    const { requestor, context } = await pair(async (request) => {
      await request.respond({ Status: Status.Pending }, Buffer.from('ab'));
      if (!request.cancelled.aborted) await once(request.cancelled, 'abort');
      await request.respond({ Status: Status.Cancelled });
    });
    const cancel = new AbortController();
    const seen = [];
    for await (const { status, data } of requestor.responses(context, find, Buffer.alloc(2), cancel.signal)) {
      seen.push([status, data?.toString()]);
      cancel.abort();
    }
    expect(seen).toEqual([
      [0xff00, 'ab'],
      [0xfe00, undefined],
    ]);
    expect((await requestor.release()).kind).toBe('released');
  });

  test('with roles reversed, a handler sends objects back as C-GET does', async () => {
    const received = [];
    const { requestor, acceptor, context } = await pair(
      async ({ association, respond }) => {
        const { status } = await association.request(
          association.findContext(CT),
          storeCommand(),
          Buffer.alloc(3_000_000),
        );
        await respond({ Status: status, NumberOfCompletedSuboperations: 1 });
      },
      {
        proposals: [
          inExplicit(QUERY, { extended: Uint8Array.of(3, 2) }),
          inExplicit(CT, { roles: { scu: false, scp: true } }),
        ],
        handler: async ({ data, respond }) => {
          received.push(Buffer.concat(await Array.fromAsync(data)).length);
          await respond({ Status: 0 });
        },
      },
    );
    expect(context.extended).toEqual(Uint8Array.of(1, 0));
    expect([requestor.findContext(CT), acceptor.findContext(QUERY)]).toEqual([undefined, undefined]);
    const { command } = await requestor.request(
      context,
      { CommandField: CommandField['C-GET'] },
      Buffer.alloc(2),
    );
    expect(command).toMatchObject({ Status: 0, NumberOfCompletedSuboperations: 1 });
    expect(received).toEqual([3_000_000]);
  });

  test("the time that a handler takes is not the peer's idleness", async () => {
    const options = link();
    const slow = async ({ respond }) => {
      options.idleTimeout = 0.05;
      await sleep(300);
      await respond({ Status: 0 });
    };
    const { requestor, acceptor, context } = await pair(slow, {}, options);
    expect((await requestor.request(context, find, Buffer.alloc(2))).status).toBe(0);
    expect((await acceptor.ended).message).toContain('It was idle for 0.05 s');
  });

  test('a handler that throws aborts its association', async () => {
    const { requestor, acceptor, context } = await pair(() => Promise.reject(new Error('Oops')));
    await expect(requestor.request(context, find)).rejects.toThrow('It aborted the association');
    expect((await acceptor.ended).message).toContain('Oops');
  });

  test('releases that cross both succeed', async () => {
    let acceptor;
    const address = await serve((socket) =>
      acceptOver(socket, {
        link: link(),
        admit: () => ({ services: [] }),
        opened: (it) => (acceptor = it),
        failed: vi.fn(),
      }),
    );
    const requestor = await requestAssociation(address, call());
    const endings = await Promise.all([requestor.release(), acceptor.release()]);
    expect(endings.map(({ kind }) => kind)).toEqual(['released', 'released']);
  });
});
