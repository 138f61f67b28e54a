import { Agent } from 'node:http';
import { beforeEach, expect, test, vi } from 'vitest';
import { peerWith } from '../testing/sending';
import { fetched, find } from './testing/scripted-server';
import { CLIENT } from './testing/token-server';
import { fetchByWadoRs } from './wado-rs';
import { fetchByWadoUri } from './wado-uri';

// The clients are replaced, so no name is looked up and no connection is opened.
const { request } = vi.hoisted(() => ({
  request: vi.fn(() => {
    throw new Error('Stopped by the test');
  }),
}));
vi.mock('./node-http', () => ({ http: () => ({ Agent, request }), https: () => ({ Agent, request }) }));
beforeEach(() => void request.mockClear());

const FAR = 'http://pacs.invalid/web';
const token = { credentials: 'bearer', secret: 'sesame' };
const password = { credentials: 'basic', user: 'ann', secret: 'sesame' };
const search = (fields) => find(peerWith(fields)).catch((error) => error);
const retrieve = async (fetch, fields) => (await fetched(fetch, peerWith(fields))).error;

test.each([
  ['a search with a token', () => search({ url: FAR, ...token })],
  ['a name that only starts like loopback', () => search({ url: 'http://127.0.0.1.invalid', ...password })],
  ['a client secret', () => search({ url: 'https://pacs.invalid', ...CLIENT, tokenUrl: FAR })],
  ['an obtained token', () => search({ url: FAR, ...CLIENT, tokenUrl: 'https://id.invalid' })],
  [
    'loopback through a proxy elsewhere',
    () => search({ url: 'http://localhost', proxy: 'https://proxy.invalid', ...token }),
  ],
  [
    'the proxy’s own password',
    () => {
      vi.stubEnv('https_proxy', 'http://ann:sesame@proxy.invalid');
      return search({ url: 'https://pacs.invalid' }).finally(() => vi.unstubAllEnvs());
    },
  ],
  ['WADO-RS with a password', () => retrieve(fetchByWadoRs, { url: FAR, ...password })],
  ['WADO-URI of a DIMSE node', () => retrieve(fetchByWadoUri, { wadoUrl: FAR, ...password })],
  [
    'WADO-URI beside an encrypted root',
    () => retrieve(fetchByWadoUri, { url: 'https://pacs.invalid/web', wadoUrl: FAR, ...token }),
  ],
])('credentials do not leave the machine unencrypted: %s', async (_, act) => {
  expect(await act()).toMatchObject({
    transient: false,
    message: expect.stringContaining('--set unencryptedCredentials=true'),
  });
  expect(request).not.toHaveBeenCalled();
});

test.each([
  [{ url: FAR, ...token, unencryptedCredentials: true }, 'Bearer sesame'],
  [{ url: 'https://pacs.invalid/web', ...token }, 'Bearer sesame'],
  [{ url: 'http://localhost:8042/web', ...token }, 'Bearer sesame'],
  [{ url: 'http://[::1]:8042/web', ...token }, 'Bearer sesame'],
  [{ url: FAR }, undefined],
])('%j is asked', async (fields, authorization) => {
  await search(fields);
  expect(request.mock.calls.map(([, { headers }]) => headers.authorization)).toEqual([authorization]);
});
