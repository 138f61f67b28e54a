// wlmscpfs judges the worklist. MPPS has no outside peer, so dcmdump reads the messages.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { shownOf } from '#app/contract/exams/exams';
import { IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { bodyParts } from '#app/contract/exams/entries';
import { allWorklistKeys } from '#app/dicom/worklist-keys';
import { CommandField } from '#main/dimse/command';
import { anyOffer } from '#main/dimse/testing/scripted-peer';
import { hl7PortOf, order, sendHl7 } from '../support/mllp';
import { startWlmscpfs } from '../support/peers';
import { displayValues } from '../support/picture-oracle';
import { scriptedPacs } from '../support/scripted-pacs';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { dumpMessage } from './dump';
import { dumped, items, STUDY, today, validatorErrors } from './support';

const MPPS = '1.2.840.10008.3.1.2.3.3';
const RF = '1.2.840.10008.5.1.4.1.1.12.2';
const folder = temporaryFolder();
let ris;
beforeAll(async () => void (ris = await startWlmscpfs(items)));
afterAll(() => ris[Symbol.asyncDispose]());

const still = (level, columns = 40, rows = 20) => ({
  columns,
  rows,
  format: 'grey8',
  bytes: Uint8Array.from({ length: columns * rows }, (_, i) => level(i % columns, Math.floor(i / columns))),
  origin: 'device',
  lossy: false,
});

test('the worklist of wlmscpfs, and the keys that are sent', async () => {
  const picky = await scriptedPacs(({ reply }) => reply(0xa900));
  const station = await newStation({
    ris: { address: ris.address, services: ['worklist', 'mpps'] },
    picky: picky.address,
  });
  const { request } = await station.serve();
  const [match, ...others] = await station.json('worklist', 'ris', '-k', 'PatientName=Mü*');
  expect(others).toEqual([]);
  expect(match).toMatchObject({
    PatientName: 'Müller^Jörg',
    Modality: 'RF',
    ScheduledProcedureStepStartDate: today,
    Allergies: 'Iodine',
    'ScheduledProtocolCodeSequence.CodeMeaning': 'Upright\\Prone',
    'ReferencedStudySequence.ReferencedSOPInstanceUID': '2.25.8001',
  });
  const found = async (keys) =>
    (await request('exams.worklist', { source: 'ris', keys })).matches
      .map(({ PatientID }) => PatientID)
      .sort();
  expect(await found({})).toEqual(['P1', 'P2', 'P3']);
  expect(await found({ Modality: 'RF', ScheduledProcedureStepStartDate: today })).toEqual(['P1']);
  expect(await found({ 'ScheduledProcedureStepSequence[0].Modality': 'CT' })).toEqual(['P2']);
  expect(await found({ ScheduledStationAETitle: 'ELSEWHERE' })).toEqual([]);
  // wlmscpfs ignores these keys.
  expect(await found({ ScheduledProcedureStepDescription: 'hE*' })).toEqual(['P2']);
  expect(await found({ StudyInstanceUID: '2.25.7003' })).toEqual(['P3']);
  await expect(found({ PatientBirthDate: 'May' })).rejects.toThrow(/PatientBirthDate/);

  const checks = await request('nodes.test', { node: (await request('settings.get')).nodes.known[0] });
  expect(checks.map(({ name, outcome }) => `${name} ${outcome}`)).toEqual([
    'connection passed',
    'worklist passed',
    'mpps failed',
  ]);

  const refused = await station.run('worklist', 'picky');
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringMatching(/picky: .*A900/)]);
  await expect.poll(() => picky.endings).toEqual(['released']);
  await request('settings.set', {
    values: { 'exams.keysOff': ['PreMedication', 'ReferencedPatientSequence'] },
  });
  await request('exams.worklist', { source: 'picky', keys: {} }).catch(() => {});
  const [all, fewer] = picky.requests.map((one) =>
    Object.keys(dumpMessage(one)).map((key) => key.replace('ScheduledProcedureStepSequence.', '')),
  );
  expect(allWorklistKeys.filter((key) => !all.includes(key))).toEqual([]);
  expect(allWorklistKeys.filter((key) => !fewer.includes(key))).toEqual([
    'PreMedication',
    'ReferencedPatientSequence',
  ]);
});

