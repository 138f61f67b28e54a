import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { localDateTime } from '#app/dicom/format';
import { encodeFile } from '#app/dicom/write-file';
import { startBroker } from '../exams/support';
import { hl7PortOf, order, result, sendHl7 } from '../support/mllp';
import { CT_IMAGE, ctSlice, range, writeObjects } from '../support/objects';
import { echoscu, LOOPBACK, runTool, startOrthanc, startStorescp, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { startWorklist } from './support';

const SR = '1.2.840.10008.5.1.4.1.1.88.11';
const MR = '1.2.840.10008.5.1.4.1.1.4';
const until = (read) => expect.poll(read, { timeout: 30_000, interval: 50 });
const files = (...objects) => writeObjects(temporaryFolder(), objects.flat());
const slices = (study, count, more = {}) => range(count).map((n) => ctSlice(n, { study, ...more }));
const report = (study) =>
  ctSlice(1, {
    study,
    series: 9,
    SOPClassUID: SR,
    Modality: 'SR',
    PixelData: undefined,
    Rows: undefined,
    Columns: undefined,
  });
const yearsAgo = (years) => localDateTime(new Date(Date.now() - years * 365 * 86_400_000)).date;

async function serveWith(station, rules) {
  const server = await station.serve('--hl7-port', '0');
  const set = (values) =>
    server.request('settings.set', {
      values: Object.fromEntries(Object.entries(values).map(([key, value]) => [`rules.${key}`, value])),
    });
  if (rules) await set({ quietSeconds: 0.1, ...rules });
  const record = async (kind) =>
    (await server.request('rules.record', { kind })).map(({ message }) => message).reverse();
  const jobs = async (kind) => (await server.request('jobs.list')).filter((job) => job.kind === kind);
  return { ...server, set, record, jobs };
}

let orthanc;
beforeAll(async () => void (orthanc = await startOrthanc()));
afterAll(() => orthanc[Symbol.asyncDispose]());
const pacs = () => `ORTHANC@${LOOPBACK}:${orthanc.port}`;

describe('with Orthanc and DCMTK', { timeout: 120_000 }, () => {
  test('a study outlasts a crash to be routed and archived, locks, is purged, and is recalled for a node', async () => {
    await using scp = await startStorescp();
    const station = await newStation({ PACS: pacs(), SCP: `SCP@${LOOPBACK}:${scp.port}` });
    await orthanc.know('VIEWBOX', station.port);
    let server = await serveWith(station, {
      quietSeconds: 600,
      routes: [
        {
          name: 'Heads',
          nodes: ['SCP'],
          callingTitles: ['CT*'],
          conditions: [{ attribute: 'StudyDescription', value: 'Head' }],
        },
        { name: 'MR', nodes: ['SCP'], send: 'objects', sopClasses: [MR] },
      ],
      archiveNode: 'PACS',
      archiveSources: ['network'],
      lock: true,
      autopilot: true,
      highPercent: 0,
      lowPercent: 0,
    });
    expect(
      (
        await storescu(
          station.port,
          files(slices(1, 3), slices(2, 1, { StudyDescription: 'Knee' })),
          '-aet',
          'CT1',
        )
      ).status,
    ).toBe(0);
    await server.stop('SIGKILL');
    server = await serveWith(station, {});
    await until(async () => (await server.study('2.25.1')).commitment.committed).toBe(3);
    await until(() => readdirSync(scp.folder).sort()).toEqual(range(3).map((n) => `CT.2.25.1.1.${n}`));
    expect(await server.record('routing')).toEqual([expect.stringMatching(/^Job \d: 3 objects to SCP\.$/)]);

    await server.request('studies.mark', { uids: ['2.25.1'], read: true });
    const late = files(ctSlice(4));
    expect((await storescu(station.port, late, '-d')).output).toMatch(/DIMSE Status +: 0xc005/);
    expect((await station.run('import', ...late)).stderr).toMatch(/locked/);
    await server.request('studies.mark', { uids: ['2.25.1'], read: true, clearFault: true });
    // What is made here passes the lock, and follows its study.
    await server.set({ archiveSources: ['network', 'made'] });
    await server.request('objects.store', { files: [encodeFile(report(1))] });
    expect((await server.request('rules.purge')).summary).toMatch(/Purged 0 studies/);
    await until(
      async () => (await server.request('rules.purge'), (await server.study('2.25.1')).purged),
    ).toBe(4);
    expect(readdirSync(scp.folder)).toHaveLength(4);
    expect((await server.study('2.25.2')).instanceCount).toBe(1);

    const ask = (tool, ...more) =>
      runTool(
        tool,
        '-S',
        '-aet',
        'SCP',
        '-aec',
        'VIEWBOX',
        '-k',
        '0008,0052=STUDY',
        '-k',
        'StudyInstanceUID=2.25.1',
        ...more,
        LOOPBACK,
        station.port,
      );
    const { output } = await ask(
      'findscu',
      '-v',
      '-k',
      'InstanceAvailability',
      '-k',
      'NumberOfStudyRelatedInstances',
    );
    expect(output).toMatch(/\[NEARLINE\].*IS \[4 ?\]/s);
    const got = temporaryFolder();
    expect((await ask('getscu', '-od', got)).status).toBe(0);
    expect(readdirSync(got)).toHaveLength(4);
    const row = await server.study('2.25.1');
    expect(row).toMatchObject({ instanceCount: 4, read: true, locked: true, fault: '' });
    expect(row.purged).toBeUndefined();

    await server.request('rules.unlock', { uids: ['2.25.1'] });
    expect((await storescu(station.port, late)).status).toBe(0);
    await until(async () => (await server.record('routing')).length).toBe(3);
    expect((await server.record('routing'))[2]).toMatch(/ 1 object to SCP\.$/);

    const committed = async () => (await server.study('2.25.1')).commitment.committed;
    await until(committed).toBe(5);
    const changes = { kind: 'study', studyUid: '2.25.1', values: { StudyDescription: 'Skull' } };
    await server.request('corrections.apply', { changes });
    await server.request('studies.mark', { uids: ['2.25.1'], read: true, clearFault: true });
    await until(
      async () => (await server.request('rules.purge'), (await server.study('2.25.1')).purged),
    ).toBe(5);
    expect(await server.record('archive')).toContainEqual(expect.stringMatching(/: 5 objects to PACS\.$/));
  });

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
    await until(
      async () => (await server.request('rules.purge'), (await server.study('2.25.40')).purged),
    ).toBe(1);
    await sendHl7(hl7, result(40, [{ 5: 'Normal.' }], { PID, OBR: { 3: 'ACC40', 18: '' } }));
    await until(() => server.study('2.25.40')).toMatchObject({ instanceCount: 1, purged: 1, heldCount: 0 });
    await server.ended(server.request('rules.recall', { uids: ['2.25.40'] }));
    expect(await server.study('2.25.40')).toMatchObject({ instanceCount: 2, modalities: ['CT', 'SR'] });
  });

  test('a study is burned with its report, and recalled for a C-MOVE only if all of it comes back', async () => {
    await using scp = await startStorescp();
    using broker = await startBroker();
    const station = await newStation({
      PACS: pacs(),
      SCP: `SCP@${LOOPBACK}:${scp.port}`,
      RIS: { address: `RIS@${LOOPBACK}:${broker.port}`, services: ['reports'] },
    });
    await orthanc.know('VIEWBOX', station.port);
    const [disc, labelsTo] = [join(temporaryFolder(), 'disc'), temporaryFolder()];
    writeFileSync(disc, '');
    const profile = {
      record: 'drive',
      recordTo: `stdio:${disc}`,
      viewer: false,
      label: 'For {id}',
      labelsTo,
    };
    const server = await serveWith(station, {
      profiles: [{ name: 'VIEWBOX', queryReport: true, ...profile }],
      archiveNode: 'PACS',
      archiveSources: ['network', 'made'],
      autopilot: true,
      purgeUnread: true,
      highPercent: 0,
      lowPercent: 0,
    });
    await storescu(station.port, files(slices(50, 2, { PatientID: 'E-5' })));
    await until(async () => (await server.jobs('export')).map(({ state }) => state)).toEqual(['done']);
    const listed = execFileSync('xorriso', ['-indev', disc, '-find', '/DICOM', '-type', 'f'], {
      stdio: 'pipe',
    });
    expect(String(listed).trim().split('\n')).toHaveLength(3);
    await until(() => server.record('profiles')).toHaveLength(3);
    const labels = readdirSync(labelsTo).map((name) => readFileSync(join(labelsTo, name), 'latin1'));
    expect(labels).toEqual([expect.stringMatching(/^%PDF-.*%%EOF\s*$/s)]);

    await until(
      async () => (await server.request('rules.purge'), (await server.study('2.25.50')).purged),
    ).toBe(3);
    const keys = ['-k', '0008,0052=STUDY', '-k', 'StudyInstanceUID=2.25.50'];
    const move = () =>
      runTool(
        'movescu',
        '-v',
        '-S',
        '-aet',
        'SCP',
        '-aem',
        'SCP',
        '-aec',
        'VIEWBOX',
        ...keys,
        LOOPBACK,
        station.port,
      );
    const [lost] = await orthanc.json('/tools/find', {
      Level: 'Instance',
      Query: { SOPInstanceUID: '2.25.50.1.2' },
    });
    await orthanc.http(`/instances/${lost}`, undefined, 'DELETE');
    expect((await move()).output).toMatch(/Final Move Response \(Refused/);
    expect(readdirSync(scp.folder)).toEqual([]);
    expect(await server.study('2.25.50')).toMatchObject({ instanceCount: 2, purged: 1 });

    await orthanc.http('/instances', encodeFile(ctSlice(2, { study: 50, PatientID: 'E-5' })));
    expect((await move()).output).toMatch(/Final Move Response \(Success/);
    expect(readdirSync(scp.folder)).toHaveLength(3);
    expect(await server.study('2.25.50')).toMatchObject({ instanceCount: 3, fault: '' });
    expect(await server.jobs('export')).toHaveLength(1);
  });

  test('stations that route to each other and to themselves fall silent', async () => {
    const [a, b] = [await newStation(), await newStation()];
    const servers = await Promise.all([a, b].map((station) => serveWith(station)));
    for (const [i, server] of servers.entries()) {
      // The other is called under a title that it does not call from, so it is not known for the source.
      const node = (id, port) => ({
        id,
        alias: id,
        aeTitle: 'VIEWBOX',
        host: LOOPBACK,
        port,
        callingTitle: 'ODD',
      });
      const known = [node('Other', [b, a][i].port), node('Self', [a, b][i].port)];
      await server.request('settings.set', {
        values: { 'nodes.known': known, 'intake.duplicateInstance': 'replace' },
      });
      await server.set({ routes: [{ name: 'All', send: 'objects', nodes: ['Other', 'Self'] }] });
    }
    await storescu(a.port, files(slices(1, 1)));
    const sends = async () =>
      (await Promise.all(servers.map((server) => server.jobs('send')))).map((jobs) =>
        jobs.map(({ peer, state }) => `${peer} ${state}`),
      );
    await until(sends).toEqual([['Other done'], ['Other done']]);
    // One more, from the other's own title, shows that the rules have run again since.
    await storescu(a.port, files(ctSlice(2)), '-aet', 'VIEWBOX');
    await until(() => servers[0].record('routing')).toContain('Not back to Other, their source: 1 object.');
    expect(await sends()).toEqual([['Other done'], ['Other done']]);
    expect(await servers[0].record('routing')).toContain('Self is this station itself.');
  });

  test('an archive that never commits to a corrected study is not sent it without end', async () => {
    const station = await newStation({ PACS: pacs() });
    await orthanc.know('VIEWBOX', station.port);
    let server = await serveWith(station, { archiveNode: 'PACS', archiveSources: ['network'] });
    const latest = async () => (await server.record('archive')).at(-1);
    await storescu(station.port, files(slices(77, 1, { PatientID: 'WRONG' })));
    await until(latest).toBe('PACS has confirmed all of it.');
    expect((await station.run('edit', '2.25.77', '--set', 'PatientID=RIGHT')).status).toBe(0);
    await until(latest).toMatch(/^PACS has not confirmed 1 object\..* It is tried again in 1 min\.$/);

    const withState = async (sql) => {
      await server.stop();
      using state = new DatabaseSync(join(station.library, 'state.db'));
      return state.prepare(sql).all();
    };
    await withState('UPDATE chores SET attempts = 5, dueAt = 0');
    server = await serveWith(station);
    await until(latest).toMatch(/sending has stopped and the study stays here/);
    expect((await server.study('2.25.77')).instanceCount).toBe(1);
    expect(await withState('SELECT * FROM chores')).toEqual([]);
  });

  test('a job profile sets what is accepted and records each patient apart, and scripts hear of it', async () => {
    const [discs, bin] = [temporaryFolder(), temporaryFolder()];
    const script = (name, text) => (
      writeFileSync(join(bin, name), `#!/bin/sh\n${text}\n`, { mode: 0o700 }),
      join(bin, name)
    );
    const station = await newStation();
    const server = await serveWith(station, {
      profiles: [
        {
          name: 'DISCS',
          sopClasses: [CT_IMAGE, SR],
          keepReports: false,
          record: 'folder',
          recordTo: discs,
          viewer: false,
          sourceAeTitle: 'BURNER',
        },
        { name: 'TRIAL', deidentify: 'basic', transferSyntaxes: ['1.2.840.10008.1.2'] },
        { name: 'STRICT', validation: 'strict' },
        {
          name: 'NORTH',
          IssuerOfPatientID: 'N',
          InstitutionName: 'Łódź',
          ReferringPhysicianName: 'Doe, Jane',
        },
      ],
      callerTerms: [{ name: 'MR1', sopClasses: [MR] }],
      endScript: script(
        'at end',
        'echo "$VIEWBOX_CALLING_TITLE|$VIEWBOX_CALLED_TITLE|$VIEWBOX_ADDRESS|$VIEWBOX_OUTCOME|$VIEWBOX_STUDY_UIDS" >> log',
      ),
    });
    const to = (title, paths, ...more) =>
      runTool('storescu', '-R', '-aec', title, ...more, LOOPBACK, station.port, ...paths);
    expect(
      (await to('DISCS', files(slices(1, 2), report(1), slices(2, 1, { PatientID: 'B-2' })), '-aet', 'A; $B'))
        .status,
    ).toBe(0);
    await until(() => existsSync(join(bin, 'log')) && readFileSync(join(bin, 'log'), 'utf8')).toBe(
      'A; $B|DISCS|127.0.0.1|released|2.25.1 2.25.2\n',
    );
    const mr = files(slices(3, 1, { SOPClassUID: MR }));
    expect((await to('DISCS', mr)).output).toMatch(/No Acceptable Presentation Contexts/);
    expect((await to('VIEWBOX', mr, '-aet', 'MR1')).status).toBe(0);
    expect((await to('STRICT', files(slices(4, 1)), '-aet', 'MR1')).output).toMatch(
      /No Acceptable Presentation Contexts/,
    );
    expect((await to('STRICT', files(slices(5, 1, { Modality: undefined })))).status).not.toBe(0);
    expect((await to('NOBODY', mr)).output).toMatch(/Called AE Title Not Recognized/);
    expect((await to('TRIAL', files(slices(6, 1, { PatientID: 'SECRET' })))).status).toBe(0);
    const stored = await server.request('library.list', { level: 'instance', keys: {} });
    expect(
      stored.filter(({ PatientID, SOPClassUID }) => PatientID === 'SECRET' || SOPClassUID === SR),
    ).toEqual([]);
    expect(stored.filter(({ TransferSyntaxUID }) => TransferSyntaxUID === '1.2.840.10008.1.2')).toHaveLength(
      1,
    );

    await until(async () => (await server.jobs('export')).map(({ state }) => state)).toEqual([
      'done',
      'done',
    ]);
    const dumps = await Promise.all(
      readdirSync(discs).map((name) =>
        runTool('dcmdump', '+P', 'PatientID', '+P', '0002,0016', join(discs, name, 'DICOMDIR')),
      ),
    );
    expect(dumps.map(({ output }) => output.match(/(?<=\[).*(?=\])/g)).sort()).toEqual([
      ['A-1', 'BURNER'],
      ['B-2', 'BURNER'],
    ]);

    const outside = files(
      slices(7, 1, { PatientID: 'C-3', IssuerOfPatientID: 'S' }),
      slices(8, 1, { PatientID: 'D-4' }),
    );
    const answers = async (paths) =>
      (await to('NORTH', paths, '-v')).output.match(/(?<=Store Response \().*(?=\))/g);
    expect(await answers(outside)).toEqual(Array(2).fill('Warning: CoercionOfDataElements'));
    const keys = { IssuerOfPatientID: '', ReferringPhysicianName: '', InstitutionName: 'Łódź' };
    const edited = () => server.request('library.list', { level: 'instance', keys });
    const first = await edited();
    expect(
      first.map((one) => [one.StudyInstanceUID, one.IssuerOfPatientID, one.ReferringPhysicianName]).sort(),
    ).toEqual([
      ['2.25.7', 'S', 'Doe^Jane'],
      ['2.25.8', 'N', 'Doe^Jane'],
    ]);
    const coerced = readdirSync(station.library, { recursive: true }).filter(
      (name) => name.endsWith('.dcm') && readFileSync(join(station.library, name)).includes('COERCE'),
    );
    expect(coerced).toHaveLength(2);
    // A change record counts in seconds.
    await new Promise((resolve) => setTimeout(resolve, 1000));
    expect(await answers([...outside, ...files(slices(1, 1))])).toEqual(Array(3).fill('Success'));
    expect(await edited()).toEqual(first);
    expect(await server.request('held.list')).toEqual([]);

    await server.set({
      startScript: script('slow', 'sleep 60'),
      endScript: script('failing', 'echo No tape >&2; exit 3'),
      scriptSeconds: 1,
    });
    expect((await echoscu(station.port)).status).toBe(0);
    await until(() => server.record('scripts')).toEqual(
      expect.arrayContaining([
        `${bin}/slow was stopped after 1 s.`,
        `${bin}/failing ended with status 3. No tape`,
      ]),
    );
  });
});
