// Report query and study management have no outside peer, so dcmdump reads the messages.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tagOf } from '#app/dicom/dictionary';
import { CommandField } from '#main/dimse/command';
import { inExplicit } from '#main/dimse/testing/scripted-peer';
import { ended, report, started } from '../orders/support';
import { hl7PortOf, order, sendHl7 } from '../support/mllp';
import { ctSlice, writeObjects } from '../support/objects';
import { callStation, encode, scriptedPacs } from '../support/scripted-pacs';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { dumpBytes, dumpMessage } from './dump';
import { dumped, today, validatorErrors } from './support';

const STUDY_MANAGEMENT = '1.2.840.10008.3.1.2.3.1';

const slice = ctSlice(1, { RequestingService: 'Neuro', AccessionNumber: 'N1' });
const studyUid = slice.StudyInstanceUID;
const long = 'A long finding. '.repeat(200).trim();

/** A station with one study. Of its two nodes, `wrong` refuses everything. */
async function stationWithStudy() {
  const wrong = await scriptedPacs(({ reply }) => reply(0xc000));
  const pacs = await scriptedPacs(async ({ command, reply }) => {
    if (command.CommandField === CommandField['N-GET']) return reply(0, { StudyStatusID: 'VERIFIED' });
    if (command.CommandField === CommandField['C-FIND']) {
      await reply(0xff00, { StudyInstanceUID: '2.25.1234', InterpretationText: 'Of someone else' });
      await reply(0xff00, {
        StudyInstanceUID: studyUid,
        InterpretationText: { value: long, copied: true },
        Impressions: 'Normal',
        InterpretationAuthor: 'Reader^Ruth',
      });
      await reply(0xff00, {
        InterpretationDiagnosisDescription: 'An addendum',
        InterpretationTypeID: 'AMENDMENT',
      });
    }
    await reply(0);
  });
  const station = await newStation({
    wrong: { address: wrong.address.replace('PACS', 'WRONG'), services: ['reports'] },
    pacs: { address: pacs.address, services: ['reports', 'study-management'] },
  });
  const { request, study } = await station.serve();
  const source = temporaryFolder();
  writeObjects(source, [slice]);
  await request('library.import', { paths: [source] });
  return { station, request, study, wrong, pacs };
}

const takeReportsFromPacs = (request) =>
  request('settings.set', { values: { 'exams.reportSources': [{ service: 'NEURO', node: 'pacs' }] } });

/** Calls the station as its PACS would. */
async function manageStudies(station) {
  const association = await callStation(station.port, [inExplicit(STUDY_MANAGEMENT)]);
  const context = association.findContext(STUDY_MANAGEMENT);
  const get = (uid, AttributeIdentifierList) =>
    association.request(context, {
      CommandField: CommandField['N-GET'],
      RequestedSOPClassUID: STUDY_MANAGEMENT,
      RequestedSOPInstanceUID: uid,
      AttributeIdentifierList,
    });
  const tell = async (EventTypeID, attributes) => {
    const command = {
      CommandField: CommandField['N-EVENT-REPORT'],
      AffectedSOPClassUID: STUDY_MANAGEMENT,
      AffectedSOPInstanceUID: studyUid,
      EventTypeID,
    };
    return (await association.request(context, command, attributes && encode(context, attributes))).status;
  };
  return { get, tell, release: () => association.release() };
}

test('a report query sends its keys, and a refusal names the node', async () => {
  const { request, wrong } = await stationWithStudy();
  await expect(request('reports.fetch', { studyUid })).rejects.toThrow(/wrong: .*C000/);
  expect(wrong.requests).toHaveLength(1);
  expect(wrong.requests[0].command.AffectedSOPClassUID).toBe('1.2.840.113532.3500.8');
  expect(
    wrong.requests[0].dataSet.elements
      .map(({ tag, vr }) => `${tag.toString(16).padStart(8, '0')} ${vr}`)
      .join(),
  ).toBe(
    '00080005 CS,00080020 DA,00080090 PN,00081030 LO,0020000d UI,00321030 LO,00321060 LO,40080102 PN,4008010b ST,4008010c PN,40080115 LT,40080200 SH,40080210 CS,40080300 ST',
  );
  expect(dumpMessage(wrong.requests[0])).toMatchObject({
    StudyInstanceUID: studyUid,
    InterpretationText: '',
    Impressions: '',
  });
});

test('fetched reports become valid documents of the study, once each', async () => {
  const { station, request } = await stationWithStudy();
  await takeReportsFromPacs(request);
  const reports = await station.json('report', studyUid);
  expect(reports.map(({ InterpretationText }) => InterpretationText)).toEqual([long, '']);
  expect((await request('reports.fetch', { studyUid })).reports.map(({ isNew }) => isNew)).toEqual([
    false,
    false,
  ]);
  const documents = await request('library.list', { level: 'instance', keys: { Modality: 'SR' } });
  expect(documents.map(({ path }) => [validatorErrors(path), dumped(path).PatientID])).toEqual([
    [[], slice.PatientID],
    [[], slice.PatientID],
  ]);
});

test('fetched reports go on a disc as pages', async () => {
  const { station, request } = await stationWithStudy();
  await takeReportsFromPacs(request);
  await request('reports.fetch', { studyUid });
  const disc = join(temporaryFolder(), 'disc');
  await request('settings.set', { values: { 'media.extras': ['reports'] } });
  await station.json('export', studyUid, '--to', disc);
  const pages = readdirSync(join(disc, 'REPORTS'))
    .map((name) => readFileSync(join(disc, 'REPORTS', name), 'utf8'))
    .join();
  for (const text of [long, 'An addendum', 'Reader']) expect(pages).toContain(text);
});

