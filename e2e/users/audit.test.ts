import { expect, test } from 'vitest';
import { ctSlice, writeObjects } from '../support/objects';
import { freePort, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';

/** A station that has received one study of patient A-1, and knows a node that is not running. */
async function stationWithStudy() {
  const made = await newStation({ Down: { address: `DOWN@127.0.0.1:${await freePort()}`, retryDelay: 600 } });
  const station = await made.serve();
  const receive = (...objects) => storescu(made.port, writeObjects(temporaryFolder(), objects));
  await receive(ctSlice(1));
  const found = async (text) =>
    (await station.request('audit.search', { text })).map(({ detail }) => detail).reverse();
  return { ...station, receive, found };
}

test('cancelling, retrying and removing a job are found by its patient', async () => {
  const { request, found } = await stationWithStudy();
  const { id } = await request('jobs.send', {
    node: 'Down',
    selection: { source: 'library', uids: ['2.25.1'] },
  });
  for (const name of ['cancel', 'cancel', 'retry', 'remove', 'cancel']) {
    await request(`jobs.${name}`, { ids: [id] });
    if (name === 'cancel') await request('jobs.wait', { id });
  }
  await request('jobs.remove', { ids: [id] });
  expect(await found('A-1')).toEqual([
    'Queued for Down',
    ...['Cancelled', 'Retried', 'Cancelled', 'Removed'].map((verb) => `${verb} job ${id} (send, Down)`),
  ]);
});

test('a retrieval is found by the patient of the study that came', async () => {
  const { request, receive } = await stationWithStudy();
  await request('jobs.retrieve', { node: 'Down', targets: [{ studyUid: '2.25.2' }] });
  await receive(ctSlice(1, { study: 2, PatientID: 'B-2' }));
  expect(await request('audit.search', { text: 'B-2' })).toMatchObject([
    { detail: 'Asked Down to send here', patientId: 'B-2', accession: 'ACC2' },
  ]);
});

test('a retrieval of a whole patient is found by that patient, though nothing came', async () => {
  const { request, found } = await stationWithStudy();
  await request('jobs.retrieve', { node: 'Down', targets: [{ patientId: 'C-3' }] });
  expect(await found('C-3')).toEqual(['Asked Down to send here']);
});

test('a merged study is found by its former patient ID', async () => {
  const { request, receive, found } = await stationWithStudy();
  await receive(ctSlice(1, { study: 2, PatientID: 'B-2' }));
  const changes = { kind: 'merge', from: { patientId: 'B-2' }, into: { patientId: 'A-1' } };
  await request('corrections.apply', { changes });
  expect(await found('B-2')).toEqual(['Merged two patients (formerly ID B-2)']);
});

test('a study that was given another patient ID is found by either, before and after', async () => {
  const { request, found } = await stationWithStudy();
  const changes = { kind: 'study', studyUid: '2.25.1', values: { PatientID: 'Z-9' } };
  await request('corrections.apply', { changes });
  await request('studies.delete', { uids: ['2.25.1'] });
  const entries = ['Edited PatientID (formerly ID A-1)', 'Moved to the bin'];
  expect([await found('A-1'), await found('Z-9')]).toEqual([entries, entries]);
});
