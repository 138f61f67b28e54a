import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, onTestFinished, test, vi } from 'vitest';
import { filesUnder } from '../support/data';
import { ctSlice, range, writeObjects } from '../support/objects';
import { startStorescp, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';

// format-1.zip has a library that the release cdaba17 made of generated objects, and that release's answers about it.
// Never make it again with a later version: add a file for each new format.
const kept = unzipSync(readFileSync(join(import.meta.dirname, 'format-1.zip')));
const answers = JSON.parse(Buffer.from(kept['answers.json']).toString());
const ann = {
  PatientName: 'Example^Ann',
  PatientID: 'ANN-1',
  PatientBirthDate: '19610405',
  PatientAddress: '1 Ann Street',
};

/** Its nodes are given the port of a peer that this test started, since it has a job waiting. */
async function openReleased() {
  const [station, peer] = [await newStation(), await startStorescp()];
  onTestFinished(() => peer[Symbol.asyncDispose]());
  for (const [name, bytes] of Object.entries(kept).filter(([one]) => one.startsWith('library/'))) {
    const path = join(station.library, name.slice('library/'.length));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, bytes);
  }
  const path = join(station.library, 'settings.json');
  const settings = JSON.parse(readFileSync(path, 'utf8'));
  for (const node of settings.nodes.known) node.port = peer.port;
  writeFileSync(path, JSON.stringify(settings));
  const server = await station.serve();
  await server.request('users.signIn', { name: 'admin', password: 'example-password' });
  const send = (...objects) => storescu(station.port, writeObjects(temporaryFolder(), objects));
  return { ...station, ...server, peer, send };
}

test('a library of format 1 answers as it did, and every file is as it was', async () => {
  const { request, library, peer } = await openReleased();
  for (const { name, input, answer } of answers) {
    const now = await request(name, input);
    if (name === 'settings.get') for (const node of answer.nodes.known) node.port = peer.port;
    // The library saved no feed, so it has the default, whose change the changelog gives.
    if (name === 'settings.get') answer.hl7.feeds[0].characterSet = 'UNICODE UTF-8';
    if (name === 'settings.get') answer.volume.modalities = ['CT', 'MR', 'PT', 'NM', 'XA'];
    // Whether these are still to come depends on today's date.
    if (name === 'jobs.list')
      expect(now).toMatchObject(answer.map(({ id, kind, title, peer }) => ({ id, kind, title, peer })));
    else if (name === 'audit.search') expect(now.slice(-answer.length)).toMatchObject(answer);
    else expect(now, name).toMatchObject(answer);
  }
  expect(await request('library.check', { repair: false })).toEqual({ checked: 8, problems: [] });
  expect(await request('notices.list')).toEqual([]);
  for (const [name, bytes] of Object.entries(kept).filter(([one]) => /\.(dcm|key)$/.test(one)))
    expect(readFileSync(join(library, name.slice('library/'.length))).equals(bytes), name).toBe(true);
});

test('its markup, drafts, marks, held object, bin and waiting job can be used', async () => {
  const { request, study, peer } = await openReleased();
  expect(await request('drafts.get', { draftKey: '2.25.1' })).toMatchObject({
    report: { findings: 'No bleed.' },
    'markup:a': {
      markup: {
        kind: 'length',
        points: [
          [2, 2],
          [2, 12],
        ],
      },
    },
  });
  expect(await study('2.25.1')).toMatchObject({ read: true, protected: true, locked: true, heldCount: 1 });

  const deleted = (await request('bin.list')).find(({ reason }) => reason === 'deleted');
  expect(await request('bin.restore', { id: deleted.id })).toMatchObject({ stored: 1 });
  expect((await request('drafts.get', { draftKey: '2.25.3' })).report.findings).toBe('Of the deleted study.');
  const [held] = await request('held.list');
  expect(await request('held.settle', { id: held.id, action: 'separate' })).toMatchObject({ stored: 1 });

  const job = (await request('jobs.list')).find(({ peer }) => peer === 'DOWN');
  if (job.state === 'waiting') await request('jobs.retry', { ids: [job.id] });
  expect(await request('jobs.wait', { id: job.id })).toMatchObject({ state: 'done', done: 3 });
  expect(filesUnder(peer.folder)).toHaveLength(3);
});

test('its correction covers the objects that it rewrote, and no others', async () => {
  const { study, send } = await openReleased();
  await send(
    ...range(2).map((n) => ctSlice(n, { study: 2, ...ann })),
    ctSlice(1, { study: 2, series: 2, ...ann }),
  );
  expect(await study('2.25.2')).toMatchObject({ patientId: 'BOB-1', instanceCount: 2, heldCount: 1 });
});

test('its corrected study leaves without the other patient, and its route still sends', async () => {
  const { request, send, peer } = await openReleased();
  const job = await request('jobs.send', {
    node: 'PACS',
    selection: { source: 'library', uids: ['2.25.2'] },
  });
  await request('jobs.wait', { id: job.id });
  await send(ctSlice(1, { study: 8, StudyDescription: 'Routed', PatientID: 'NEW-8' }));
  const received = () =>
    filesUnder(peer.folder)
      .map((path) => readFileSync(path, 'latin1'))
      .join();
  await vi.waitFor(() => expect(received()).toContain('NEW-8'), 60_000);
  expect(received()).toContain('BOB-1');
  expect(received()).not.toMatch(/Ann|ANN-1|19610405/);
});

test('the draft of a study in its bin does not pass to another patient with that UID', async () => {
  const { request, send } = await openReleased();
  await send(ctSlice(9, { study: 3, PatientName: 'Example^Next', PatientID: 'NEXT-1' }));
  expect(await request('drafts.get', { draftKey: '2.25.3' })).toEqual({});
});
