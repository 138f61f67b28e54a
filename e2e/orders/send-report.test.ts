// Reports that go to the RIS, judged by python-hl7.
import { expect, onTestFinished, test, vi } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { writeAddendum, writeFinal, writePreliminary } from '#app/objects/report/report';
import { evidenceOf } from '#app/objects/sr/references';
import { hl7PortOf, order, sendHl7 } from '../support/mllp';
import { ctSlice } from '../support/objects';
import { freePort } from '../support/peers';
import { newStation } from '../support/station';
import { startRis } from './ris';

const signer = { name: 'Ørsted^Jo', organization: 'A&E' };
const FINDINGS = 'Mass: 42 × 31 mm | a^b ~ c & d \\F\\ e\n\nOBX|9|TX|not a segment\x1c';
const draft = { procedure: 'Head', findings: FINDINGS, impression: 'Benign.', images: [] };
const dataSetOf = (attributes) => parseFile(encodeFile(attributes)).dataSet;
const authorship = {
  user: 'Young^Resa',
  role: '',
  stationName: 'V',
  deviceSerialNumber: '1',
  institution: '',
};
const context = (seriesNumber) => ({
  authorship: { ...authorship, at: new Date(2025, 2, 4, 10) },
  seriesNumber,
});
const source = dataSetOf(ctSlice(1));

async function setUp(answers, settings = {}) {
  const ris = await startRis(...answers);
  onTestFinished(ris.stop);
  const station = await newStation();
  const server = await station.serve('--hl7-port', '0');
  await sendHl7(await hl7PortOf(server), order(1));
  const values = {
    'hl7.risHost': '127.0.0.1',
    'hl7.risPort': ris.port,
    'hl7.risRetrySeconds': 1,
    ...settings,
  };
  await server.request('settings.set', { values });
  const store = async (attributes) =>
    (await server.request('objects.store', { files: [encodeFile(attributes)] }))[0];
  const send = (uid) => server.ended(server.request('hl7.sendReport', { uid }));
  return { ris, station, server, store, send };
}

test('each stage goes by itself with its status, and text stays text', async () => {
  const { ris, store, send } = await setUp([], { 'hl7.sendOnSigning': true });
  const preliminary = writePreliminary(source, draft, context(2));
  const preliminaryUid = await store(preliminary);
  expect(await ris.next()).toMatchObject({ status: 'P', author: ['Young', 'Resa'] });

  const final = writeFinal(
    source,
    { ...draft, replaces: [evidenceOf(dataSetOf(preliminary))] },
    signer,
    context(3),
  );
  const finalUid = await store(final);
  const { lines, ...message } = await ris.next();
  expect(message).toMatchObject({
    segments: 'MSH PID PV1 ORC OBR OBX',
    type: ['ORU', 'R01', '2.5.1'],
    patient: ['A-1', 'Test', 'Alpha', '19700203'],
    order: ['PL1', 'FL1', 'CTHEAD', 'ACC1'],
    status: 'F',
    author: ['Ørsted', 'Jo'],
  });
  expect(lines).toEqual([
    ...[
      '2.25.1',
      'PROCEDURE:',
      'Head',
      'FINDINGS:',
      ...FINDINGS.slice(0, -1).split('\n'),
      'IMPRESSION:',
      'Benign.',
    ],
    'Signed by Ørsted, Jo, A&E, 2025-03-04 10:00.',
  ]);

  const more = { ...draft, findings: 'Called.', impression: '' };
  await store(writeAddendum(source, more, evidenceOf(dataSetOf(final)), signer, context(4)));
  const corrected = { status: 'C', lines: [...lines, 'ADDENDUM:', 'Called.', lines.at(-1)] };
  expect(await ris.next()).toMatchObject(corrected);

  // Sending an earlier stage again must not take the RIS back.
  expect((await send(preliminaryUid)).message).toContain('a later report has replaced');
  await send(finalUid);
  expect(await ris.next()).toMatchObject(corrected);
});

test('only an acknowledgement of the message itself delivers it', async () => {
  const { ris, store, send } = await setUp(['AE', 'close', 'other', 'AR']);
  const uid = await store(writeFinal(source, draft, signer, context(2)));
  expect(await send(uid)).toMatchObject({
    state: 'failed',
    attempt: 1,
    message: expect.stringContaining('Unknown order'),
  });
  await ris.next();
  expect(await send(uid)).toMatchObject({ state: 'done', attempt: 4, done: 1 });
  const repeats = [await ris.next(), await ris.next(), await ris.next(), await ris.next()];
  expect(new Set(repeats.map(({ controlId }) => controlId)).size).toBe(1);

  const namesake = dataSetOf(ctSlice(1, { study: 2, PatientName: 'Other^Bob' }));
  expect(await send(await store(writeFinal(namesake, draft, signer, context(2))))).toMatchObject({
    state: 'failed',
    message: expect.stringContaining('under another name'),
  });
});

test('a report that is signed while the RIS is down arrives after a crash', async () => {
  const { ris, station, server, store } = await setUp([], {
    'hl7.sendOnSigning': true,
    'hl7.risPort': await freePort(),
  });
  await store(writeFinal(source, draft, signer, context(2)));
  await vi.waitFor(
    async () => expect(await server.request('jobs.list')).toMatchObject([{ state: 'waiting', owed: true }]),
    20_000,
  );
  await server.stop('SIGKILL');
  await (await station.serve()).request('settings.set', { values: { 'hl7.risPort': ris.port } });
  expect(await ris.next()).toMatchObject({ status: 'F' });
});

test('a study that was corrected to the patient’s other order is reported under that one', async () => {
  const { ris, server, store, send } = await setUp([]);
  await sendHl7(await hl7PortOf(server), order(2));
  const corrected = dataSetOf(ctSlice(1, { AccessionNumber: 'ACC2' }));
  await send(await store(writeFinal(corrected, draft, signer, context(2))));
  expect(await ris.next()).toMatchObject({ order: ['PL2', 'FL2', 'CTHEAD', 'ACC2'] });
});