const entries = {
  BodyPartExamined: 'KNEE',
  Laterality: 'L',
  KVP: 70,
  Exposure: 2.4,
  shutter: 'both',
  diameter: 90,
  OperatorsName: 'Op^Olga',
};
const colour = {
  ...still(() => 0, 3, 1),
  format: 'rgb8',
  bytes: Uint8Array.of(9, 8, 7, 6, 5, 4, 3, 2, 1),
  origin: 'file',
};
const near = (...values) => values.map((value) => expect.toSatisfy((one) => Math.abs(one - value) <= 1));
const step = 'ScheduledStepAttributesSequence';

/** An MPPS peer that answers with its `status`, which a test may change. */
async function mppsPeer(status) {
  const peer = await scriptedPacs(({ reply }) => reply(peer.status), {
    offer: () => ({
      ...anyOffer,
      chooseSyntax: (proposed) => proposed.find((uid) => uid === IMPLICIT_LITTLE_ENDIAN),
    }),
  });
  return Object.assign(peer, { status });
}

async function examStation(mpps) {
  const station = await newStation({
    ris: ris.address,
    ...(mpps && { mpps: { address: mpps.address, services: ['mpps'], retryDelay: 0.3 } }),
  });
  let server = await station.serve();
  const request = (...args) => server.request(...args);
  const fileOf = async (uid) =>
    (await request('library.list', { level: 'instance', keys: { SOPInstanceUID: await uid } }))[0].path;
  await request('settings.set', {
    values: { 'exams.stationName': 'ROOM1', 'exams.location': 'Level 2', 'exams.sourceToDetector': 1100 },
  });
  const greys = async (uid, ...points) => {
    const picture = displayValues(await fileOf(uid), 1, folder, ['+Wi', '1']);
    return points.map(([x, y]) => picture[y * 1000 + x]);
  };
  const crash = async () => {
    await server.stop('SIGKILL');
    server = await station.serve();
  };
  return { request, fileOf, greys, crash };
}

/** A station with Müller's exam open, and its first two images. */
async function examWithImages(mpps) {
  const station = await examStation(mpps);
  const { request } = station;
  const [item] = (await request('exams.worklist', { source: 'ris', keys: { PatientID: 'P1' } })).matches;
  const registration = {
    PatientName: 'Typed^Over',
    PatientSize: '1.8',
    OtherPatientIDs: 'X1\\X2',
    Occupation: 'Łowca',
  };
  const started = await request('exams.start', { source: 'ris', item, registration });
  const exam = shownOf(started);
  const overlay = new Uint8Array(125_000);
  overlay[(400 * 1000 + 600) / 8] = 0b10;
  const mask = await request('exams.acquire', { exam, entries, still: still((x) => (x < 20 ? 60 : 200)) });
  const live = await request('exams.acquire', {
    exam,
    entries: { ...entries, overlayText: 'L', ContrastBolusAgent: 'Iohexol' },
    overlay,
    still: still((x, y) => (x < 20 ? 60 : y < 10 ? 200 : 168)),
  });
  return { ...station, item, started, exam, mask, live };
}

const correctPatient = (request) =>
  request('corrections.apply', {
    changes: { kind: 'study', studyUid: STUDY, values: { PatientName: 'Other^Otto', AccessionNumber: 'A9' } },
  });

test('starting an exam is audited, and no second one starts beside it', async () => {
  const { request, started } = await examWithImages();
  expect(await request('audit.search', { text: 'Started the exam' })).toMatchObject([
    { patientId: started.values.PatientID, accession: started.values.AccessionNumber },
  ]);
  await expect(
    request('exams.start', { registration: { PatientName: 'B', PatientID: 'B' } }),
  ).rejects.toThrow(/Müller, Jörg.* still open/);
});

