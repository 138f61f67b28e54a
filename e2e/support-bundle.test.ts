import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { ctSlice, writeObjects } from './support/objects';
import { freePort, storescu } from './support/peers';
import { newStation } from './support/station';
import { temporaryFolder, viewbox } from './support/viewbox';

const patient = {
  PatientName: 'Marker^Mia',
  PatientID: '8675309',
  PatientBirthDate: '19470311',
  AccessionNumber: 'MRK-ACC',
  StudyDescription: 'Knee of Marker',
};
const linesOf = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

test('a support bundle tells what happened, and nothing of the names and IDs that went through the library', async () => {
  const station = await newStation({ 'Dr Marker': `MARKER@127.0.0.1:${await freePort()}` });
  const { library, port, run, json } = station;
  const { request } = await station.serve();
  const folder = temporaryFolder();
  await request('settings.set', {
    values: {
      'log.level': 'debug',
      'reader.name': 'Marker^Max',
      'reader.keyTitles': ['8675309'],
      'intake.repairDefaults': { PatientID: 'MRK-1' },
      'keys.bindings': { marker: ['Ctrl+M'] },
      'storage.binDays': 30,
      'worklist.savedSearches': [{ name: 'Mia Marker', text: '8675309', date: 'any', modalities: [] }],
    },
  });
  const objects = [ctSlice(1, patient), ctSlice(2, { ...patient, PatientName: 'Marker^Other' })];
  await storescu(port, writeObjects(folder, objects));
  expect((await run('send', 'Dr Marker', '2.25.1')).status).toBe(1);
  await expect(request('jobs.problems', { id: 99 })).rejects.toThrow();
  const earlier = {
    at: '2026-01-01T00:00:00.000Z',
    subject: 'Marker',
    message: 'MRK',
    crash: 'Error: Marker',
  };
  writeFileSync(join(library, 'viewbox.log.1'), `${JSON.stringify(earlier)}\n`);
  appendFileSync(join(library, 'viewbox.log'), '{"message":"Marker, cut sho\n');
  expect(readFileSync(join(library, 'viewbox.log'), 'utf8')).toMatch(/"subject":"[^"]*Dr Marker/);

  const { path } = await json('support-bundle', '-o', join(folder, 'support.zip'));
  const files = Object.fromEntries(
    Object.entries(unzipSync(readFileSync(path))).map(([name, bytes]) => [name, strFromU8(bytes)]),
  );
  expect(Object.keys(files)).toEqual(['system.json', 'settings.json', 'counts.json', 'viewbox.log']);
  for (const text of Object.values(files)) {
    expect(text).not.toMatch(/marker|mrk|\b19470311\b|\b8675309\b|"2\.25\./i);
    expect(text).not.toContain(library);
  }
  expect(JSON.parse(files['system.json']).versions.viewbox).toBe((await run('--version')).stdout.trim());
  expect(JSON.parse(files['settings.json'])).toMatchObject({
    storage: { binDays: 30 },
    reader: { name: '(withheld)' },
    nodes: { known: [{ alias: '(withheld)', protocol: 'dimse' }] },
  });
  expect(JSON.parse(files['counts.json'])).toMatchObject({ studies: 1, held: 1, jobs: { 'send failed': 1 } });
  const lines = linesOf(files['viewbox.log']);
  expect(lines[0]).toEqual({ at: earlier.at });
  for (const line of [
    { level: 'info', event: 'listening' },
    { level: 'debug', event: 'association-closed', kind: 'released' },
    { level: 'debug', event: 'request-failed', request: 'jobs.problems', kind: 'not-found' },
    { level: 'warn', event: 'job-failed', kind: 'send', job: 1 },
    { level: 'warn', event: 'notice', where: expect.arrayContaining([expect.stringMatching(/\.js:\d+/)]) },
  ])
    expect(lines).toContainEqual(expect.objectContaining(line));

  await request('settings.set', { values: { 'log.level': 'error' } });
  const before = readFileSync(join(library, 'viewbox.log'), 'utf8');
  expect((await run('send', 'Dr Marker', '2.25.1')).status).toBe(1);
  expect(readFileSync(join(library, 'viewbox.log'), 'utf8')).toBe(before);
  expect((await run('support-bundle', '-o', join(folder, 'none/a.zip'))).stderr).toMatch(
    /folder does not exist/,
  );
});

test('no bundle is made of a library that is not there', async () => {
  const [library, output] = ['none', 'a.zip'].map((name) => join(temporaryFolder(), name));
  expect((await viewbox(library, 'support-bundle', '-o', output)).status).toBe(1);
  expect([library, output].filter((path) => existsSync(path))).toEqual([]);
});
