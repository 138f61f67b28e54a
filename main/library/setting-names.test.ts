import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { SettingsStore } from './settings-store';

const RIS = { id: 'n1', alias: 'RIS', aeTitle: 'RIS', host: '127.0.0.1', port: 104 };
const WEB = { id: 'n2', alias: 'Web', protocol: 'dicomweb', url: 'http://127.0.0.1/dicom' };

function storeWith(chosen = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'settings.json');
  writeFileSync(path, JSON.stringify({ nodes: { known: [RIS, WEB] }, ...chosen }));
  return Object.assign(new SettingsStore(path), { saved: () => JSON.parse(readFileSync(path, 'utf8')) });
}

test('a misspelt setting in the file is told of, and keeps no other from being changed', async () => {
  const store = storeWith({ station: { aetitle: 'CT' }, 'storage.binDays': 3 });
  await store.set({ 'storage.binDays': 9 });
  expect(store.unknownNames.map(({ name }) => name)).toEqual(['station.aetitle', 'storage.binDays']);
});

test('a node’s alias is stored as its ID', async () => {
  const store = storeWith();
  await store.set({
    'orders.forwardTo': ['ris', 'n1'],
    'rules.archiveNode': 'Web',
    'rules.verifyWith': 'RIS',
    'rules.routes': [{ name: 'All', nodes: ['RIS'] }],
    'rules.prefetch': [{ name: 'Priors', nodes: ['Web'] }],
  });
  expect(store.saved()).toMatchObject({
    orders: { forwardTo: ['n1'] },
    rules: {
      archiveNode: 'n2',
      verifyWith: 'n1',
      routes: [{ nodes: ['n1'] }],
      prefetch: [{ nodes: ['n2'] }],
    },
  });
});

test.each([
  ['orders.forwardTo', ['Nobody']],
  ['orders.forwardTo', ['Web']],
  ['orders.forwardTo', ['OTHER@127.0.0.1:104']],
  ['rules.routes', [{ name: 'All', nodes: ['Nobody'] }]],
  ['rules.prefetch', [{ name: 'Priors', nodes: ['Nobody'] }]],
  ['rules.archiveNode', 'Nobody'],
  ['rules.verifyWith', 'Nobody'],
  ['rules.defaultProfile', 'NONE'],
  ['rules.profiles', [{ name: 'TRIAL', deidentify: 'none' }]],
  ['rules.endScript', '/no/such/program'],
  ['deidentify.onReceipt', [{ aeTitle: '*', profile: 'none' }]],
  ['exams.reportSources', [{ service: 'Cardiology', node: 'Nobody' }]],
  ['exams.keysOff', ['PatientNmae']],
  ['exams.mppsOff', ['PatientNmae']],
  ['nodes.known', [{ ...RIS, commitNode: 'Nobody' }]],
  ['nodes.known', [{ ...RIS, characterSet: 'Latin' }]],
  ['station.certificateFile', '/no/such.pem'],
  ['browser.exportFolder', '/no/such/folder'],
])('%s refuses %j', async (key, value) => {
  const store = storeWith();
  const before = store.saved();
  await expect(store.set({ [key]: value })).rejects.toThrow(`${key}: There is no `);
  expect(store.saved()).toEqual(before);
});

test('a profile that a setting names cannot be removed', async () => {
  const store = storeWith({ rules: { profiles: [{ name: 'CD' }], defaultProfile: 'CD' } });
  await expect(store.set({ 'rules.profiles': [] })).rejects.toThrow('There is no job profile "CD"');
});

test('an alias that was stored earlier takes effect, and outlasts a new alias', async () => {
  const store = storeWith({ orders: { forwardTo: ['RIS'] } });
  expect(store.current.orders.forwardTo).toEqual(['n1']);
  await store.set({ 'nodes.known': [{ ...RIS, alias: 'Orders' }] });
  expect(store.saved().orders.forwardTo).toEqual(['n1']);
});

test('a stored name that stands for nothing keeps no library from opening or changing', async () => {
  const store = storeWith({ orders: { forwardTo: ['Gone'] }, rules: { defaultProfile: 'GONE' } });
  expect(store.unknownNames.map(({ name }) => name)).toEqual(['Gone', 'GONE']);
  expect((await store.set({ 'orders.forwardTo': ['Gone', 'RIS'] })).orders.forwardTo).toEqual(['Gone', 'n1']);
});

test('a list that has changed since it was read is not replaced', async () => {
  const store = storeWith({ orders: { forwardTo: ['n1'] } });
  await expect(
    store.set({ 'orders.forwardTo': [] }, { was: { 'orders.forwardTo': ['n2'] } }),
  ).rejects.toThrow('Someone else has changed');
});
