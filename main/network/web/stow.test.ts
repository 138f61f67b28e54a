import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { compressions } from '#main/codecs/transcode/targets';
import { ctSlice, range, scratchFolder, writeObjects } from '#main/library/testing/harness';
import { attempt, outgoing } from '../testing/sending';
import { storeOnWeb } from './stow';
import { json, reply, server } from './testing/scripted-server';

const slices = (count, changes = {}) =>
  outgoing(
    writeObjects(
      scratchFolder(),
      range(count).map((n) => ctSlice(n, changes)),
    ),
  );
const report = (sequence, tag, code) => ({
  [sequence]: { vr: 'SQ', Value: [{ [tag]: { vr: 'US', Value: [code] } }] },
});
const failure = (code) => (response) => json(response, report('00081198', '00081197', code), 409);
const stored =
  (code = null, status = 200) =>
  (response) =>
    json(response, report('00081199', '00081196', code), status);
const answering = (...answers) =>
  server(async (response, request) => {
    request.body = await buffer(request);
    (answers[request.number - 1] ?? stored())(response);
  });

test.each(['stored', 'implicit'])(
  'a slow server gets every byte of large objects, sent as %s',
  async (sendAs) => {
    const PixelData = randomBytes(2 * 2048 ** 2);
    const bodies = [];
    const { peer } = await server(async (response, request) => {
      await sleep(100);
      bodies.push(await buffer(request));
      stored()(response);
    });
    const { kinds } = await attempt(storeOnWeb, peer({ sendAs }), await slices(3, { size: 2048, PixelData }));
    expect(kinds).toEqual(['sent', 'sent', 'sent']);
    expect(bodies.map((body) => body.includes(PixelData))).toEqual([true, true, true]);
  },
);

test.each([
  ['a warning', stored(0xb000, 202), 'warned', /B000/],
  ['a processing failure', failure(272), 'failed', /0110/],
  ['a failure', failure(0xa900), 'failed', /A900/],
  ['an object that is too large', (response) => reply(response, 413, 'text/html'), 'failed', /too large/],
  ['an answer that confirms nothing', (response) => json(response, {}, 202), 'failed', /did not confirm/],
])('%s settles that object, and the rest go on', async (_, answer, kind, words) => {
  const { kinds, deliveries, error } = await attempt(
    storeOnWeb,
    (await answering(answer)).peer(),
    await slices(2),
  );
  expect([kinds, error]).toEqual([[kind, 'sent'], undefined]);
  expect(deliveries[0].message).toMatch(words);
});

test.each([
  ['A700', failure(0xa700), true],
  ['45071', failure(45071), true],
  ['503', (response) => reply(response, 503, 'text/plain'), true],
  ['401', (response) => reply(response, 401, 'text/plain'), false],
  ['a web page', (response) => reply(response, 200, 'text/html', '<p>Sign in'), false],
  ['redirected', (response) => response.writeHead(302, { location: '/login' }).end(), false],
])('%s ends the attempt, and settles nothing more', async (words, answer, transient) => {
  const { kinds, error } = await attempt(
    storeOnWeb,
    (await answering(stored(), answer)).peer(),
    await slices(3),
  );
  expect(kinds).toEqual(['sent']);
  expect(error).toMatchObject({ transient, message: expect.stringContaining(words) });
});

test('the object is sent again after a redirect, and converted when its syntax is refused', async () => {
  const moved = (response) => response.writeHead(307, { location: '/new' }).end();
  const { peer, requests } = await answering(moved, failure(0xc122), moved);
  expect(
    (await attempt(storeOnWeb, peer({ transferSyntaxes: [compressions.rle] }), await slices(1))).kinds,
  ).toEqual(['sent']);
  const files = requests.map(({ body }) =>
    parseFile(body.subarray(body.indexOf('\r\n\r\n') + 4, body.lastIndexOf('\r\n--'))),
  );
  expect(files.map((file) => file.transferSyntaxUid)).toEqual([
    compressions.rle,
    compressions.rle,
    EXPLICIT_LITTLE_ENDIAN,
    EXPLICIT_LITTLE_ENDIAN,
  ]);
});

test('implicit VR is not tried when explicit is refused', async () => {
  const { peer, requests } = await answering(failure(0xc122));
  expect([(await attempt(storeOnWeb, peer(), await slices(1))).kinds, requests.length]).toEqual([
    ['failed'],
    1,
  ]);
});

test.each([
  ['stops reading', () => {}, 0.5, /took no data/],
  ['refuses before it has read', (response) => reply(response, 403, 'text/plain'), 0, /HTTP 403/],
])('a server that %s a large object is reported', async (_, handle, replyTimeout, words) => {
  const { peer } = await server(handle);
  const { kinds, error } = await attempt(
    storeOnWeb,
    peer({ replyTimeout }),
    await slices(1, { PixelData: new Uint8Array(2 ** 25) }),
  );
  expect(kinds).toEqual([]);
  expect(error.message).toMatch(words);
});