test('an open exam outlasts a crash, with its images and entries', async () => {
  const { request, crash, exam, mask, live } = await examWithImages();
  await crash();
  expect((await request('exams.list')).open).toMatchObject({
    id: exam.id,
    images: [{ uid: mask }, { uid: live }],
    entries,
  });
});

test('an RF image is valid, and has the order’s identity, the entries, a shutter and an overlay', async () => {
  const { fileOf, greys, exam, mask, live } = await examWithImages(await mppsPeer(0));
  const image = dumped(await fileOf(live));
  expect(image).toMatchObject({
    SOPClassUID: RF,
    PatientName: 'Müller^Jörg',
    PatientID: 'P1',
    IssuerOfPatientID: 'WARD',
    PatientWeight: '80',
    Occupation: 'Łowca',
    'OtherPatientIDsSequence.PatientID': 'X1|X2',
    StudyInstanceUID: STUDY,
    StudyID: 'RP1',
    AccessionNumber: 'A1',
    ReferringPhysicianName: 'Referrer^Rita',
    'ProcedureCodeSequence.CodeValue': 'BA1',
    'RequestAttributesSequence.ScheduledProcedureStepID': 'SPS1',
    'RequestAttributesSequence.ScheduledProtocolCodeSequence.CodeValue': 'PR1|PR2',
    'ReferencedPerformedProcedureStepSequence.ReferencedSOPInstanceUID': exam.id,
    ImageType: 'ORIGINAL\\PRIMARY\\SINGLE PLANE',
    Laterality: 'L',
    InstanceNumber: '2',
    Rows: '1000',
    BitsStored: '12',
    PixelIntensityRelationship: 'LOG',
    ModalityLUTSequence: '1',
    ExposureInuAs: '2400',
    ContrastBolusAgent: 'Iohexol',
    ShutterShape: 'RECTANGULAR\\CIRCULAR',
    RadiusOfCircularShutter: '450',
    OverlayOrigin: '1\\1',
  });
  expect(Object.keys(image).filter((key) => /Spacing|Magnification/.test(key))).toEqual([]);
  expect(await greys(live, [300, 500], [700, 400], [700, 600], [500, 200], [601, 400], [600, 400])).toEqual(
    near(60, 200, 168, 0, 255, 200),
  );

  expect(dumped(await fileOf(mask))).not.toHaveProperty('ContrastBolusAgent');

  for (const uid of [mask, live]) expect(validatorErrors(await fileOf(uid))).toEqual([]);
});

test('subtraction makes a valid derived image, from original images only', async () => {
  const { request, fileOf, greys, exam, mask, live } = await examWithImages();
  const difference = await request('exams.subtract', { exam, live, mask });
  expect(await greys(difference, [300, 500], [700, 400], [700, 600])).toEqual(near(128, 128, 64));
  expect(dumped(await fileOf(difference))).toMatchObject({
    ImageType: 'DERIVED\\PRIMARY\\SINGLE PLANE',
    SeriesNumber: '2',
    ContrastBolusAgent: 'Iohexol',
    Laterality: 'L',
    'SourceImageSequence.ReferencedSOPInstanceUID': `${live}|${mask}`,
  });
  await expect(request('exams.subtract', { exam, live: difference, mask })).rejects.toThrow(/original RF/);
  expect(validatorErrors(await fileOf(difference))).toEqual([]);
});

test('a colour still becomes a valid secondary capture with the same pixels', async () => {
  const { request, fileOf, exam } = await examWithImages();
  const capture = await request('exams.acquire', { exam, entries: { kind: 'capture' }, still: colour });
  expect([...displayValues(await fileOf(capture), 1, folder, [])]).toEqual([...colour.bytes]);
  expect(validatorErrors(await fileOf(capture))).toEqual([]);
});

