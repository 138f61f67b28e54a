import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Feed } from '#app/contract/orders/orders';
import { defaultSettings } from '#app/contract/settings';
import { formatTag, tagOf } from '#app/dicom/dictionary';
import { encodeFile } from '#app/dicom/write-file';
import { acceptOver } from '#main/dimse/acceptor';
import { encodeCommand } from '#main/dimse/command';
import { Catalog } from '#main/library/catalog';
import { IN_MEMORY } from '#main/library/database';
import { LibraryUpdates } from '#main/features/orders/library-updates';
import { Inbox } from '#main/features/orders/inbox';
import { MessageLog } from '#main/features/orders/message-log';
import { OrderStore } from '#main/features/orders/order-store';
import { leavesOf, STEP, topKeys } from '#main/features/orders/worklist-keys';
import { gather } from '#main/network/testing/station';
import { hl7PortOf, message, order, pid, result, sendHl7 } from '../support/mllp';
import { ctSlice, writeObjects } from '../support/objects';
import { freePort, LOOPBACK, runTool, startWlmscpfs, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { encoded, ended, EXPLICIT, MPPS, report, started } from './support';

const CT1 = { aeTitle: 'CT1', host: LOOPBACK };
const S = `${STEP}[0].`;

async function running(station) {
  const server = await station.serve('--hl7-port', '0');
  const port = await hl7PortOf(server);
  const send = async (...messages) => (await sendHl7(port, ...messages)).map(({ code }) => code).join();
  return { ...server, send, set: (values) => server.request('settings.set', { values }) };
}

const findscu = (port, keys, ...options) =>
  runTool(
    'findscu',
    '-W',
    '-aet',
    'CT1',
    '-aec',
    'VIEWBOX',
    ...options,
    ...keys.flatMap((key) => ['-k', key]),
    LOOPBACK,
    port,
  );

/** Each answer as dcmdump prints its values. */
async function answers(port, keys, ...options) {
  const folder = temporaryFolder();
  expect((await findscu(port, keys, '-v', '-X', '-od', folder, ...options)).output).toContain(
    'Final Find Response (Success)',
  );
  const files = readdirSync(folder).map((name) => join(folder, name));
  if (files.length === 0) return [];
  const { output } = await runTool('dcmdump', '+U8', '+L', ...files);
  const values = (dump) =>
    dump
      .split('\n')
      .filter((line) => /^ *\((?!0002|fffe|0008,0005)/.test(line))
      .map((line) => line.replace(/ *#.* (\w+)$/, ' $1').replace(/SQ \(.* /, 'SQ '));
  return output
    .split('# Dicom-File-Format')
    .slice(1)
    .map((dump) => values(dump).join('\n'))
    .sort();
}

test('the worklist answers findscu as wlmscpfs does', async () => {
  const server = await running(await newStation({ CT1 }));
  const rows = [
    ['Müller^Jürgen', 'CT', '20240130', '0900'],
    ['Miller^Ann', 'MR', '20240130', '2300'],
    ['Stone^Ann', 'CT', '20240131', '0700'],
    ['Stoner^Bo', 'US', '20240201', '1200'],
  ];
  const orders = rows.map(([name, modality, date, time], n) =>
    order(n, {
      MSH: { 18: '8859/1' },
      PID: { 3: `P${n}`, 5: name },
      ORC: { 7: `^^^${date}${time}` },
      OBR: { 24: modality },
    }),
  );
  expect(await server.send(...orders)).toBe('AA,AA,AA,AA');
  const code = [{ CodeValue: 'CTHEAD', CodingSchemeDesignator: 'LOCAL', CodeMeaning: 'CT head' }];
  await using judge = await startWlmscpfs(
    rows.map(([PatientName, Modality, date, time], n) =>
      encodeFile({
        ...{
          SpecificCharacterSet: 'ISO_IR 100',
          PatientName,
          PatientID: `P${n}`,
          PatientBirthDate: '19700203',
          PatientSex: 'F',
        },
        ...{
          AccessionNumber: `ACC${n}`,
          StudyInstanceUID: `2.25.${n}`,
          RequestedProcedureID: `RP${n}`,
          AdmissionID: 'V1',
        },
        ...{ RequestedProcedureDescription: 'CT head', RequestedProcedureCodeSequence: code },
        [STEP]: [
          {
            Modality,
            ScheduledStationAETitle: 'VIEWBOX',
            ScheduledProcedureStepStartDate: date,
            ScheduledProcedureStepStartTime: `${time}00`,
            ScheduledProcedureStepID: `SPS${n}`,
            ScheduledProcedureStepDescription: 'CT head',
          },
        ],
      }),
    ),
  );
  const [DATE, TIME] = [`${S}ScheduledProcedureStepStartDate`, `${S}ScheduledProcedureStepStartTime`];
  const returned = [
    ...'PatientName PatientID PatientBirthDate PatientSex PatientWeight AccessionNumber StudyInstanceUID RequestedProcedureID AdmissionID ReferringPhysicianName'.split(
      ' ',
    ),
    ...[
      'RequestedProcedureCodeSequence[0].CodeValue',
      `${S}Modality`,
      `${S}ScheduledStationAETitle`,
      `${S}ScheduledProcedureStepID`,
      DATE,
      TIME,
    ],
  ];
  for (const [count, ...keys] of [
    [4],
    [2, `${S}Modality=CT`, `${S}ScheduledStationAETitle=VIEWBOX`],
    [2, `${DATE}=20240130`],
    [2, `${DATE}=20240131-`],
    [2, `${TIME}=0800-1300`],
    [2, `${DATE}=20240130-20240131`, `${TIME}=1000-1800`],
    [2, 'PatientName=Stone*'],
    [1, 'PatientID=P1', 'AccessionNumber=ACC1', 'RequestedProcedureID=RP1'],
    [0, 'PatientID=P1', `${S}Modality=CT`],
  ]) {
    const [ours, theirs] = await Promise.all([
      answers(server.port, [...returned, ...keys]),
      answers(judge.port, [...returned, ...keys], '-aec', 'RIS'),
    ]);
    expect(ours, keys.join()).toHaveLength(count);
    expect(ours, keys.join()).toEqual(theirs);
  }

  const [whole] = await answers(
    server.port,
    [...[...topKeys, STEP].map((key) => formatTag(tagOf(key)).slice(1, -1)), 'PatientID=P0'],
    '-xi',
  );
  for (const key of [STEP, ...topKeys]
    .flatMap((one) => [one, ...leavesOf(one)])
    .map((one) => one.split('.').at(-1)))
    expect(whole).toMatch(new RegExp(`[ _]${key}$`, 'm'));
  expect(whole).toContain('[Müller^Jürgen]');

  const outcome = async (keys, ...options) =>
    (await findscu(server.port, keys, '-d', ...options)).output.match(
      /(?<=DIMSE Status +: 0x)\w+|Association Rejected/g,
    );
  expect(await outcome(['PatientID=P1', 'Rows'])).toEqual(['ff01', '0000']);
  expect(await outcome([`${DATE}=soon`])).toEqual(['a900']);
  expect(await outcome(['PatientID'], '-aet', 'STRANGER')).toEqual(['Association Rejected']);
  await server.send(order(1, { PID: { 3: 'P1', 5: 'Miller^Ann' }, ORC: { 1: 'CA' } }));
  expect(await outcome(['PatientID=P1'])).toEqual(['0000']);
  await server.set({ 'orders.finishedSteps': 'listed', 'orders.negation': true, 'network.maxAnswers': 2 });
  expect(await outcome([`${S}ScheduledProcedureStepStatus=!SCHEDULED`])).toEqual(['ff00', '0000']);
  expect(await outcome(['PatientID'])).toEqual(['ff00', 'ff00', 'a700']);
});

test('a birth date in the future is refused, and holds up no report', async () => {
  const server = await running(await newStation());
  await storescu(server.port, writeObjects(temporaryFolder(), [ctSlice(1, { AccessionNumber: 'ACC1' })]));
  const updates = ['21700315', '19700203'].map((date) => message('ADT^A08', [pid({ 7: date })]));
  expect(await server.send(...updates, result(1, [{ 5: 'Normal.' }]))).toBe('AE,AA,AA');
  await expect.poll(() => server.request('library.list', { level: 'instance', keys: {} })).toHaveLength(2);
});

test('results and patient changes reach the right studies, once, across a crash', async () => {
  const station = await newStation();
  // As a crash leaves it: the messages are stored and acknowledged, and the library has yet to be changed.
  const early = [order(5, { PID: { 3: 'E-5' } }), result(5, [{ 5: 'Early.' }], { PID: { 3: 'E-5' } })];
  await station.run('list');
  const store = new OrderStore(join(station.library, 'orders.db'));
  const log = new MessageLog(store.db, () => {});
  const inbox = new Inbox({
    store,
    log,
    catalog: () => new Catalog(IN_MEMORY),
    feeds: () => [Feed.parse({ name: 'RIS' })],
    addUpdate: (...args) => new LibraryUpdates(undefined, store.db, log).add(...args),
    stepAdded() {},
  });
  for (const text of early)
    expect(inbox.take({ bytes: Buffer.from(text) }, LOOPBACK).acks[0]).toContain('MSA|AA');
  store.db.close();

  let server = await running(station);
  const objects = (study) =>
    server.request('library.list', { level: 'instance', keys: { StudyInstanceUID: `2.25.${study}` } });
  await expect.poll(async () => (await objects(5)).length).toBe(1);
  const slices = [
    ctSlice(1),
    ctSlice(1, { study: 2, PatientName: 'Else^Where', PatientBirthDate: '19500101' }),
    ctSlice(1, { study: 3, IssuerOfPatientID: 'OTHER' }),
    ctSlice(1, { study: 4, PatientID: 'B-2' }),
  ];
  await storescu(server.port, writeObjects(temporaryFolder(), slices));
  const pdf = Buffer.from('%PDF-1.4\n%%EOF\n');
  const attached = { 2: 'ED', 5: `application/pdf^^^^${pdf.toString('base64')}` };
  const messages = [
    order(1, { more: [] }),
    result(1, [{ 5: 'Draft.' }, attached], { OBR: { 25: 'P' } }),
    result(
      1,
      [{ 3: 'X^GDT', 5: 'Größe 5 \\T\\ more.\\.br\\Second line.' }, { 3: 'X&IMP', 5: 'Normal.' }, attached],
      { MSH: { 18: '8859/1' } },
    ),
  ];
  expect(await server.send(...messages, result(2, [{ 5: 'Wrong patient.' }]))).toBe('AA,AA,AA,AE');
  await server.stop('SIGKILL');
  server = await running(station);
  expect(await server.send(...early, ...messages, messages[2].replace(/\|M\d+-/, '|N'))).toBe(
    'AA,AA,AA,AA,AA,AA',
  );
  await expect
    .poll(() => Promise.all([1, 2, 5].map(async (n) => (await objects(n)).length)))
    .toEqual([5, 1, 1]);
  expect((await server.request('notices.list')).map((one) => one.message).join()).toContain(
    "differs from the study's in name and birth date",
  );

  const made = [...(await objects(1)), ...(await objects(5))].filter(({ Modality }) => Modality !== 'CT');
  for (const { path } of made)
    expect((await runTool('dciodvfy', path)).output.match(/^Error.*/gm), path).toBeNull();
  const version = (modality, n) =>
    made.find((one) => one.Modality === modality && one.InstanceNumber === String(n));
  expect((await runTool('dsrdump', version('SR', 1).path)).output).toMatch(/PARTIAL[^]*UNVERIFIED/);
  const { output: final } = await runTool('dsrdump', '+U8', '+Pl', version('SR', 2).path);
  expect(final).toMatch(/COMPLETE[^]*: VERIFIED[^]*2024-01-31 12:00.*Reader\^Test.*CLINIC/);
  expect(final).toMatch(
    /"CT head"[^]*"Finding"\)="Größe 5 & more.\\r\\nSecond line."[^]*"Impression"\)="Normal."/,
  );
  for (const modality of ['SR', 'DOC'])
    expect(
      (await runTool('dcmdump', '+p', '+P', 'ReferencedSOPInstanceUID', version(modality, 2).path)).output,
    ).toMatch(new RegExp(`^\\(0040,a360\\).*\\[${version(modality, 1).SOPInstanceUID}\\]`));
  const out = join(temporaryFolder(), 'out.pdf');
  await runTool('dcm2pdf', version('DOC', 2).path, out);
  expect(readFileSync(out)).toEqual(pdf);
  expect((await runTool('dcmdump', '+P', '0018,1010', version('DOC', 2).path)).output).toContain(
    '[Any sender]',
  );

  const patients = () =>
    Promise.all(
      [1, 2, 3, 4].map(
        async (n) => (await objects(n)).map((one) => `${one.PatientID} ${one.PatientName}`)[0],
      ),
    );
  expect(await server.send(message('ADT^A08', [pid({ 5: 'Wed^Alpha' })]))).toBe('AA');
  await expect
    .poll(patients)
    .toEqual(['A-1 Wed^Alpha', 'A-1 Else^Where', 'A-1 Test^Alpha', 'B-2 Test^Alpha']);
  expect((await server.request('hl7.log', { text: 'A08' }))[0].warning).toContain(
    'Left unchanged: 2 studies',
  );
  expect(await server.send(message('ADT^A40', [pid({ 3: 'A-1^^^HOSP', 5: 'Wed^Alpha' }), 'MRG|B-2']))).toBe(
    'AA',
  );
  await expect.poll(patients).toEqual(['A-1 Wed^Alpha', 'A-1 Else^Where', 'A-1 Test^Alpha', 'A-1 Wed^Alpha']);
  const related = await server.request('studies.related', { source: 'library', uid: '2.25.4' });
  expect(related.find(({ study }) => study.uid === '2.25.1').match).toBe('same');
  expect((await runTool('dcmdump', (await objects(4))[0].path)).output).toMatch(
    /\[Wed\^Alpha\][^]*\[B-2\][^]*\[COERCE\]/,
  );
});

test('MPPS gives each status, links steps, and forwards them unaltered and in order', async () => {
  const port = await freePort();
  const station = await newStation({ CT1, RIS: { address: `RIS@${LOOPBACK}:${port}`, services: ['mpps'] } });
  const server = await running(station);
  await server.set({ 'orders.forwardTo': ['RIS'] });
  await server.send(order(1), order(2), order(3), order(6));
  const ownUid = { StudyInstanceUID: '2.25.99' };
  const accepted = [];
  const play = async (...steps) => {
    for (const [status, operation, uid, attributes] of steps) {
      const response = await report(server.port, operation, uid, attributes);
      expect(response.status, `${operation} ${uid}`).toBe(status);
      if (status === 0)
        accepted.push([response.command.AffectedSOPInstanceUID, Buffer.from(encoded(attributes))]);
    }
  };
  await play(
    [0x106, 'create', '2.25.101', started(1, { PerformedProcedureStepStatus: 'COMPLETED' })],
    [0x120, 'create', '2.25.101', started(1, { Modality: undefined })],
    [0x112, 'set', '2.25.101', ended('COMPLETED')],
    [
      0,
      'create',
      '2.25.101',
      started(1, { [0x00090010]: 'VENDOR', [0x00091001]: { vr: 'LO', value: 'kept' } }),
    ],
    [0x111, 'create', '2.25.101', started(1)],
    [0x120, 'set', '2.25.101', ended('COMPLETED', { PerformedProcedureStepEndDate: undefined })],
    [0, 'set', '2.25.101', ended('COMPLETED')],
    [0x110, 'set', '2.25.101', ended('DISCONTINUED')],
    [0, 'create', '2.25.102', started(2, {}, ownUid)],
    [0, 'set', '2.25.102', ended('DISCONTINUED')],
    [0, 'create', undefined, started(3, { PatientID: 'OTHER' })],
    [0, 'create', '2.25.104', started(4)],
  );
  await server.set({ 'orders.studyUidFromReference': true });
  await play([
    0,
    'create',
    '2.25.106',
    started(7, {}, { ReferencedStudySequence: [{ ReferencedSOPInstanceUID: '2.25.6' }] }),
  ]);
  expect(await server.request('orders.performed', { narrow: true })).toMatchObject([
    { uid: '2.25.104', values: { IssuerOfPatientID: 'UNKNOWN' } },
    { unmatched: "Its order is another patient's." },
  ]);
  const [first] = await server.request('orders.candidates', { uid: '2.25.104', text: 'ACC1' });
  await expect(server.request('orders.link', { uid: '2.25.106', order: first.id })).rejects.toThrow(
    /has been linked/,
  );
  const [, { uid: others }] = await server.request('orders.performed', { narrow: true });
  await expect(server.request('orders.link', { uid: others, order: first.id })).rejects.toThrow(
    /another patient/,
  );
  await server.send(order(4));
  expect(
    (await server.request('orders.list')).map(({ values }) => values.ScheduledProcedureStepStatus),
  ).toEqual(['STARTED', 'STARTED', 'SCHEDULED', 'DISCONTINUED', 'COMPLETED']);

  // PS3.7 table 10.3-6, and PS3.4 F.7.2.2.2.
  const file = join(temporaryFolder(), 'response');
  writeFileSync(
    file,
    encodeCommand((await report(server.port, 'set', '2.25.101', ended('COMPLETED'))).command, false),
  );
  expect((await runTool('dcmdump', '-f', '-ti', file)).output).toMatch(
    /=ModalityPerformedProcedureStepSOPClass[^]*US 33056 [^]*US 272 .*Status[^]*US 42768 .*ErrorID[^]*\[2.25.101\].*AffectedSOPInstanceUID/,
  );

  // The node was down until now, and the station is killed before it comes up.
  await server.stop('SIGKILL');
  const got = [];
  const service = {
    offer: (uid) =>
      uid === MPPS ? { roles: { scu: false, scp: true }, chooseSyntax: () => EXPLICIT } : undefined,
    async handle({ command, data, respond }) {
      got.push([command.AffectedSOPInstanceUID ?? command.RequestedSOPInstanceUID, await gather(data)]);
      await respond({ Status: 0 });
    },
  };
  const ris = createServer((socket) =>
    acceptOver(socket, {
      link: defaultSettings().network,
      admit: () => ({ services: [service] }),
      opened() {},
      failed() {},
    }),
  );
  await once(ris.listen(port, LOOPBACK), 'listening');
  onTestFinished(() => void ris.close());
  const again = await station.serve();
  await expect.poll(() => got, { timeout: 20_000 }).toEqual(accepted);
  expect((await again.request('station.status')).hl7.port).toBe(0);
});
