import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { EXPLICIT_LITTLE_ENDIAN, IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { encodeFile } from '#app/dicom/write-file';
import { serve } from '#main/dimse/testing/scripted-peer';
import { ctSlice, range, scratchFolder, writeObjects } from '#main/library/testing/harness';
import { attempt, outgoing, peerWith } from '../testing/sending';
import { findOnWeb } from './qido';
import { storeOnWeb } from './stow';
import { fetchByWadoRs } from './wado-rs';
import { fetchByWadoUri, renderByWadoUri } from './wado-uri';

const signal = new AbortController().signal;

/** `handle` is given the response, and the request with its query parsed and its number. */
async function server(handle, tls = undefined) {
  const requests = [];
  const listener = (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://localhost');
    requests.push(
      Object.assign(request, {
        path: pathname,
        query: Object.fromEntries(searchParams),
        number: requests.length + 1,
      }),
    );
    handle(response, request);
  };
  const http = (tls ? createSecureServer(tls, listener) : createServer(listener)).listen(0, '127.0.0.1');
  await once(http, 'listening');
  onTestFinished(() => http.close().closeAllConnections());
  const url = `http${tls ? 's' : ''}://127.0.0.1:${http.address().port}/web`;
  return { url, requests, peer: (fields = {}) => peerWith({ url, wadoUrl: `${url}?site=1`, ...fields }) };
}

const reply = (response, status, type, body = '', headers = {}) =>
  response.writeHead(status, { 'content-type': type, ...headers }).end(body);
const json = (response, value, status = 200, headers = {}) =>
  reply(response, status, 'application/dicom+json', JSON.stringify(value), headers);
const PARTS = 'multipart/related; type="application/dicom"; boundary="b/1"';
const parts = (bodies, header = '') =>
  Buffer.concat(
    [...bodies.flatMap((body) => [`--b/1\r\n${header}\r\n`, body, '\r\n']), '--b/1--'].map((one) =>
      Buffer.from(one),
    ),
  );

const study = (n) => ({
  '0020000D': { vr: 'UI', Value: [`1.${n}`] },
  '00100020': { vr: 'LO', Value: [`P${n % 2}`] },
});
const find = (peer, more = {}) =>
  findOnWeb(peer, { level: 'study', keys: { StudyInstanceUID: '' }, signal, ...more });

async function fetched(fetch, peer, more = {}) {
  const files = [];
  const receive = async (file) => void files.push(await buffer(file));
  const target = { studyUid: '1.1', seriesUid: '1.2', instanceUid: '1.3' };
  return { files, error: await fetch(peer, target, { signal, receive, ...more }).catch((error) => error) };
}

describe('HTTP', () => {
  test.each([
    [400, false, /did not accept the request/],
    [401, false, /credentials/],
    [403, false, /does not allow/],
    [404, false, /no such/],
    [429, true, /too many/],
    [500, true, /internal fault/],
    [501, false, /does not offer/],
    [503, true, /busy/],
  ])(
    'status %i is explained, without the secret that the server repeats',
    async (status, transient, words) => {
      const { peer } = await server((response, { headers }) =>
        reply(response, status, 'text/plain', `No:\n${headers.authorization}`),
      );
      const error = await find(peer({ credentials: 'bearer', secret: 'sesame' })).catch((thrown) => thrown);
      expect(error).toMatchObject({ transient, message: expect.stringMatching(words) });
      expect(error.message).toMatch(new RegExp(`HTTP ${status} .*"No: Bearer \\*\\*\\*"`));
    },
  );

  test('credentials follow a redirect within the origin, and not beyond it', async () => {
    const other = await server((response) => json(response, []));
    const own = await server((response, { number }) =>
      response.writeHead(302, { location: number === 1 ? '/moved' : other.url }).end(),
    );
    await find(own.peer({ credentials: 'basic', user: 'jö', secret: 'a:b' }));
    const sent = [...own.requests, ...other.requests].map(({ headers }) => headers.authorization);
    expect(sent).toEqual(['Basic asO2OmE6Yg==', 'Basic asO2OmE6Yg==', undefined]);
  });

  test.each([
    [
      'a redirect loop',
      (response) => response.writeHead(307, { location: '/web' }).end(),
      false,
      /more than 5 times/,
    ],
    ['a sign-in page', (response) => reply(response, 200, 'text/html', '<p>'), false, /a web page/],
    [
      'broken JSON',
      (response) => reply(response, 200, 'application/json', '[{'),
      false,
      /not a list of matches/,
    ],
    ['silence', () => {}, true, /did not reply within 0.5 s/],
    ['a stall', (response) => response.write('['), true, /middle of its answer for 0.5 s/],
    ['a hang-up', (response) => response.destroy(), true, /connection was lost/],
  ])('%s is named', async (_, handle, transient, words) => {
    const { peer } = await server(handle);
    await expect(find(peer({ replyTimeout: /0.5/.test(words.source) ? 0.5 : 0 }))).rejects.toMatchObject({
      transient,
      message: expect.stringMatching(words),
    });
  });

  test('a port that does not speak HTTP, and a token that cannot be a header, are named', async () => {
    const { port } = await serve((socket) => socket.end('\x07\0\0\0\0\x04\0\0\0\0'));
    const url = `http://127.0.0.1:${port}`;
    await expect(find(peerWith({ url }))).rejects.toThrow(/not valid HTTP/);
    await expect(find(peerWith({ url, credentials: 'bearer', secret: 'a\r\nb' }))).rejects.toThrow(
      /token is missing, or holds/,
    );
  });

  test('a kept connection that the server has dropped is replaced', async () => {
    const { peer } = await server((response, { number }) =>
      number === 2 ? response.destroy() : json(response, number === 1 ? [study(1)] : []),
    );
    expect(await find(peer())).toEqual({ matches: [{ StudyInstanceUID: '1.1' }], incomplete: '' });
  });

  test('HTTPS checks the certificate and its name, shows ours, and is never left for HTTP', async () => {
    const [certificateFile, keyFile] = ['cert', 'key'].map((name) => join(scratchFolder(), name));
    const options =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=pacs.test -addext subjectAltName=DNS:pacs.test';
    execFileSync('openssl', [...options.split(' '), '-out', certificateFile, '-keyout', keyFile], {
      stdio: 'pipe',
    });
    const [cert, key] = [readFileSync(certificateFile), readFileSync(keyFile)];
    const plain = await server((response) => json(response, []));
    const { peer } = await server(
      (response, { path }) =>
        path.endsWith('series') ? response.writeHead(302, { location: plain.url }).end() : json(response, []),
      { cert, key, ca: cert, requestCert: true },
    );
    const named = { trustedFile: certificateFile, certificateName: 'pacs.test' };
    await expect(find(peer())).rejects.toMatchObject({
      transient: false,
      message: expect.stringMatching(/no trusted authority/),
    });
    await expect(find(peer({ trustedFile: certificateFile }))).rejects.toThrow(/another name/);
    await expect(find(peer(named))).rejects.toThrow(/demands a certificate|connection was lost/);
    const mutual = peer({ ...named, certificateFile, keyFile });
    expect((await find(mutual)).matches).toEqual([]);
    await expect(find(mutual, { level: 'series' })).rejects.toThrow(/without TLS/);
    expect(plain.requests).toEqual([]);
  });
});

describe('QIDO-RS', () => {
  const paged =
    (total, cap) =>
    (response, { query: { offset = 0, limit } }) =>
      json(
        response,
        range(total)
          .slice(+offset, +offset + Math.min(cap, limit))
          .map(study),
      );

  test('keys become parameters, and JSON becomes DICOM’s own form', async () => {
    const row = {
      '00100010': { vr: 'PN', Value: [{ Alphabetic: 'Yamada^Tarou', Phonetic: 'やまだ' }] },
      '00080061': { vr: 'CS', Value: ['CT', null, 'MR'] },
      '00200011': { vr: 'IS', Value: [0] },
      '00400275': { vr: 'SQ', Value: [{ '00401001': { vr: 'SH', Value: ['R1'] } }, 'junk'] },
      '00080060': 7,
    };
    const { peer, requests } = await server((response, { number }) =>
      number === 1 ? json(response, [row]) : response.writeHead(204).end(),
    );
    const keys = {
      StudyInstanceUID: '1.1',
      PatientName: 'Mü &ller=*',
      ModalitiesInStudy: 'CT\\MR',
      SeriesNumber: '',
      Modality: '',
      'RequestAttributesSequence.RequestedProcedureID': 'R1',
    };
    expect((await find(peer(), { level: 'series', keys })).matches).toEqual([
      { ...keys, PatientName: 'Yamada^Tarou==やまだ', ModalitiesInStudy: 'CT\\\\MR', SeriesNumber: '0' },
    ]);
    expect(requests[0].path).toBe('/web/studies/1.1/series');
    expect(requests[0].query).toEqual({
      PatientName: 'Mü &ller=*',
      ModalitiesInStudy: 'CT,MR',
      'RequestAttributesSequence.RequestedProcedureID': 'R1',
      includefield: '00100010,00080061,00200011,00080060,00400275',
      limit: '500',
    });
  });

  test.each([
    ['full pages', paged(1200, 9999), 0, 1200, /^$/],
    ['pages that are silently short', paged(25, 10), 0, 25, /^$/],
    ['exactly the limit', paged(20, 10), 20, 20, /^$/],
    ['more than the limit', paged(21, 10), 20, 20, /more than 20/],
    ['a server that ignores paging', (response) => json(response, range(7).map(study)), 0, 7, /^$/],
    [
      'one that also holds back',
      (response) => json(response, [study(1)], 200, { warning: '299 x: There are 5 additional results' }),
      0,
      1,
      /page by page/,
    ],
    [
      'a failure on a later page',
      (response, { number }) => json(response, [study(1)], number > 1 ? 503 : 200),
      0,
      1,
      /broke off.*503/,
    ],
  ])('%s', async (_, handle, limit, count, incomplete) => {
    const result = await find((await server(handle)).peer(), { limit });
    expect(result.matches.map((match) => match.StudyInstanceUID)).toEqual(range(count).map((n) => `1.${n}`));
    expect(result.incomplete).toMatch(incomplete);
  });

  test('a search that finds nothing is not widened for a server that undoes escapes', async () => {
    const { peer, requests } = await server((response) => json(response, []));
    await find(peer(), { keys: { PatientName: 'Doe^Jane' } });
    expect(requests.map(({ query }) => query.PatientName)).toEqual(['Doe^Jane', 'Doe^Jane']);
  });

  test('patients are gathered from studies', async () => {
    const { matches } = await find((await server(paged(5, 2))).peer(), {
      level: 'patient',
      keys: { PatientID: '' },
    });
    expect(matches).toEqual([{ PatientID: 'P1' }, { PatientID: 'P0' }]);
  });

  test('a cancel returns what has come', async () => {
    const cancel = new AbortController();
    const { peer } = await server((response, { number }) =>
      number === 1 ? json(response, [study(1)]) : cancel.abort(),
    );
    expect(await find(peer(), { signal: cancel.signal })).toEqual({
      matches: [{ StudyInstanceUID: '1.1' }],
      incomplete: 'The search was cancelled.',
    });
  });
});

describe('WADO-RS', () => {
  test('asks for the stored syntax, and then for any', async () => {
    const { peer, requests } = await server((response, { number }) =>
      reply(response, number === 1 ? 406 : 200, PARTS, parts(['one', 'two'])),
    );
    const { files, error } = await fetched(fetchByWadoRs, peer());
    expect([files.map(String), error]).toEqual([['one', 'two'], undefined]);
    expect(requests[0].path).toBe('/web/studies/1.1/series/1.2/instances/1.3');
    expect(requests.map(({ headers }) => headers.accept.endsWith('transfer-syntax=*'))).toEqual([
      true,
      false,
    ]);
  });

  const start = parts(['one', 'two'.repeat(9)]).subarray(0, -12);
  test.each([
    ['ends early', (response) => reply(response, 200, PARTS, start), /broke off/],
    [
      'is cut',
      (response) =>
        response.writeHead(200, { 'content-type': PARTS }).write(start, () => response.socket.end()),
      /connection was lost/,
    ],
    ['is partial', (response) => reply(response, 206, PARTS, parts(['one'])), /only some/],
  ])('an answer that %s keeps its whole objects, and asks for a retry', async (_, handle, words) => {
    const { files, error } = await fetched(fetchByWadoRs, (await server(handle)).peer());
    expect(files.map(String)).toEqual(['one']);
    expect(error).toMatchObject({ transient: true, message: expect.stringMatching(words) });
  });

  test('an object is handed over before the rest have come, and a cancel stops them', async () => {
    const { peer } = await server((response) =>
      response.writeHead(200, { 'content-type': PARTS }).write(start),
    );
    const cancel = new AbortController();
    const receive = async (file) => {
      await buffer(file);
      setTimeout(() => cancel.abort('stop'));
    };
    expect((await fetched(fetchByWadoRs, peer(), { signal: cancel.signal, receive })).error).toBe('stop');
  });

  test('an empty answer is no success, and a UID cannot lead out of the path', async () => {
    const { peer, requests } = await server((response) => response.writeHead(204).end());
    await expect(fetchByWadoRs(peer(), { studyUid: '../x?y' }, { signal })).rejects.toThrow(/no objects/);
    await expect(fetchByWadoRs(peer(), { studyUid: '..' }, { signal })).rejects.toThrow(/malformed/);
    expect(requests.map(({ url }) => url)).toEqual(['/web/studies/..%2Fx%3Fy']);
  });
});

describe('WADO-URI', () => {
  const common = { site: '1', requestType: 'WADO', studyUID: '1.1', seriesUID: '1.2', objectUID: '1.3' };

  test('each parameter goes only with the kind of request that takes it', async () => {
    const { peer, requests } = await server((response, { query }) =>
      reply(response, 200, query.contentType, 'bytes'),
    );
    const node = peer({ wadoContentType: 'image/png', wadoTransferSyntax: IMPLICIT_LITTLE_ENDIAN });
    expect((await fetched(fetchByWadoUri, node)).files.map(String)).toEqual(['bytes']);
    const wanted = { studyUid: '1.1', seriesUid: '1.2', instanceUid: '1.3', frame: 2, rows: 3, columns: 4 };
    expect((await renderByWadoUri(node, wanted, signal)).type).toBe('image/png');
    expect(requests.map(({ query }) => query)).toEqual([
      { ...common, contentType: 'application/dicom', transferSyntax: IMPLICIT_LITTLE_ENDIAN },
      { ...common, contentType: 'image/png', frameNumber: '2', rows: '3', columns: '4' },
    ]);
  });

  const object = ctSlice(1, { NumberOfFrames: 2, PixelData: undefined });
  const frames = [Buffer.alloc(512, 1), Buffer.alloc(512, 2)];
  const extended = async (frame, header = '') => {
    const { peer, requests } = await server((response, { number }) =>
      reply(
        response,
        200,
        'multipart/mixed; boundary="b/1"',
        number === 1 ? parts([encodeFile(object), frames[0]]) : parts([frame], header),
      ),
    );
    return { requests, ...(await fetched(fetchByWadoUri, peer({ wadoExtension: true }))) };
  };

  test('the extension joins a header and its frames into a file', async () => {
    const { files, requests } = await extended(frames[1]);
    expect(files[0].equals(encodeFile({ ...object, PixelData: Buffer.concat(frames) }))).toBe(true);
    const base = {
      ...common,
      useOrig: 'true',
      contentType: 'multipart/mixed',
      'image.contentType': 'image/orig',
    };
    expect(requests.map(({ query }) => query)).toEqual([
      { ...base, multipart: 'dicomHeader,image' },
      { ...base, multipart: 'image', frameNumber: '2', rows: '16', columns: '16' },
    ]);
  });

  test('a frame of the wrong size, or a rendered one, is never taken for the pixels', async () => {
    expect((await extended(Buffer.alloc(256))).error.message).toMatch(
      /256 bytes, where the header calls for 512/,
    );
    expect((await extended(frames[1], 'Content-Type: image/jpeg\r\n')).error.message).toMatch(
      /in place of the original pixels/,
    );
  });
});

describe('STOW-RS', () => {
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
      const { kinds } = await attempt(
        storeOnWeb,
        peer({ sendAs }),
        await slices(3, { size: 2048, PixelData }),
      );
      expect(kinds).toEqual(['sent', 'sent', 'sent']);
      expect(bodies.map((body) => body.includes(PixelData))).toEqual([true, true, true]);
    },
  );

  test.each([
    ['a warning', stored(0xb000, 202), 'warned', /B000/],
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
    expect((await attempt(storeOnWeb, peer(), await slices(1))).kinds).toEqual(['sent']);
    const files = requests.map(({ body }) =>
      parseFile(body.subarray(body.indexOf('\r\n\r\n') + 4, body.lastIndexOf('\r\n--'))),
    );
    expect(files.map((file) => file.transferSyntaxUid)).toEqual([
      EXPLICIT_LITTLE_ENDIAN,
      EXPLICIT_LITTLE_ENDIAN,
      IMPLICIT_LITTLE_ENDIAN,
      IMPLICIT_LITTLE_ENDIAN,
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
});