test('an exam whose patient was corrected takes no image unconfirmed, and its order cannot start again', async () => {
  const { request, exam, item } = await examWithImages();
  await correctPatient(request);
  await expect(request('exams.acquire', { exam, entries, still: still(() => 1) })).rejects.toThrow(
    /now Other, Otto/,
  );
  const { open } = await request('exams.list');
  expect([open.formerly, open.values.AccessionNumber]).toEqual([expect.stringMatching(/Müller/), 'A9']);
  await request('exams.close', { exam: shownOf(open), state: 'COMPLETED' });
  await expect(
    request('exams.acquire', { exam: shownOf(open), entries, still: still(() => 1) }),
  ).rejects.toThrow(/cannot be reopened/);
  expect((await request('exams.doubts', { source: 'ris', item, registration: {} })).join()).toMatch(
    /someone else: Other, Otto.*already completed/,
  );
  await expect(request('exams.start', { source: 'ris', item, registration: {} })).rejects.toThrow(
    /under another patient/,
  );
});

test('MPPS goes out in order and whole after an outage, a crash and a correction', async () => {
  const mpps = await mppsPeer(0x0213);
  const { request, fileOf, crash, started, exam, mask, live } = await examWithImages(mpps);
  await crash();
  const image = dumped(await fileOf(live));
  const difference = await request('exams.subtract', { exam, live, mask });
  const capture = await request('exams.acquire', { exam, entries: { kind: 'capture' }, still: colour });
  await correctPatient(request);
  const { open } = await request('exams.list');
  const closed = await request('exams.close', { exam: shownOf(open), state: 'COMPLETED' });

  const tries = mpps.requests.length;
  await expect.poll(() => mpps.requests.length, { timeout: 10_000 }).toBeGreaterThan(tries);
  expect(new Set(mpps.requests.map(({ command }) => command.CommandField))).toEqual(
    new Set([CommandField['N-CREATE']]),
  );
  mpps.status = 0;
  expect((await request('jobs.wait', { id: closed.jobIds[1] })).state).toBe('done');
  const [create, set] = mpps.requests.slice(-2);
  expect(create.association).not.toBe(set.association);
  expect(create.command).toMatchObject({ AffectedSOPClassUID: MPPS, AffectedSOPInstanceUID: exam.id });
  expect(set.command).toMatchObject({
    CommandField: CommandField['N-SET'],
    RequestedSOPInstanceUID: exam.id,
  });
  // The Type 1 and 2 attributes of PS3.4 table F.7.2-1.
  expect(dumpMessage(create)).toMatchObject({
    [`${step}.StudyInstanceUID`]: STUDY,
    [`${step}.ReferencedStudySequence.ReferencedSOPInstanceUID`]: '2.25.8001',
    [`${step}.AccessionNumber`]: 'A1',
    [`${step}.RequestedProcedureID`]: 'RP1',
    [`${step}.RequestedProcedureDescription`]: 'Barium swallow',
    [`${step}.ScheduledProcedureStepID`]: 'SPS1',
    [`${step}.ScheduledProcedureStepDescription`]: 'Oesophagus',
    [`${step}.ScheduledProtocolCodeSequence`]: '2',
    PatientName: 'Müller^Jörg',
    PatientID: 'P1',
    PatientBirthDate: '19700102',
    PatientSex: 'M',
    ReferencedPatientSequence: '1',
    PerformedProcedureStepID: image.PerformedProcedureStepID,
    PerformedStationAETitle: 'VIEWBOX',
    PerformedStationName: 'ROOM1',
    PerformedLocation: 'Level 2',
    PerformedProcedureStepStartDate: started.start.date,
    PerformedProcedureStepStartTime: image.PerformedProcedureStepStartTime,
    PerformedProcedureStepStatus: 'IN PROGRESS',
    PerformedProcedureStepDescription: 'Oesophagus',
    PerformedProcedureTypeDescription: 'Barium swallow',
    'ProcedureCodeSequence.CodeValue': 'BA1',
    PerformedProcedureStepEndDate: '',
    PerformedProcedureStepEndTime: '',
    Modality: 'RF',
    StudyID: 'RP1',
    PerformedProtocolCodeSequence: '2',
    PerformedSeriesSequence: '0',
  });
  const closing = dumpMessage(set);
  expect(closing).toMatchObject({
    PerformedProcedureStepStatus: 'COMPLETED',
    PerformedProcedureStepEndTime: closed.end.time,
    'PerformedSeriesSequence.ProtocolName': 'Oesophagus|Oesophagus|Oesophagus',
    'PerformedSeriesSequence.OperatorsName': 'Op^Olga|Op^Olga|',
    'PerformedSeriesSequence.RetrieveAETitle': 'VIEWBOX|VIEWBOX|VIEWBOX',
    'PerformedSeriesSequence.ReferencedImageSequence.ReferencedSOPInstanceUID': [
      mask,
      live,
      difference,
      capture,
    ].join('|'),
    'PerformedSeriesSequence.ReferencedNonImageCompositeSOPInstanceSequence': '0|0|0',
  });
  expect(
    Object.keys(closing).filter((key) => /^(Patient|Scheduled|Study|Modality)|Start|Station/.test(key)),
  ).toEqual([]);
}, 60_000);

