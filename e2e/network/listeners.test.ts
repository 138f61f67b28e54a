// Extra ports and TLS in the built program, judged by DCMTK.
import { once } from 'node:events';
import { copyFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ctSlice, writeObjects } from '../support/objects';
import { echoscu, freePort, LOOPBACK, runTool, startStorescp, storescu } from '../support/peers';
import { serve, temporaryFolder, viewbox, viewboxJson } from '../support/viewbox';

const folder = temporaryFolder();
const library = temporaryFolder();
const pem = (name) => join(folder, `${name}.pem`);
const key = (name) => join(folder, `${name}.key`);
const showing = (name, trusting = 'authority') => ['+tls', key(name), pem(name), '+cf', pem(trusting)];
const anonymously = (trusting = 'authority') => ['+tla', '+cf', pem(trusting)];

async function makeCertificate(name, signer = undefined) {
  const signing = signer ? ['-CA', pem(signer), '-CAkey', key(signer)] : [];
  const subject = ['-subj', `/CN=${name}`, '-keyout', key(name), '-out', pem(name)];
  const made = await runTool(
    'openssl',
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-nodes',
    ...subject,
    ...signing,
  );
  expect(made.status, made.output).toBe(0);
}

async function configure(values) {
  for (const [name, value] of Object.entries(values)) {
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    expect(await viewbox(library, 'config', 'set', name, text)).toMatchObject({ status: 0 });
  }
}

let server;
const ports = {};
/** What the server says from now on. */
function listen() {
  const { length } = server.output.stderr;
  return () => server.output.stderr.slice(length);
}

beforeAll(async () => {
  await Promise.all([makeCertificate('authority'), makeCertificate('stranger')]);
  await Promise.all([makeCertificate('station', 'authority'), makeCertificate('scanner', 'authority')]);
  for (const name of ['find', 'secure', 'mutual']) ports[name] = await freePort();
  await configure({
    'station.certificateFile': pem('station'),
    'station.keyFile': key('station'),
    'station.trustedFile': pem('authority'),
    'network.callers': 'everyone',
    'station.listeners': [
      { port: ports.find, aeTitle: 'INDEX', services: ['echo', 'find'] },
      { port: ports.secure, tls: 'on' },
      { port: ports.mutual, tls: 'mutual' },
    ],
  });
  server = await serve(library);
});
afterAll(() => server?.stop());

test('an extra port has its own title and services', async () => {
  const files = writeObjects(temporaryFolder(), [ctSlice(1)]);
  expect(server.output.stdout).toBe(`listening on ${LOOPBACK}:${server.port}\n`);
  expect(server.output.stderr).toContain(`Port ${ports.find} serves echo, find as INDEX.`);
  expect((await echoscu(ports.find)).output).toContain('Called AE Title Not Recognized');
  expect((await echoscu(ports.find, '-aec', 'INDEX')).status).toBe(0);
  expect((await storescu(ports.find, files, '-aec', 'INDEX')).output).toContain('No Acceptable Presentation');
  await expect.poll(() => server.output.stderr).toMatch(/not served on this port.*\n.*lost/);
});

test('objects go in and answers come out over TLS and mutual TLS', async () => {
  const files = writeObjects(temporaryFolder(), [ctSlice(1, { size: 512 }), ctSlice(2, { size: 512 })]);
  const said = listen();
  expect(await storescu(ports.secure, [files[0]], ...anonymously())).toEqual({ status: 0, output: '' });
  expect(await storescu(ports.mutual, [files[1]], ...showing('scanner'))).toEqual({ status: 0, output: '' });
  expect(await viewboxJson(library, 'list', '--level', 'instance')).toHaveLength(2);
  const keys = ['-S', '-k', 'QueryRetrieveLevel=STUDY', '-k', 'PatientName', '-aec', 'VIEWBOX'];
  const { output } = await runTool('findscu', ...keys, ...showing('scanner'), LOOPBACK, ports.mutual);
  expect(output).toContain('Test^Alpha');
  expect(said()).toBe('');
});

test.each([
  ['secure', [], 'It did not use TLS'],
  ['secure', anonymously('stranger'), 'trust this station’s certificate'],
  ['mutual', anonymously(), 'It showed no certificate'],
  ['mutual', showing('stranger'), 'no trusted authority signed it'],
])('a failed handshake on the %s port is explained (%#)', async (port, options, words) => {
  const said = listen();
  expect((await echoscu(ports[port], ...options)).status).not.toBe(0);
  await expect
    .poll(said, { timeout: 10_000 })
    .toMatch(new RegExp(`^TLS with ${LOOPBACK} failed: .*${words}.*\n$`));
});

test('as a caller, Viewbox checks the certificate and its name, and shows its own', async () => {
  await using peer = await startStorescp(...showing('station'));
  const caller = temporaryFolder();
  await viewboxJson(caller, 'nodes', 'add', 'P', `P@${LOOPBACK}:${peer.port}`);
  const echoWith = async (...fields) => {
    await viewboxJson(caller, 'nodes', 'edit', 'P', ...fields.flatMap((field) => ['--set', field]));
    return viewbox(caller, 'echo', 'P');
  };
  expect((await echoWith('tls=true')).stderr).toContain('no trusted authority');
  expect((await echoWith(`trustedFile=${pem('authority')}`)).stderr).toContain('another name');
  expect((await echoWith('certificateName=station')).status).toBe(1);
  expect((await echoWith(`certificateFile=${pem('station')}`, `keyFile=${key('station')}`)).status).toBe(0);
});

test('a port monitor is no news, and TLS on a plain port is', async () => {
  const said = listen();
  await once(connect(ports.secure, LOOPBACK).end().resume(), 'close');
  expect((await echoscu(server.port, ...anonymously())).status).not.toBe(0);
  await expect.poll(said, { timeout: 10_000 }).toMatch(/^Association with .* aborted: .*TLS.*\n$/);
});

test('a caller that never starts its handshake is let go', async () => {
  await configure({ 'network.artimTimeout': 0.2 });
  const said = listen();
  await once(connect(ports.secure, LOOPBACK).resume(), 'close');
  await configure({ 'network.artimTimeout': 30 });
  await expect.poll(said, { timeout: 10_000 }).toContain('did not complete the handshake in time');
});

test('a renewed certificate is used at once', async () => {
  copyFileSync(pem('stranger'), pem('station'));
  copyFileSync(key('stranger'), key('station'));
  expect((await echoscu(ports.secure, ...anonymously('stranger'))).status).toBe(0);
});

test('ports follow the settings, and one that cannot open stops no other', async () => {
  await configure({
    'station.trustedFile': '',
    'station.listeners': [{ port: ports.find, tls: 'mutual' }, { port: ports.secure }],
  });
  expect((await echoscu(ports.secure)).status).toBe(0);
  expect((await echoscu(ports.mutual)).output).toContain('Connection refused');
  const second = await serve(library);
  const { stderr } = await second.stop();
  expect(stderr).toContain('Mutual TLS needs a file of trusted certificates');
});
