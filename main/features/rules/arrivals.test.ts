import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  unlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { deleteStudies, restore } from '../../library/bin';
import { folders, prepareFolder } from '../../library/layout';
import { findUnnoted } from '../../library/provenance';
import { ctSlice, openLibrary, scratchFolder } from '../../library/testing/harness';
import { deidentifyFeature } from '../deidentify';
import { checkRuleSettings } from './check-routes';
import { judgeOf } from './matching';
import { recordsOf } from './store';

const NODES = {
  'nodes.known': [{ id: 'pacs', alias: 'PACS', aeTitle: 'PACS', host: '127.0.0.1', port: 11112 }],
};
const ROUTED = { ...NODES, 'rules.routes': [{ name: 'All', nodes: ['PACS'] }] };

test('with no rule on, an arrival leaves no record', async () => {
  const { library, receive } = await openLibrary();
  await receive(ctSlice(1));
  expect(recordsOf(library).arrivalsOf('2.25.1')).toEqual([]);
});

test('an object whose record a crash lost is found again, with its titles', async () => {
  const { library, receive } = await openLibrary({ settings: ROUTED });
  const { rules } = library.state;
  const since = Date.now() - 1000;
  rules.arrived = () => {
    throw new Error('The power is gone.');
  };
  expect((await receive(ctSlice(1), { calledAeTitle: 'DISCS' })).kind).toBe('stored');
  delete rules.arrived;
  await findUnnoted(library, Date.now() + 1000);
  expect(recordsOf(library).unfinished()).toEqual([]);
  await findUnnoted(library, since);
  expect(recordsOf(library).arrivalsOf('2.25.1')).toMatchObject([
    { via: 'network', callingTitle: 'SCANNER', calledTitle: 'DISCS', stage: 0 },
  ]);
});

test('an object that is de-identified on receipt for a second time is known for an echo', async () => {
  const settings = { ...ROUTED, 'deidentify.onReceipt': [{ aeTitle: '*', profile: 'basic' }] };
  const { library, receive } = await openLibrary({
    settings,
    hooks: (opened) => ({
      deidentifierOnReceipt: (...args) =>
        deidentifyFeature({ library: opened() }).deidentification.onReceipt(...args),
    }),
  });
  const outcomes = [
    await receive(ctSlice(1)),
    await receive(ctSlice(1, { study: 2, PatientIdentityRemoved: 'YES' })),
  ];
  expect(outcomes.map(({ uid }) => recordsOf(library).arrival(uid).echo)).toEqual([0, 1]);
});

test.each([
  ['Modality', 'MR\\CT', true],
  ['Modality', '!CT', false],
  ['ImageType', 'AXIAL', true],
  ['StudyDate', '20240101-20240131', true],
  ['PatientName', 'test^a*', true],
  ['BodyPartExamined', 'HEAD', false],
  ['00081030', 'He?d', true],
  ['RequestAttributesSequence.RequestedProcedureID', 'P2', true],
  ['RequestAttributesSequence.RequestedProcedureID', 'P3', false],
])('%s against %s is %s', (attribute, value, expected) => {
  const RequestAttributesSequence = [{ RequestedProcedureID: 'P1' }, { RequestedProcedureID: 'P2' }];
  const { dataSet } = parseFile(encodeFile(ctSlice(1, { RequestAttributesSequence })));
  expect(judgeOf(dataSet)({ attribute, value })).toBe(expected);
});

test('a condition that could never be tested is refused when it is saved', async () => {
  const { library } = await openLibrary({
    settings: NODES,
    hooks: () => ({ checkSettings: checkRuleSettings }),
  });
  const save = (attribute, value) =>
    library.settingsStore.set({
      'rules.routes': [{ name: 'A', nodes: ['PACS'], conditions: [{ attribute, value }] }],
    });
  await expect(save('StudyDate', 'today')).rejects.toThrow(/StudyDate takes a value or range/);
  await expect(save('Modalty', 'CT')).rejects.toThrow(/DICOM keyword/);
});

const SECOND_VOLUME = '/dev/shm';
const hasTwoVolumes = existsSync(SECOND_VOLUME) && statSync(SECOND_VOLUME).dev !== statSync(tmpdir()).dev;

test.runIf(hasTwoVolumes)('the images may lie on another volume than the index', async () => {
  const [root, volume] = [scratchFolder(), mkdtempSync(join(SECOND_VOLUME, 'viewbox-'))];
  onTestFinished(() => rmSync(volume, { recursive: true, force: true }));
  await prepareFolder(root);
  for (const name of folders) {
    rmSync(join(root, name), { recursive: true });
    mkdirSync(join(volume, name));
    symlinkSync(join(volume, name), join(root, name));
  }
  const { library, receive, row } = await openLibrary({ root, settings: { 'storage.reserveMegabytes': 0 } });
  await receive(ctSlice(1));
  expect((await receive(ctSlice(1, { value: 9 }))).kind).toBe('held');
  await restore(library, (await deleteStudies(library, ['2.25.1']))[0]);
  expect(row().instanceCount).toBe(1);
  expect(readdirSync(join(volume, 'files/000000'))).toHaveLength(1);
  expect(existsSync(join(root, 'index.db'))).toBe(true);
  await library.close();

  unlinkSync(join(root, 'bin'));
  await expect(prepareFolder(root)).rejects.toThrow(/"files" and "bin" are on different volumes/);
  rmSync(volume, { recursive: true });
  await expect(prepareFolder(root)).rejects.toThrow(/Mount the volume/);
});
