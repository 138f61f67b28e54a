import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { localDateTime } from '#app/dicom/format';
import { encodeFile } from '#app/dicom/write-file';
import { hl7PortOf, order, result, sendHl7 } from '../support/mllp';
import { ctSlice } from '../support/objects';
import { LOOPBACK, startOrthanc, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { files, MR, serveWith, slices, until } from './station';
import { startWorklist } from './support';

vi.setConfig({ testTimeout: 120_000 });

const yearsAgo = (years) => localDateTime(new Date(Date.now() - years * 365 * 86_400_000)).date;

let orthanc;
beforeAll(async () => void (orthanc = await startOrthanc()));
afterAll(() => orthanc[Symbol.asyncDispose]());
const pacs = () => `ORTHANC@${LOOPBACK}:${orthanc.port}`;

test('new studies are verified, and they and orders bring the priors that the rule asks for', async () => {
  const patient = { PatientID: 'B-2', PatientName: 'Test^Beta', BodyPartExamined: 'HEAD' };
  const priors = [
    [21, 1, {}],
    [22, 2, {}],
    [23, 3, {}],
    [24, 0.1, { Modality: 'MR', SOPClassUID: MR }],
    [25, 0.2, { BodyPartExamined: 'KNEE' }],
    [26, 0.3, { PatientID: 'B-22' }],
  ];
  for (const [study, age, more] of priors)
    await orthanc.http(
      '/instances',
      encodeFile(ctSlice(1, { study, ...patient, StudyDate: yearsAgo(age), ...more })),
    );
  await using ris = await startWorklist([
    {
      PatientID: 'B-2',
      PatientName: 'Test^Beta',
      AccessionNumber: 'ACC30',
      ReferringPhysicianName: 'Sender^Sam',
    },
    { PatientID: 'C-3', PatientName: 'Test^Gamma', AccessionNumber: 'ACC31' },
    { PatientID: 'C-3', PatientName: 'Test^Gamma', AccessionNumber: 'ACC31' },
  ]);
  const station = await newStation({ PACS: pacs(), RIS: ris.node });
  await orthanc.know('VIEWBOX', station.port);
  const server = await serveWith(station, {
    verifyWith: 'RIS',
    prefetch: [{ name: 'Like', nodes: ['PACS'], modalities: ['SAME'], bodyParts: ['SAME'], count: 2 }],
  });
  await storescu(
    station.port,
    files(slices(30, 2, { ...patient, PatientName: 'Typo^Beta' }), slices(31, 1, { PatientID: 'C-3' })),
  );
  await until(async () => (await server.jobs('retrieve')).map(({ state }) => state)).toEqual([
    'done',
    'done',
  ]);
  const rows = await server.request('studies.search', { source: 'library' });
  expect(rows.map(({ uid }) => uid).sort()).toEqual(['2.25.21', '2.25.22', '2.25.30', '2.25.31']);
  expect(await server.study('2.25.30')).toMatchObject({
    patientName: 'Test^Beta',
    referringPhysician: 'Sender^Sam',
    description: 'Head with contrast',
  });
  const [history] = await server.request('studies.history', { source: 'library', uid: '2.25.30' });
  expect(history.changes).toContainEqual({ keyword: 'PatientName', before: 'Typo^Beta', now: 'Test^Beta' });
  expect(rows.filter(({ unmatched }) => unmatched)).toMatchObject([
    { uid: '2.25.31', unmatched: expect.stringMatching(/^2 orders have/) },
  ]);

  // An order brings priors too, and its study is verified against it.
  await orthanc.http(
    '/instances',
    encodeFile(ctSlice(1, { study: 40, PatientID: 'D-4', StudyDate: yearsAgo(1) })),
  );
  await server.set({ verifyWith: 'orders', autopilot: true, highPercent: 0, lowPercent: 0 });
  const [hl7, PID] = [await hl7PortOf(server), { 3: 'D-4' }];
  await sendHl7(hl7, order(41, { PID }));
  await until(async () => (await server.study('2.25.40'))?.instanceCount).toBe(1);
  await storescu(station.port, files(slices(41, 1, { PatientID: 'D-4' })));
  await until(async () => (await server.study('2.25.41')).description).toBe('CT head');

  // A result joins a study that has been purged.
  await until(async () => (await server.request('rules.purge'), (await server.study('2.25.40')).purged)).toBe(
    1,
  );
  await sendHl7(hl7, result(40, [{ 5: 'Normal.' }], { PID, OBR: { 3: 'ACC40', 18: '' } }));
  await until(() => server.study('2.25.40')).toMatchObject({ instanceCount: 1, purged: 1, heldCount: 0 });
  await server.ended(server.request('rules.recall', { uids: ['2.25.40'] }));
  expect(await server.study('2.25.40')).toMatchObject({ instanceCount: 2, modalities: ['CT', 'SR'] });
});