test('a refused MPPS message holds back the rest of its step, until both are retried', async () => {
  const mpps = await mppsPeer(0x0106);
  const { request } = await examStation(mpps);
  await request('settings.set', { values: { 'exams.mppsOff': ['AccessionNumber'] } });
  const walkIn = await request('exams.start', {
    registration: { PatientName: '山田^太郎', PatientID: 'W1' },
  });
  const { jobIds } = await request('exams.close', {
    exam: shownOf(walkIn),
    state: 'DISCONTINUED',
    reason: '110505',
  });
  expect((await request('jobs.wait', { id: jobIds[1] })).message).toMatch(`must follow job ${jobIds[0]}`);
  mpps.status = 0;
  await request('jobs.retry', { ids: jobIds.toReversed() });
  await request('jobs.wait', { id: jobIds[1] });
  const [unscheduled, discontinued] = mpps.requests.slice(-2).map(dumpMessage);
  expect(unscheduled).toMatchObject({
    PatientName: '山田^太郎',
    StudyID: walkIn.stepId,
    [`${step}.RequestedProcedureID`]: '',
  });
  expect(unscheduled).not.toHaveProperty([`${step}.AccessionNumber`]);
  expect(discontinued).toMatchObject({
    PerformedProcedureStepStatus: 'DISCONTINUED',
    'PerformedProcedureStepDiscontinuationReasonCodeSequence.CodeValue': '110505',
    'PerformedSeriesSequence.ProtocolName': 'Unspecified',
    'PerformedSeriesSequence.ReferencedImageSequence': '0',
  });
});

test('every body part, depth and intensity relationship is valid', async () => {
  const { request, fileOf } = await examStation();
  const exam = shownOf(
    await request('exams.start', { registration: { PatientName: 'Parts^All', PatientID: 'W2' } }),
  );
  for (const [i, BodyPartExamined] of bodyParts.entries()) {
    const values = {
      'exams.matrix': 'source',
      'exams.bitsStored': ['8', '10', '12', '16'][i % 4],
      'exams.intensity': ['LOG', 'LIN', 'DISP'][i % 3],
    };
    await request('settings.set', { values });
    const path = await fileOf(
      request('exams.acquire', {
        exam,
        entries: { BodyPartExamined, Laterality: ['', 'R'][i % 2] },
        still: still(() => 90, 5, 3),
      }),
    );
    expect([BodyPartExamined, validatorErrors(path)]).toEqual([BodyPartExamined, []]);
    if (i < 12) expect([displayValues(path, 1, folder, ['+Wi', '1'])[7]]).toEqual(near(90));
  }
}, 120_000);

