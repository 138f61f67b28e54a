import { inspect } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cloud } from './testing/clouds';
import { find, reply, server } from './testing/scripted-server';
import { CLIENT, tokenServer } from './testing/token-server';

async function guarded(options) {
  const tokens = await tokenServer(options);
  const { peer, requests } = await cloud('azure', [], { intercept: tokens.intercept });
  return { tokens, requests, peer, client: (more) => peer({ ...CLIENT, tokenUrl: tokens.url, ...more }) };
}

test('one token serves all requests, until it nears its end or is refused', async () => {
  const { tokens, client, requests } = await guarded();
  const peer = client({ scope: 'a/.default b', audience: 'pacs' });
  await Promise.all([find(peer), find({ ...peer })]);
  expect(tokens.forms).toMatchObject([{ scope: 'a/.default b', audience: 'pacs' }]);
  vi.setSystemTime(Date.now() + 3_500_000);
  onTestFinished(() => void vi.useRealTimers());
  await find(peer);
  tokens.valid.clear();
  await find(peer);
  expect(requests.map(({ headers }) => headers.authorization.at(-1)).join('')).toBe('11223');
});

test('a client that is registered for HTTP Basic gets a token', async () => {
  const { client } = await guarded({ basicOnly: true });
  expect(await find(client())).toEqual({ matches: [], incomplete: '' });
});

test('a service account signs for its token', async () => {
  const { tokens, peer } = await guarded();
  expect((await find(peer({ credentials: 'service-account', secret: tokens.keyFile }))).matches).toEqual([]);
  expect(Object.keys(tokens.forms[0]).sort()).toEqual(['assertion', 'grant_type']);
});

test.each(['', '{"private_key": sesame', '{"type":"external_account","token_uri":"http://127.0.0.1"}'])(
  'the key file %j is refused without being quoted',
  async (secret) => {
    const error = await find((await guarded()).peer({ credentials: 'service-account', secret })).catch(
      (one) => one,
    );
    expect(error).toMatchObject({ transient: false, message: expect.stringContaining('JSON key file') });
    expect(inspect(error)).not.toContain('sesame');
  },
);

test('a wrong secret fails for good, and is not repeated', async () => {
  const { client, requests } = await guarded();
  const error = await find(client({ secret: 'wrong+sesame' })).catch((one) => one);
  expect(error).toMatchObject({
    transient: false,
    message: expect.stringMatching(/^No token came from .*invalid_client/),
  });
  expect([inspect(error).includes('sesame'), requests]).toEqual([false, []]);
});

test('a token that is always refused is renewed once, and is not repeated', async () => {
  const { tokens, client } = await guarded();
  tokens.valid.has = () => false;
  await expect(find(client())).rejects.toThrow('"Not Bearer ***"');
  expect(tokens.requests).toHaveLength(2);
});

test.each([
  ['is out of service', (response) => reply(response, 503, 'text/plain'), true, /503/],
  ['redirects', (response) => response.writeHead(307, { location: '/other' }).end(), false, /307/],
  ['answers with a page', (response) => reply(response, 200, 'text/html', '<p>'), false, /no bearer token/],
])('a token server that %s is named, and asked again next time', async (_, handle, transient, words) => {
  const { url, requests } = await server(handle);
  const peer = (await guarded()).client({ tokenUrl: url });
  for (const count of [1, 2]) {
    await expect(find(peer)).rejects.toMatchObject({ transient, message: expect.stringMatching(words) });
    expect(requests).toHaveLength(count);
  }
});
