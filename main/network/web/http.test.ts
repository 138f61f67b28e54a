import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serve } from '#main/dimse/testing/scripted-peer';
import { scratchFolder } from '#main/library/testing/harness';
import { peerWith } from '../testing/sending';
import { find, json, reply, server, study } from './testing/scripted-server';

test.each([
  [400, false, /did not accept the request/],
  [401, false, /credentials/],
  [403, false, /does not allow/],
  [404, false, /no such/],
  [429, true, /too many/],
  [500, true, /internal fault/],
  [501, false, /does not offer/],
  [503, true, /busy/],
])('status %i is explained, without the secret that the server repeats', async (status, transient, words) => {
  const { peer } = await server((response, { headers }) =>
    reply(response, status, 'text/plain', `No:\n${headers.authorization}`, { 'retry-after': '0' }),
  );
  const error = await find(peer({ credentials: 'bearer', secret: 'sesame' })).catch((thrown) => thrown);
  expect(error).toMatchObject({ transient, message: expect.stringMatching(words) });
  expect(error.message).toMatch(new RegExp(`HTTP ${status} .*"No: Bearer \\*\\*\\*"`));
});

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
  await expect(find(peer({ trustedFile: certificateFile }))).rejects.toThrow(/another name \(pacs.test\)/);
  await expect(find(peer(named))).rejects.toThrow(/demands a certificate|connection was lost/);
  const mutual = peer({ ...named, certificateFile, keyFile });
  expect((await find(mutual)).matches).toEqual([]);
  await expect(find(mutual, { level: 'series' })).rejects.toThrow(/without TLS/);
  expect(plain.requests).toEqual([]);
});
