import { expect, test } from 'vitest';
import { tagOf } from '#app/dicom/dictionary';
import { CommandField } from '#main/dimse/command';
import { inExplicit } from '#main/dimse/testing/scripted-peer';
import { hl7PortOf, order, sendHl7 } from '../support/mllp';
import { callStation, encode, scriptedPacs } from '../support/scripted-pacs';
import { newStation } from '../support/station';
import { dumpBytes } from './dump';

const [STUDY, META] = ['1.2.840.10008.3.1.2.3.1', '1.2.840.10008.3.1.2.5.5'];

async function withOrders(address, ...orders) {
  const station = await newStation({ pacs: { address, services: ['study-management'] } });
  const server = await station.serve('--hl7-port', '0');
  await sendHl7(await hl7PortOf(server), ...orders);
  return { ...station, ...server };
}

test('a node sets a study’s status under the meta class, and reads its patient and visit', async () => {
  const pacs = await scriptedPacs(({ reply }) => reply(0));
  const { port, request } = await withOrders(pacs.address, order(1), order(2, { PV1: { 19: '' } }));
  const association = await callStation(port, [inExplicit(META)]);
  const context = association.findContext(META);
  const ask = (field, uid, attributes, RequestedSOPClassUID = STUDY) =>
    association.request(
      context,
      { CommandField: CommandField[field], RequestedSOPClassUID, RequestedSOPInstanceUID: uid },
      attributes && encode(context, attributes),
    );

  const set = await ask('N-SET', '2.25.1', {
    StudyStatusID: 'VERIFIED',
    StudyVerifiedDate: '20240506',
    PatientName: 'Other',
  });
  expect([set.status, set.command.AttributeIdentifierList]).toEqual([0x0107, [tagOf('PatientName')]]);
  expect(dumpBytes((await ask('N-GET', '2.25.1')).data)).toMatchObject({
    StudyStatusID: 'VERIFIED',
    StudyVerifiedDate: '20240506',
  });
  expect((await ask('N-SET', '2.25.1', { StudyStatusID: 'NONSENSE' })).status).toBe(0x0106);
  expect((await ask('N-SET', '2.25.404', { StudyStatusID: 'READ' })).status).toBe(0x0112);
  expect((await ask('N-SET', '2.25.1', { StudyStatusID: 'READ' }, '1.2.840.10008.3.1.2.3.2')).status).toBe(
    0x0118,
  );
  await association.release();

  const [first, second] = await Promise.all(
    ['2.25.1', '2.25.2'].map((studyUid) => request('studyStatus.get', { studyUid })),
  );
  const [patient, visit] = ['Patient', 'Visit'].map(
    (kind) => `Referenced${kind}Sequence.ReferencedSOPInstanceUID`,
  );
  expect([second[patient], second[visit]]).toEqual([first[patient], undefined]);
  await expect.poll(() => pacs.requests.length, { timeout: 60_000 }).toBeGreaterThan(0);
  const { dataSet } = pacs.requests[0];
  expect(
    ['ReferencedPatientSequence', 'ReferencedVisitSequence'].map((one) =>
      dataSet.item(one).string('ReferencedSOPInstanceUID'),
    ),
  ).toEqual([first[patient], first[visit]]);
});

test('a station that does not manage its studies sets their status by N-SET', async () => {
  const pacs = await scriptedPacs(({ reply }) => reply(0));
  const { request } = await withOrders(pacs.address, order(1));
  await request('settings.set', { values: { 'exams.statusBy': 'set' } });
  await request('studyStatus.tell', { studyUid: '2.25.1', event: 'verified' });
  const sets = () => pacs.requests.filter(({ command }) => command.CommandField === CommandField['N-SET']);
  await expect.poll(sets, { timeout: 60_000 }).toHaveLength(1);
  const [{ command, dataSet }] = sets();
  expect([
    command.RequestedSOPClassUID,
    command.RequestedSOPInstanceUID,
    dataSet.string('StudyStatusID'),
  ]).toEqual([STUDY, '2.25.1', 'VERIFIED']);
});
