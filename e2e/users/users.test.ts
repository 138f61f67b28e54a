import { execFileSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { requests } from '#app/contract/requests';
import { ctSlice, writeObjects } from '../support/objects';
import { runTool, startStorescp, storescu } from '../support/peers';
import { serve, temporaryFolder, viewbox } from '../support/viewbox';
import { addUsers, passwordOf, runAs } from './support';

const [library, folder, exportFolder] = [temporaryFolder(), temporaryFolder(), temporaryFolder()];
let station, url;

async function connect(options = {}, base = url) {
  const socket = new WebSocket(new URL('engine', base.replace('http', 'ws')), {
    origin: new URL(base).origin,
    ...options,
  });
  const heard = [];
  const waiting = new Map();
  socket.on('message', (bytes) => {
    const message = JSON.parse(bytes);
    if (message.type === 'event') heard.push(message.event.name);
    waiting.get(message.id)?.(message);
  });
  await once(socket, 'open');
  const ask = (name, input = {}) =>
    new Promise((resolve) => {
      waiting.set(waiting.size + 1, resolve);
      socket.send(JSON.stringify({ type: 'request', id: waiting.size, name, input }));
    });
  return { socket, ask, heard, signIn: (name) => ask('users.signIn', { name, password: passwordOf(name) }) };
}

beforeAll(async () => {
  for (const [key, value] of Object.entries({ enabled: true, port: 0, exportFolder }))
    await viewbox(library, 'config', 'set', `browser.${key}`, String(value));
  const without = await serve(library);
  expect((await without.stop()).stderr).toContain('needs a user to sign in as');
  await addUsers(library, { reader: 'reader', tech: 'technologist' });
  station = await serve(library, ['--aet', 'VIEWBOX']);
  await vi.waitUntil(() => station.output.stderr.includes('http://'), 20_000);
  [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(station.output.stderr);
});
afterAll(() => station.stop());

test('the station receives with nobody signed in, who gets no answer and hears of nothing', async () => {
  const stranger = await connect();
  const slices = [1, 2].map((study) => ctSlice(1, { study }));
  expect((await storescu(station.port, writeObjects(folder, slices))).status).toBe(0);
  for (const name of Object.keys(requests).filter(
    (one) => !/^users\.(standing|signIn|resume|signOut)$/.test(one),
  ))
    expect([name, (await stranger.ask(name)).kind]).toEqual([name, 'refused']);
  expect(await runAs(library, '', ['list'])).toEqual({
    status: 1,
    stdout: '',
    stderr: 'Sign in first. Give your name with --user.\n',
  });
  expect(JSON.parse((await runAs(library, 'reader', ['list', '--json'])).stdout)).toHaveLength(2);
  expect(stranger.heard).toEqual([]);
});

test('roles guard settings and deletion, at once when they change, and the trail tells who did what', async () => {
  const [reader, tech] = [await connect(), await connect()];
  await Promise.all([reader.signIn('reader'), tech.signIn('tech')]);
  const remove = ['studies.delete', { uids: ['2.25.2'] }];
  expect((await reader.ask(...remove)).message).toBe('Only a technologist or an administrator may do this.');
  expect((await reader.ask('studies.mark', { uids: ['2.25.2'], protected: false })).kind).toBe('refused');
  expect((await reader.ask('settings.set', { values: { 'mouse.wheel': 'zoom' } })).type).toBe('reply');
  const mixed = { values: { 'mouse.wheel': 'none', 'station.aeTitle': 'X' } };
  expect((await tech.ask('settings.set', mixed)).message).toBe('Only an administrator may do this.');
  expect((await tech.ask('settings.get')).result.mouse.wheel).toBe('scroll');
  expect((await reader.ask('settings.get')).result.mouse.wheel).toBe('zoom');
  expect((await runAs(library, 'tech', ['config', 'set', 'storage.binDays', '1'])).status).toBe(1);
  expect((await tech.ask(...remove)).type).toBe('reply');

  await runAs(library, 'admin', ['users', 'edit', 'Tech', '--role', 'reader']);
  expect((await tech.ask('bin.erase', { id: 'any' })).kind).toBe('refused');
  await runAs(library, 'admin', ['users', 'remove', 'tech']);
  expect((await tech.ask('jobs.list')).message).toBe('Sign in first.');

  const { stdout } = await runAs(library, 'admin', ['users', 'audit', 'ACC2', '--json']);
  expect(JSON.parse(stdout)).toMatchObject([
    {
      user: 'tech',
      via: 'browser',
      address: '127.0.0.1',
      action: 'deleted',
      patientId: 'A-1',
      studyUid: '2.25.2',
    },
  ]);
});

test('a node’s C-GET and C-MOVE are in the trail as its exports', async () => {
  await using scp = await startStorescp();
  const admin = await connect();
  await admin.signIn('admin');
  const node = { id: 'ward', alias: 'Ward', aeTitle: 'WARD', host: '127.0.0.1', port: scp.port };
  expect((await admin.ask('settings.set', { values: { 'nodes.known': [node] } })).type).toBe('reply');
  const retrieve = (tool, uid, ...more) => {
    const keys = ['-k', 'QueryRetrieveLevel=STUDY', '-k', `StudyInstanceUID=${uid}`];
    return runTool(
      tool,
      '-S',
      '-aet',
      'WARD',
      '-aec',
      'VIEWBOX',
      ...keys,
      ...more,
      '127.0.0.1',
      station.port,
    );
  };
  await retrieve('getscu', '2.25.1', '-od', temporaryFolder());
  await retrieve('movescu', '2.25.1', '-aem', 'WARD');
  await retrieve('movescu', '2.25.1', '-aem', 'UNKNOWN');
  await retrieve('movescu', '2.25.404', '-aem', 'WARD');
  const entry = { user: 'WARD at 127.0.0.1', via: 'node', studyUid: '2.25.1', patientId: 'A-1' };
  expect((await admin.ask('audit.search', { action: 'exported' })).result).toMatchObject([
    { ...entry, detail: 'Asked for 1 object by C-MOVE to Ward' },
    { ...entry, detail: 'Asked for 1 object by C-GET' },
  ]);
});

test('a browser cannot name the station’s files, even as an administrator', async () => {
  const { ask, signIn } = await connect();
  await signIn('admin');
  const selection = { source: 'library', uids: ['2.25.1'] };
  const write = (target) => ask('media.export', { selection, options: { target, extras: [] } });
  for (const answer of [
    ask('library.import', { paths: [folder] }),
    ask('jobs.send', { node: `VIEWBOX@127.0.0.1:${station.port}`, selection: { paths: [folder], uids: [] } }),
    ask('settings.set', { values: { 'browser.exportFolder': folder } }),
    write({ kind: 'iso', path: join(folder, 'out.iso') }),
    write({ kind: 'zip', path: `${exportFolder}/../out.zip` }),
    write({ kind: 'usb', path: folder }),
    write({ kind: 'drive', drive: `stdio:${join(folder, 'disc')}` }),
  ])
    expect((await answer).kind).toBe('refused');
  const { result: job } = await write({ kind: 'zip', path: join(exportFolder, 'out.zip') });
  expect((await ask('jobs.wait', { id: job.id })).result.state).toBe('done');
  expect(existsSync(join(exportFolder, 'out.zip'))).toBe(true);
});

test('work is recorded under the user who asked for it, though they sign out meanwhile', async () => {
  const { ask, signIn } = await connect();
  await signIn('reader');
  const selection = { source: 'library', uids: ['2.25.1'] };
  const target = { kind: 'folder', path: join(exportFolder, 'late') };
  await Promise.all([
    ask('media.export', { selection, options: { target, extras: [] } }),
    ask('users.signOut'),
  ]);
  await signIn('admin');
  expect((await ask('audit.search', { text: '(folder)' })).result).toMatchObject([{ user: 'reader' }]);
});

test('another site’s page, a borrowed name and nonsense are turned away', async () => {
  await expect(connect({ origin: 'http://other.invalid' })).rejects.toThrow('403');
  await expect(connect({ origin: undefined })).rejects.toThrow('403');
  const host = `other.invalid:${new URL(url).port}`;
  await expect(connect({ origin: `http://${host}`, headers: { host } })).rejects.toThrow('403');
  const page = async (options) => (await once(get(url, options), 'response'))[0].resume();
  expect((await page({ headers: { host } })).statusCode).toBe(421);
  expect((await page({ path: '/../main/cli.js' })).statusCode).toBe(404);
  expect((await page({})).headers['content-security-policy']).toContain("frame-ancestors 'none'");
  for (const nonsense of ['{', 'null', '{"type":"hello"}', 'x'.repeat(5 * 2 ** 20)]) {
    const { socket } = await connect();
    socket.on('error', () => {}).send(nonsense);
    await expect.poll(() => socket.readyState, { timeout: 20_000 }).toBe(WebSocket.CLOSED);
  }
});

test('five wrong passwords shut a browser out, but not the station', async () => {
  const { ask, signIn } = await connect();
  for (let i = 0; i < 5; i++)
    expect((await ask('users.signIn', { name: 'reader', password: 'wrong' })).message).toContain('is wrong');
  expect((await signIn('reader')).message).toContain('too many wrong attempts');
  expect((await runAs(library, 'reader', ['jobs'])).status).toBe(0);
});

test('it serves TLS with the station’s own certificate, and says its fingerprint', async () => {
  const set = (key, value) => runAs(library, 'admin', ['config', 'set', key, value]);
  await station.stop();
  const [key, cert] = [join(folder, 'key.pem'), join(folder, 'cert.pem')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=station';
  const names = ['-addext', 'subjectAltName=IP:127.0.0.1'];
  execFileSync('openssl', [...request.split(' '), ...names, '-keyout', key, '-out', cert], { stdio: 'pipe' });
  const settings = { 'station.keyFile': key, 'station.certificateFile': cert, 'browser.host': '127.0.0.1' };
  for (const [name, value] of Object.entries({ ...settings, 'browser.tls': 'true' })) await set(name, value);
  station = await serve(library);
  await expect.poll(() => station.output.stderr).toContain('https://');
  await expect
    .poll(() => station.output.stderr)
    .toContain(new X509Certificate(readFileSync(cert)).fingerprint256);
  const { signIn } = await connect({ ca: readFileSync(cert) }, /https:\S+/.exec(station.output.stderr)[0]);
  expect((await signIn('admin')).type).toBe('reply');
});
