import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '#main/library/testing/harness';
import { pretendToBe, standIn } from '#native/testing/stand-ins';
import { proxyFor } from './proxy';
import { cloud } from './testing/clouds';
import { find, json, server } from './testing/scripted-server';
import { CLIENT, tokenServer } from './testing/token-server';

/** It leads only to loopback. */
async function startProxy(password) {
  const seen = [];
  const proxy = createServer((request, response) => {
    const { method, headers, url } = request;
    const { port, pathname, search } = new URL(url);
    seen.push(`${method} ${port}`);
    request.pipe(
      forward({ host: '127.0.0.1', port, path: pathname + search, method, headers }, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
      ),
    );
  }).on('connect', ({ url, headers }, socket) => {
    const port = url.split(':')[1];
    seen.push(`CONNECT ${port}`);
    socket.on('error', () => {});
    if (password && headers['proxy-authorization'] !== `Basic ${btoa(`ann:${password}`)}`)
      return void socket.end('HTTP/1.1 407 No\r\n\r\n');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    socket.pipe(connect(port, '127.0.0.1').on('error', () => socket.destroy())).pipe(socket);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close().closeAllConnections());
  return { seen, url: `http://127.0.0.1:${proxy.address().port}` };
}

async function secureServer() {
  const [trustedFile, keyFile] = ['cert', 'key'].map((name) => join(scratchFolder(), name));
  const options =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=pacs -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...options.split(' '), '-out', trustedFile, '-keyout', keyFile], {
    stdio: 'pipe',
  });
  const tls = { cert: readFileSync(trustedFile), key: readFileSync(keyFile) };
  return { ...(await server((response) => json(response, []), tls)), trustedFile };
}

test('requests and the asking for tokens go through the proxy', async () => {
  const [proxy, tokens] = [await startProxy(), await tokenServer()];
  const { peer, url } = await cloud('azure', [], { intercept: tokens.intercept });
  await find(peer({ ...CLIENT, tokenUrl: tokens.url, proxy: proxy.url }));
  expect(proxy.seen).toEqual([`POST ${new URL(tokens.url).port}`, `GET ${new URL(url).port}`]);
});

test('HTTPS goes through one tunnel, and its certificate is still checked', async () => {
  const [proxy, { peer, trustedFile }] = [await startProxy(), await secureServer()];
  const trusting = peer({ proxy: proxy.url, trustedFile });
  for (const _ of [1, 2]) expect((await find(trusting)).matches).toEqual([]);
  expect(proxy.seen).toEqual([expect.stringContaining('CONNECT')]);
  await expect(find(peer({ proxy: proxy.url }))).rejects.toThrow(/no trusted authority/);
  await expect(find(peer({ proxy: proxy.url, trustedFile, certificateName: 'other' }))).rejects.toThrow(
    /another name/,
  );
});

test('a proxy gets its password, and a refusal does not repeat it', async () => {
  const [proxy, { peer, trustedFile }] = [await startProxy('sesame'), await secureServer()];
  // Only the system's variables can hold a password, and those are never used for loopback.
  const through = (password) => {
    const one = peer({ trustedFile });
    return { ...one, node: { ...one.node, proxy: proxy.url.replace('//', `//ann:${password}@`) } };
  };
  expect((await find(through('sesame'))).matches).toEqual([]);
  const error = await find(through('open-sesame')).catch((one) => one);
  expect(error).toMatchObject({
    transient: false,
    message: expect.stringMatching(/^The proxy .* wants a user name/),
  });
  expect(inspect(error)).not.toContain('sesame');
});

const chosen = async (address, proxy = '') => (await proxyFor({ proxy }, new URL(address)))?.host;

test('the system’s variables choose the proxy, except for loopback and a node with its own', async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('https_proxy', 'http://proxy.invalid:3128');
  vi.stubEnv('no_proxy', '.clinic.invalid');
  expect(await chosen('https://cloud.invalid')).toBe('proxy.invalid:3128');
  expect(await chosen('https://pacs.clinic.invalid')).toBeUndefined();
  expect(await chosen('https://localhost')).toBeUndefined();
  expect(await chosen('https://cloud.invalid', 'none')).toBeUndefined();
  expect(await chosen('https://cloud.invalid', 'http://own.invalid:1')).toBe('own.invalid:1');
  vi.stubEnv('https_proxy', 'socks5://ann:sesame@proxy.invalid');
  await expect(chosen('https://cloud.invalid')).rejects.toThrow(/not an http/);
});

function desktop(platform, program, script) {
  const folder = scratchFolder();
  pretendToBe(platform);
  for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) vi.stubEnv(name, undefined);
  vi.stubEnv('PATH', folder);
  return standIn(folder, program, script);
}

test('Windows is asked once for each server', async () => {
  const calls = desktop(
    'win32',
    'powershell.exe',
    '[ "$VIEWBOX_URL" = https://far.invalid ] && echo http://proxy.invalid:8080/; true',
  );
  const addresses = ['https://far.invalid/a', 'https://far.invalid/b', 'https://near.invalid'];
  expect(await Promise.all(addresses.map((one) => chosen(one)))).toEqual([
    'proxy.invalid:8080',
    'proxy.invalid:8080',
    undefined,
  ]);
  expect(calls()).toHaveLength(2);
});

test('macOS’s settings and exceptions are followed', async () => {
  desktop(
    'darwin',
    'scutil',
    `echo '<dictionary> {
  ExceptionsList : <array> {
    0 : *.local
    1 : 192.0.2/24
  }
  HTTPEnable : 0
  HTTPSEnable : 1
  HTTPSPort : 3128
  HTTPSProxy : proxy.invalid
}'`,
  );
  expect(await chosen('https://mac.invalid')).toBe('proxy.invalid:3128');
  for (const address of ['http://mac.invalid', 'https://pacs.local', 'https://192.0.2.7'])
    expect(await chosen(address)).toBeUndefined();
});
