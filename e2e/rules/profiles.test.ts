import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { CT_IMAGE } from '../support/objects';
import { echoscu, LOOPBACK, runTool } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { files, MR, report, serveWith, slices, SR, until } from './station';

vi.setConfig({ testTimeout: 120_000 });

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
  expect(stored.filter(({ PatientID, SOPClassUID }) => PatientID === 'SECRET' || SOPClassUID === SR)).toEqual(
    [],
  );
  expect(stored.filter(({ TransferSyntaxUID }) => TransferSyntaxUID === '1.2.840.10008.1.2')).toHaveLength(1);

  await until(async () => (await server.jobs('export')).map(({ state }) => state)).toEqual(['done', 'done']);
  const dumps = await Promise.all(
    readdirSync(discs).map((name) =>
      runTool('dcmdump', '+P', 'PatientID', '+P', '0002,0016', join(discs, name, 'DICOMDIR')),
    ),
  );
  expect(dumps.map(({ output }) => output.match(/(?<=\[).*(?=\])/g)).sort()).toEqual([
    ['A-1', 'BURNER'],
    ['B-2', 'BURNER'],
  ]);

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
