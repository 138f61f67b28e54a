import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeCommand, encodeCommand } from './command';
import { encodePdu } from './encode-pdu';
import { ProtocolError } from './pdu';
import { PduReader } from './pdu-reader';
import { associateRequest, fragment, storeCommand } from './testing/scripted-peer';

const runs = { seed: 20_260_101, numRuns: 400 };

const byte = fc.nat(255);
const uid = fc.stringMatching(/^[1-9][0-9.]{0,63}$/);
const title = fc.stringMatching(/^[A-Z0-9_]{1,16}$/);
const few = (item) => fc.array(item, { maxLength: 4 });
const record = (fields) => fc.record(fields, { noNullPrototype: true });
const associate = (type, context) =>
  record({
    type: fc.constant(type),
    protocolVersion: fc.nat(0xffff),
    calledAeTitle: title,
    callingAeTitle: title,
    applicationContext: uid,
    contexts: fc.uniqueArray(record({ id: byte, ...context }), { selector: ({ id }) => id, maxLength: 6 }),
    user: record({
      maxLength: fc.oneof(fc.constant(0), fc.integer({ min: 8, max: 2 ** 32 - 1 })),
      implementationClassUid: uid,
      implementationVersionName: title,
      roles: few(record({ sopClassUid: uid, scu: fc.boolean(), scp: fc.boolean() })),
      extended: few(record({ sopClassUid: uid, information: fc.uint8Array() })),
    }),
  });
const controlPdu = fc.oneof(
  associate('A-ASSOCIATE-RQ', { abstractSyntax: uid, transferSyntaxes: few(uid) }),
  associate('A-ASSOCIATE-AC', { result: byte, transferSyntax: uid }),
  record({ type: fc.constant('A-ASSOCIATE-RJ'), result: byte, source: byte, reason: byte }),
  record({ type: fc.constant('A-ABORT'), source: byte, reason: byte }),
  record({ type: fc.constantFrom('A-RELEASE-RQ', 'A-RELEASE-RP') }),
);
const chunkSizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });

function read(bytes, sizes = [Infinity], reader = new PduReader(16_384)) {
  const pdus = [];
  for (let position = 0, i = 0; position < bytes.length;) {
    pdus.push(...reader.read(bytes.subarray(position, (position += sizes[i++ % sizes.length]))));
  }
  return pdus;
}

function dataPdu(fragments) {
  const body = Buffer.concat(fragments.map((one) => one.subarray(6)));
  const header = Buffer.from([4, 0, 0, 0, 0, 0]);
  header.writeUInt32BE(body.length, 2);
  return Buffer.concat([header, body]);
}

function damage(bytes, edits) {
  for (const [position, value] of edits) bytes[position % bytes.length] = value;
  return bytes;
}

function onlyProtocolErrors(work) {
  try {
    work();
  } catch (error) {
    expect(error).toBeInstanceOf(ProtocolError);
  }
}

const edits = fc.array(fc.tuple(fc.nat(), byte), { minLength: 1, maxLength: 6 });

test('PDUs come back as they were, however the stream is cut', () => {
  fc.assert(
    fc.property(few(controlPdu), chunkSizes, (pdus, sizes) => {
      expect(read(Buffer.concat(pdus.map(encodePdu)), sizes)).toEqual(pdus);
    }),
    runs,
  );
});

test('data comes back whole and ends once, however it is spread over fragments, PDUs and chunks', () => {
  fc.assert(
    fc.property(few(few(fc.uint8Array({ maxLength: 300 }))), chunkSizes, (groups, sizes) => {
      const pdus = groups.map((group) => dataPdu(group.map((bytes) => fragment(bytes, { last: false }))));
      const reader = new PduReader(16_384);
      const pieces = read(Buffer.concat([...pdus, fragment(Buffer.alloc(0))]), sizes, reader);
      expect(Buffer.concat(pieces.map(({ bytes }) => bytes))).toEqual(Buffer.concat(groups.flat()));
      expect(pieces.findIndex(({ last }) => last)).toBe(pieces.length - 1);
      expect(reader.midPdu).toBe(false);
    }),
    runs,
  );
});

test('a damaged stream gives PDUs or a protocol error, and nothing else', () => {
  const pdu = fc.oneof(
    controlPdu.map(encodePdu),
    fc.uint8Array().map((bytes) => fragment(bytes)),
  );
  fc.assert(
    fc.property(fc.array(pdu, { minLength: 1, maxLength: 3 }), edits, chunkSizes, (pdus, edits, sizes) =>
      onlyProtocolErrors(() => read(damage(Buffer.concat(pdus), edits), sizes)),
    ),
    { ...runs, numRuns: 2000 },
  );
});

test('a damaged command gives a command or a protocol error, and nothing else', () => {
  const command = storeCommand({ OffendingElement: [0x00100020], ErrorComment: 'No' });
  expect(decodeCommand(encodeCommand(command, true))).toEqual({ command, hasDataSet: true });
  fc.assert(
    fc.property(edits, (edits) =>
      onlyProtocolErrors(() => decodeCommand(damage(encodeCommand(command, true), edits))),
    ),
    { ...runs, numRuns: 3000 },
  );
});

test('data is handed on without a copy', () => {
  const bytes = fragment(Buffer.alloc(10_000));
  expect(read(bytes)[0].bytes.buffer).toBe(bytes.buffer);
});

test('a length past the limit is refused from the header alone', () => {
  expect(read(fragment(Buffer.alloc(16_378)))).toHaveLength(1);
  expect(() => read(fragment(Buffer.alloc(16_379)).subarray(0, 6))).toThrow(
    '16385 bytes, where the limit is 16384',
  );
  expect(() => read(Buffer.from([1, 0, 255, 255, 255, 255]))).toThrow('the limit is 1048576');
});

test('padding and unknown items are passed over', () => {
  const request = associateRequest(
    [{ abstractSyntax: '1.2.3\0', transferSyntaxes: ['1.2.840.10008.1.2 '] }],
    { callingAeTitle: ' CT\0\0junk' },
  );
  const bytes = Buffer.concat([encodePdu(request), Buffer.from([0x77, 0, 0, 2, 1, 2])]);
  bytes.writeUInt32BE(bytes.length - 6, 2);
  expect(read(bytes)[0]).toMatchObject({
    callingAeTitle: 'CT',
    contexts: [{ abstractSyntax: '1.2.3', transferSyntaxes: ['1.2.840.10008.1.2'] }],
  });
});
