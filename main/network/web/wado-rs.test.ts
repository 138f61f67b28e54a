import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { fetched, PARTS, parts, reply, server, signal } from './testing/scripted-server';
import { fetchByWadoRs } from './wado-rs';

test('asks for the stored syntax, and then for any', async () => {
  const { peer, requests } = await server((response, { number }) =>
    reply(response, number < 3 ? 406 : 200, PARTS, parts(['one', 'two'])),
  );
  const { files, error } = await fetched(fetchByWadoRs, peer());
  expect([files.map(String), error]).toEqual([['one', 'two'], undefined]);
  expect(requests[0].path).toBe('/web/studies/1.1/series/1.2/instances/1.3');
  expect(requests.map(({ headers }) => headers.accept.endsWith('transfer-syntax=*'))).toEqual([
    true,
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