test('a node is asked for a study’s status by N-GET', async () => {
  const { request, pacs } = await stationWithStudy();
  expect((await request('studyStatus.get', { studyUid, node: 'pacs' })).StudyStatusID).toBe('VERIFIED');
  expect(pacs.requests.find(({ command }) => !command.EventTypeID).command).toMatchObject({
    RequestedSOPClassUID: STUDY_MANAGEMENT,
    RequestedSOPInstanceUID: studyUid,
  });
});

test('an unknown study or event is refused, and changes nothing', async () => {
  const { station, study } = await stationWithStudy();
  const { get, tell, release } = await manageStudies(station);
  expect((await get('2.25.404')).status).toBe(0x0112);
  expect([
    await tell(10),
    await tell(7, { StudyInstanceUID: '2.25.404' }),
    (await study(studyUid)).read,
  ]).toEqual([0x0113, 0x0115, false]);
  await release();
});

test('a node’s events set the status that N-GET returns, and delete nothing', async () => {
  const { station, study } = await stationWithStudy();
  const { get, tell, release } = await manageStudies(station);
  expect([
    await tell(9, { StudyPriorityID: 'HIGH' }),
    await tell(7, { StudyReadDate: '20240506', StudyReadTime: '070809' }),
  ]).toEqual([0, 0]);
  expect(dumpBytes((await get(studyUid)).data)).toMatchObject({
    StudyInstanceUID: studyUid,
    AccessionNumber: 'N1',
    StudyStatusID: 'READ',
    StudyPriorityID: 'HIGH',
    StudyReadDate: '20240506',
    StudyVerifiedDate: '',
  });
  const some = await get(studyUid, [tagOf('PatientName'), tagOf('StudyStatusID')]);
  expect([some.status, dumpBytes(some.data).StudyStatusID, some.command.AttributeIdentifierList]).toEqual([
    0x0107,
    'READ',
    [tagOf('PatientName')],
  ]);
  expect([await tell(8), await study(studyUid)]).toEqual([
    0,
    expect.objectContaining({ read: true, instanceCount: 1 }),
  ]);
  await release();
});

test('what happens to a study here is told to nodes in order, and their own events are not sent back', async () => {
  const { station, request, pacs } = await stationWithStudy();
  const { tell, release } = await manageStudies(station);
  expect([await tell(9, { StudyPriorityID: 'HIGH' }), await tell(7), await tell(8)]).toEqual([0, 0, 0]);
  await release();
  await request('studyStatus.tell', { studyUid, event: 'verified' });
  await request('studies.mark', { uids: [studyUid], read: true });
  await request('corrections.apply', {
    changes: { kind: 'study', studyUid, values: { AccessionNumber: 'N2' } },
  });
  await request('studies.delete', { uids: [studyUid] });
  const events = () => pacs.requests.filter(({ command }) => command.EventTypeID);
  await expect
    .poll(() => events().map(({ command }) => command.EventTypeID), { timeout: 10_000 })
    .toEqual([1, 6, 7, 9, 8]);
  expect(events()[3].command.AffectedSOPInstanceUID).toBe(studyUid);
  expect(dumpMessage(events()[3])).toMatchObject({
    AccessionNumber: 'N2',
    StudyStatusID: 'READ',
    StudyReadDate: today,
    StudyVerifiedDate: today,
  });
});

test('a caller that is not a known node may neither ask nor tell', async () => {
  const { station, request } = await stationWithStudy();
  await request('nodes.remove', { node: 'pacs' });
  const stranger = await callStation(station.port, [inExplicit(STUDY_MANAGEMENT)]);
  for (const field of ['N-GET', 'N-EVENT-REPORT']) {
    const command = {
      CommandField: CommandField[field],
      AffectedSOPInstanceUID: studyUid,
      RequestedSOPInstanceUID: studyUid,
      EventTypeID: 7,
    };
    expect((await stranger.request(stranger.findContext(STUDY_MANAGEMENT), command)).status).toBe(0x0124);
  }
  await stranger.release();
});

test('a study’s status follows its order, and the worklist returns its milestones', async () => {
  const pacs = await scriptedPacs(({ reply }) => reply(0));
  const station = await newStation({
    pacs: { address: pacs.address, services: ['study-management'] },
    ct: { address: pacs.address.replace('PACS', 'CT1') },
  });
  const server = await station.serve('--hl7-port', '0');
  await sendHl7(await hl7PortOf(server), order(1), order(2), order(2, { ORC: { 1: 'CA' } }));
  const statusOf = async (studyUid) => (await server.request('studyStatus.get', { studyUid })).StudyStatusID;
  expect([await statusOf('2.25.1'), await statusOf('2.25.2')]).toEqual(['SCHEDULED', 'CANCELLED']);
  await server.request('studyStatus.tell', { studyUid: '2.25.1', event: 'arrived' });
  expect(await station.json('worklist', '@orders', '-k', 'AccessionNumber=ACC1')).toMatchObject([
    { StudyArrivalDate: today },
  ]);
  await report(station.port, 'create', '2.25.91', started(1));
  await report(station.port, 'set', '2.25.91', { PerformedProcedureStepDescription: 'Head' });
  expect(await statusOf('2.25.1')).toBe('STARTED');
  await report(station.port, 'set', '2.25.91', ended('COMPLETED'));
  const events = () => pacs.requests.filter(({ command }) => command.AffectedSOPInstanceUID === '2.25.1');
  await expect
    .poll(() => events().map(({ command }) => command.EventTypeID), { timeout: 10_000 })
    .toEqual([1, 2, 3, 4, 5]);
  expect(dumpMessage(events()[4])).toMatchObject({
    StudyStatusID: 'COMPLETED',
    StudyCompletionDate: '20240131',
  });
});
