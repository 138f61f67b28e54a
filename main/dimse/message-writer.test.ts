import { once } from 'node:events';
import { connect } from 'node:net';
import { setImmediate as breathe } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MessageWriter } from './message-writer';
import { PduReader } from './pdu-reader';
import { requestOver } from './requestor';
import { commandPdu, CT, inExplicit, link, scriptedAcceptor, storeCommand } from './testing/scripted-peer';

/** Chunk `i` is filled with `i + 1`, and all are the same memory. */
async function* reusing(lengths) {
  const space = Buffer.alloc(Math.max(0, ...lengths));
  for (const [i, length] of lengths.entries()) yield space.fill(i + 1).subarray(0, length);
  space.fill(0);
}

test('chunks of any length are copied into fragments that the peer takes', async () => {
  const lengths = fc.array(fc.oneof(fc.nat(300_000), fc.constantFrom(0, 4090, 8180)), { maxLength: 5 });
  const limit = fc.constantFrom(4096, 131_072, 2 ** 20);
  await fc.assert(
    fc.asyncProperty(lengths, limit, fc.boolean(), async (lengths, limit, mayHoldData) => {
      const sent = [];
      const send = async ([bytes]) => void sent.push(mayHoldData ? bytes : Buffer.from(bytes));
      const writer = new MessageWriter({ send, mayHoldData }, limit);
      for (const _ of [1, 2]) await writer.write(1, storeCommand(), reusing(lengths));
      const pdus = [...new PduReader(limit).read(Buffer.concat(sent))];
      const data = Buffer.concat(pdus.filter(({ command }) => !command).map(({ bytes }) => bytes));
      const once = lengths.map((length, i) => Buffer.alloc(length, i + 1));
      expect(data.equals(Buffer.concat([...once, ...once]))).toBe(true);
      expect(pdus.filter(({ last }) => last)).toHaveLength(4);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('what a socket still holds is not overwritten when the peer answers early', async () => {
  const { address, peer: accepted } = await scriptedAcceptor();
  const socket = connect(address);
  const call = { calledAeTitle: 'PACS', callingAeTitle: 'US', proposals: [inExplicit(CT)], link: link() };
  const [association] = await Promise.all([
    requestOver(socket, 'connect', call),
    accepted.then((peer) => peer.acceptAll()),
  ]);
  const peer = await accepted;
  // The socket takes each write and lets go of none, as when the peer has stopped reading.
  socket.cork();
  for (const value of [1, 2, 3]) {
    const response = association.request(
      association.terms.contexts[0],
      storeCommand(),
      Buffer.alloc(1000, value),
    );
    await breathe();
    peer.send(commandPdu({ CommandField: 0x8001, MessageIDBeingRespondedTo: value, Status: 0 }, false));
    await response;
  }
  expect(socket.writableLength).toBeGreaterThan(3000);
  socket.uncork();
  for (const value of [1, 2, 3]) expect((await peer.message()).data).toEqual(Buffer.alloc(1000, value));
  await once(socket.destroy(), 'close');
});