test('a moved mask, the hold against purging, and MPPS answers that are lost', async () => {
  const mpps = await scriptedPacs(({ association, reply }, n) =>
    n % 2 === 1 ? association.abort('the answer is lost') : reply(n === 2 ? 0x0111 : 0x0110),
  );
  const station = await newStation({ mpps: { address: mpps.address, services: ['mpps'] } });
  const { request } = await station.serve();
  await request('settings.set', { values: { 'exams.matrix': 'source', 'rules.purgeDays': 1e-9 } });
  const exam = shownOf(await request('exams.start', { registration: { PatientName: 'A', PatientID: 'A' } }));
  const dotAt = (column, row) =>
    request('exams.acquire', {
      exam,
      entries: {},
      still: still((x, y) => (x === column && y === row ? 90 : 60)),
    });
  const [mask, live] = [await dotAt(10, 10), await dotAt(13, 8)];
  const greysLeft = async (shift) => {
    const keys = { SOPInstanceUID: await request('exams.subtract', { exam, live, mask, shift }) };
    const [{ path }] = await request('library.list', { level: 'instance', keys });
    return new Set(displayValues(path, 1, folder, ['+Wi', '1'])).size;
  };
  expect([await greysLeft([3, -2]), await greysLeft([-3, 2])]).toEqual([1, 3]);

  const verdicts = async () => JSON.stringify(await request('rules.preview', { kind: 'autopilot' }));
  expect(await verdicts()).toContain('Spared. It is open.');
  const { jobIds } = await request('exams.close', { exam, state: 'COMPLETED' });
  expect(await verdicts()).toMatch(/Spared\. (?!It is open)/);
  for (const id of jobIds) expect((await request('jobs.wait', { id })).state).toBe('done');
  expect(JSON.stringify(await request('jobs.problems', { id: jobIds[1] }))).toContain('refused a repeat');
  expect(mpps.requests.map(({ dataSet }) => dataSet.string('PerformedProcedureStepStatus'))).toEqual([
    'IN PROGRESS',
    'IN PROGRESS',
    'COMPLETED',
    'COMPLETED',
  ]);
});

test('an exam from the station’s own orders sets their status', async () => {
  const peer = await scriptedPacs(({ reply }) => reply(0));
  const station = await newStation({ peer: { address: peer.address, services: ['study-management'] } });
  const server = await station.serve('--hl7-port', '0');
  const { request } = server;
  await request('settings.set', {
    values: { 'orders.forwardTo': ['peer'], 'orders.finishedSteps': 'listed' },
  });
  await sendHl7(await hl7PortOf(server), order(1));
  const listed = async () =>
    (
      await request('exams.worklist', {
        source: '@orders',
        keys: { RequestedProcedureDescription: '*HEAD*' },
      })
    ).matches[0];
  const item = await listed();
  const admission = { source: '@orders', item, registration: {} };
  await expect(
    request('exams.start', { ...admission, item: { ...item, PatientName: 'Former^Name' } }),
  ).rejects.toThrow(/has changed/);
  const exam = shownOf(await request('exams.start', admission));
  expect((await listed()).ScheduledProcedureStepStatus).toBe('STARTED');
  await request('exams.acquire', { exam, entries: {}, still: still(() => 1) });
  await request('exams.close', { exam, state: 'COMPLETED' });
  expect(await listed()).toMatchObject({
    ScheduledProcedureStepStatus: 'COMPLETED',
    StudyStatusID: 'COMPLETED',
  });
  const [image] = await request('library.list', {
    level: 'instance',
    keys: { StudyInstanceUID: item.StudyInstanceUID },
  });
  expect([image.PatientName, validatorErrors(image.path)]).toEqual([item.PatientName, []]);
  await expect.poll(() => peer.requests.length, { timeout: 10_000 }).toBe(6);
  expect(peer.requests.flatMap(({ command }) => command.EventTypeID ?? [])).toEqual([1, 2, 4, 5]);
  expect(peer.requests.flatMap(({ dataSet }) => dataSet.strings('PerformedProcedureStepStatus'))).toEqual([
    'IN PROGRESS',
    'COMPLETED',
  ]);
});
