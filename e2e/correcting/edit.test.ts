// `viewbox edit`, judged by DCMTK, dciodvfy and Orthanc.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { readRejectionNote } from '#app/objects/changes/rejection-note';
import { keyImages } from '#main/features/corrections/testing/harness';
import { ctSlice, range, writeObjects } from '../support/objects';
import { LOOPBACK, runTool, startOrthanc, startStorescp, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { start, temporaryFolder } from '../support/viewbox';

const fill = (station, objects) => station.json('import', ...writeObjects(temporaryFolder(), objects));
const filesOf = ({ folder }) => readdirSync(folder).map((name) => join(folder, name));
const read = (path) => parseFile(readFileSync(path)).dataSet;
const errorsIn = async (path) => (await runTool('dciodvfy', path)).output.match(/^Error.*/gm) ?? [];
const slow = { timeout: 120_000 };

test(
  'a correction reaches queries, exports, commitment and the nodes that exchange changes',
  slow,
  async () => {
    await using dcmtk = await startStorescp('--promiscuous');
    await using orthanc = await startOrthanc();
    const other = await newStation({ first: { address: `VIEWBOX@${LOOPBACK}:1`, attributeChanges: true } });
    const station = await newStation({
      dcmtk: { address: `ANY@${LOOPBACK}:${dcmtk.port}`, attributeChanges: true },
      other: { address: `VIEWBOX@${LOOPBACK}:${other.port}`, attributeChanges: true },
      orthanc: `ORTHANC@${LOOPBACK}:${orthanc.port}`,
    });
    await orthanc.know('VIEWBOX', station.port);
    const objects = [ctSlice(1), ctSlice(1, { study: 2 })];
    const [here, there] = await Promise.all([station.serve(), other.serve()]);
    await Promise.all([fill(station, objects), fill(other, objects)]);
    await here.request('settings.set', {
      values: { 'network.callers': 'everyone', 'reader.name': 'Test, User' },
    });
    await station.json('send', 'orthanc', '2.25.1', '--commit');
    expect((await here.study('2.25.1')).commitment).toMatchObject({ committed: 1 });

    const bad = await station.run('edit', '2.25.1', '-s', 'PatientBirthDate=19700230');
    expect([bad.status, bad.stderr]).toEqual([2, expect.stringContaining('not a day of the calendar')]);
    const { notes } = await station.json('edit', '2.25.2', '-s', 'PatientName=Right^Name', '--plan');
    expect(notes).toEqual([expect.stringContaining('The old values are also on orthanc.')]);
    const result = await station.json('edit', '2.25.1', '-s', 'PatientName=Right^Name', '--why', 'Misspelt');
    expect([result.objects, result.jobs.length]).toEqual([2, 4]);
    expect((await here.study('2.25.1')).commitment).toMatchObject({ committed: 0, failed: 1 });
    expect(await station.json('edit', 'history', '2.25.2')).toMatchObject([
      { who: 'Test^User', why: 'Misspelt', changes: [{ before: 'Test^Alpha', now: 'Right^Name' }] },
    ]);
    const keys = ['-k', 'QueryRetrieveLevel=STUDY', '-k', 'PatientName=Right*', '-k', 'StudyInstanceUID'];
    const found = await runTool('findscu', '-S', '-aec', 'VIEWBOX', ...keys, LOOPBACK, here.port);
    expect(found.output.match(/Right\^Name/g)).toHaveLength(2);
    const disc = join(temporaryFolder(), 'disc');
    await station.json('export', '2.25.1', '--to', disc, '--extras', 'none');
    expect((await runTool('dcmdump', '+P', 'PatientName', join(disc, 'DICOMDIR'))).output).toContain(
      'Right^Name',
    );

    const change = filesOf(dcmtk)[0];
    expect((await runTool('dcmdump', '+p', '+P', 'PatientName', '+P', 'Modality', change)).output).toMatch(
      /\[Right\^Name\][^]*\(0400,0550\).*\[Test\^Alpha\][^]*\(0400,0550\).*\[Right\^Name\][^]*\[CC\]/,
    );
    // The other station waits for a person, until it is told not to.
    expect((await there.study('2.25.1')).patientName).toBe('Test^Alpha');
    const [first, second] = await other.json('edit', 'incoming');
    expect(await other.json('edit', 'accept', first.id)).toMatchObject({ objects: 2, jobs: [] });
    await other.json('edit', 'decline', second.id);
    await there.request('settings.set', { values: { 'intake.attributeChanges': 'automatic' } });
    await station.json('edit', '2.25.1', '-s', 'AccessionNumber=NEW', '-s', 'PatientName=Right^Name');
    expect((await station.json('users', 'audit', 'Edited'))[0].detail).toBe('Edited AccessionNumber');
    await expect
      .poll(async () => (await there.study('2.25.1')).accessionNumber, { timeout: 20_000 })
      .toBe('NEW');
    expect(await there.request('studies.history', { source: 'library', uid: '2.25.1' })).toContainEqual(
      expect.objectContaining({ reason: 'COERCE', who: 'first' }),
    );
    const stranger = filesOf(dcmtk).find((path) => read(path).string('AccessionNumber') === 'NEW');
    const sides = ['NEW', 'OTHER'].flatMap((value, i) => ['-m', `(0400,0550)[${i}].(0008,0050)=${value}`]);
    await runTool('dcmodify', '-nb', '-gin', ...sides, stranger);
    await runTool('dcmsend', '--no-uid-checks', '-aec', 'VIEWBOX', LOOPBACK, there.port, stranger);
    expect(await there.request('corrections.proposals', {})).toMatchObject([
      { sender: 'DCMSEND', warnings: [] },
    ]);
    expect(await there.study('2.25.1')).toMatchObject({ accessionNumber: 'NEW', instanceCount: 1 });
  },
);

test(
  'rejection notes are valid, and one that arrives deletes nothing until it is accepted',
  slow,
  async () => {
    await using dcmtk = await startStorescp();
    const [station, other] = [
      await newStation({ pacs: `ANY@${LOOPBACK}:${dcmtk.port}` }),
      await newStation(),
    ];
    const moves = ctSlice(1, { series: 2 });
    const objects = [ctSlice(1), moves, keyImages(8, moves), ctSlice(1, { study: 2, PatientID: 'B-2' })];
    const [there] = await Promise.all([other.serve(), fill(station, objects)]);
    await fill(other, objects);

    const move = [
      'edit',
      'move',
      '2.25.1.2',
      '2.25.2',
      '--reject',
      '113038',
      '--notify',
      'pacs',
      '--why',
      'Wrong entry',
    ];
    expect(await station.run(...move)).toMatchObject({ status: 1, stderr: expect.stringContaining('--yes') });
    expect(await station.json(...move, '--yes')).toMatchObject({ objects: 2, studyUids: ['2.25.2'] });
    const audited = await station.json('users', 'audit', 'Moved a series');
    expect(audited.map(({ studyUid }) => studyUid).sort()).toEqual(['2.25.1', '2.25.2']);
    const [note] = filesOf(dcmtk);
    expect(readRejectionNote(read(note))).toEqual({
      code: '113038',
      description: 'Wrong entry',
      uids: ['2.25.1.2.1', objects[2].SOPInstanceUID],
    });
    expect((await runTool('dsrdump', note)).output).toMatch(
      /Incorrect Modality Worklist Entry[^]*IMAGE[^]*COMPOSITE/,
    );
    const moved = (await station.json('list', '--level', 'instance', '-k', 'Modality=KO'))[0];
    expect(await errorsIn(moved.path)).toEqual([]);

    await station.json('edit', 'delete', '2.25.1', '--reject', '113039', '--notify', 'pacs');
    expect(await Promise.all(filesOf(dcmtk).map(errorsIn))).toEqual([[], []]);
    expect(await station.json('users', 'audit', '113039')).toMatchObject([
      { action: 'deleted', studyUid: '2.25.1' },
    ]);

    await storescu(there.port, [note]);
    expect((await there.study('2.25.1')).instanceCount).toBe(4);
    const [{ id }] = await there.request('corrections.proposals', {});
    await there.request('studies.mark', { uids: ['2.25.1'], protected: true });
    await expect(there.request('corrections.settle', { id, accept: true })).rejects.toThrow('protected');
    await there.request('studies.mark', { uids: ['2.25.1'], protected: false });
    expect(await there.request('corrections.settle', { id, accept: true })).toMatchObject({ objects: 2 });
    expect((await there.study('2.25.1')).instanceCount).toBe(2);
  },
);

test('a correction of many studies that is killed is made whole, or not at all', slow, async () => {
  const station = await newStation();
  await fill(
    station,
    range(10).flatMap((study) => range(10).map((n) => ctSlice(n, { study }))),
  );
  const list = (folder) => readdirSync(join(station.library, folder));
  const moments = {
    Staging: () => list('incoming').length > 20,
    Journalled: () =>
      list('bin').some((name) => existsSync(join(station.library, 'bin', name, 'pending.json'))),
  };
  for (const [name, hasCome] of Object.entries(moments)) {
    const { child, done } = start([
      '--library',
      station.library,
      'edit',
      '2.25.1',
      '-s',
      `PatientName=${name}`,
    ]);
    while (child.exitCode === null && !hasCome()) await sleep(1);
    child.kill('SIGKILL');
    await done;
    const rows = await station.json('list', '--level', 'instance');
    const names = new Set(rows.flatMap((row) => [row.PatientName, read(row.path).string('PatientName')]));
    expect([rows.length, names.size]).toEqual([100, 1]);
    if (name === 'Journalled') expect([...names]).toEqual([name]);
  }
  expect((await station.json('check')).problems).toEqual([]);
});
