// The built program against scripts of Azure's, Google's and AWS's DICOMweb services.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cloud, recordOf } from '#main/network/web/testing/clouds';
import { PARTS, parts, reply } from '#main/network/web/testing/scripted-server';
import { CLIENT, tokenServer } from '#main/network/web/testing/token-server';
import { ctSlice, range, writeObjects } from '../support/objects';
import { newStation } from '../support/station';
import { start, temporaryFolder } from '../support/viewbox';

const STUDY = '2.25.1';
const folder = temporaryFolder();
const files = writeObjects(
  folder,
  [1, 2].flatMap((series) => range(3).map((n) => ctSlice(n, { series }))),
);
const records = () => files.map((path) => recordOf(readFileSync(path)));
const uids = records().map(({ SOPInstanceUID }) => SOPInstanceUID);

async function stationFor({ url }, fields = {}) {
  const station = await (await newStation({ Cloud: { protocol: 'dicomweb', url, ...fields } })).serve();
  const retrieve = () =>
    station.ended(station.request('jobs.retrieve', { node: 'Cloud', targets: [{ studyUid: STUDY }] }));
  return { ...station, retrieve };
}

test.each([
  ['azure', 'client-credentials', /fuzzy matching/],
  ['google', 'service-account', /fuzzy matching/],
  ['aws', 'client-credentials', /only single objects/],
])('%s with %s is sent to, tested, searched and retrieved from', async (name, credentials, needs) => {
  const tokens = await tokenServer();
  const { url } = await cloud(name, [], { intercept: tokens.intercept });
  const { library, run, json, serve } = await newStation();
  const { study } = await serve();
  const isClient = credentials === 'client-credentials';
  const fields = { credentials, ...(isClient && { clientId: CLIENT.clientId, tokenUrl: tokens.url }) };
  const sets = Object.entries(fields).flatMap((pair) => ['--set', pair.join('=')]);
  const adding = start([
    '--library',
    library,
    'nodes',
    'add',
    'Cloud',
    url,
    ...sets,
    '--secret-stdin',
    '--json',
  ]);
  adding.child.stdin.end(`${isClient ? CLIENT.secret : tokens.keyFile}\r\n`);
  expect(await adding.done).toMatchObject({ status: 0 });

  expect(await run('send', 'Cloud', folder)).toMatchObject({ status: 0 });
  expect(await run('nodes', 'test', 'Cloud')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(needs),
  });
  expect(await json('find', 'Cloud', '-k', 'PatientName=Te*')).toMatchObject([{ StudyInstanceUID: STUDY }]);
  expect(await run('retrieve', 'Cloud', STUDY)).toMatchObject({ status: 0 });
  expect(await study(STUDY)).toMatchObject({ instanceCount: 6, fault: '' });

  const secrets = /se~cret|PRIVATE KEY|token-\d/;
  const holders = readdirSync(library, { withFileTypes: true })
    .filter((entry) => entry.isFile() && secrets.test(readFileSync(join(library, entry.name), 'latin1')))
    .map((entry) => entry.name);
  expect(holders).toEqual(['secrets.json']);
  expect(adding.output.stdout + (await run('config', 'get')).stdout).not.toMatch(secrets);
});

test('a secret is shown to no other token server, and is not sent as a password', async () => {
  const [tokens, other] = [await tokenServer(), await tokenServer()];
  const pacs = await cloud('azure', [], { intercept: tokens.intercept });
  const { request } = await stationFor(pacs);
  const { secret, ...client } = CLIENT;
  const node = {
    id: 'Cloud',
    alias: 'Cloud',
    protocol: 'dicomweb',
    url: pacs.url,
    ...client,
    tokenUrl: tokens.url,
  };
  await request('nodes.save', { node, secret });
  const outcome = async (changes) =>
    (await request('nodes.test', { node: { ...node, ...changes } }))[0].outcome;
  expect(await outcome({})).toBe('passed');
  pacs.requests.length = 0;
  expect([await outcome({ tokenUrl: other.url }), await outcome({ credentials: 'basic' })]).toEqual([
    'failed',
    'failed',
  ]);
  expect([other.requests, pacs.requests.map(({ headers }) => headers.authorization)]).toEqual([
    [],
    [`Basic ${btoa(':')}`],
  ]);
  await expect(
    request('nodes.save', { node: { ...node, credentials: 'service-account' }, secret }),
  ).rejects.toThrow(/JSON key file/);
});

test('a retry fetches only what is missing, and a finished study is fetched whole', async () => {
  const all = records();
  let cuts = 1;
  const intercept = (response, { path }) =>
    path.endsWith(`studies/${STUDY}`) &&
    cuts-- > 0 &&
    reply(response, 200, PARTS, parts(all.slice(0, 3).map(({ bytes }) => bytes)).subarray(0, -50));
  const pacs = await cloud('azure', all, { intercept });
  const { retrieve, study } = await stationFor(pacs);
  expect(await retrieve()).toMatchObject({ state: 'done', done: 6, total: 6 });
  expect(pacs.delivered.splice(0)).toEqual(uids.slice(2));
  expect(await study(STUDY)).toMatchObject({ instanceCount: 6, fault: '' });
  await retrieve();
  expect(pacs.delivered).toEqual(uids);
});

test('single objects are listed by series if need be, and one that fails marks the study until it comes', async () => {
  let lost = uids[4];
  const intercept = (response, { path }) =>
    (path.endsWith(`${STUDY}/instances`) || path.endsWith(`instances/${lost}`)) &&
    reply(response, 404, 'text/plain');
  const pacs = await cloud('aws', records(), { intercept });
  const { retrieve, study } = await stationFor(pacs);
  expect(await retrieve()).toMatchObject({ state: 'failed', done: 5, total: 6 });
  expect((await study(STUDY)).fault).toMatch(/did not finish/);
  lost = 'none';
  expect(await retrieve()).toMatchObject({ state: 'done' });
  expect([pacs.delivered.toSorted(), (await study(STUDY)).fault]).toEqual([uids, '']);
});
