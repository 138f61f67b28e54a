import { expect, test, vi } from 'vitest';
import { freePort, LOOPBACK, runTool, startOrthanc } from '../support/peers';
import { newStation } from '../support/station';
import { files, serveWith, slices, until } from './station';

vi.setConfig({ testTimeout: 120_000 });

const NORTH = {
  name: 'NORTH',
  IssuerOfPatientID: 'N',
  InstitutionName: 'Łódź',
  ReferringPhysicianName: 'Doe, Jane',
};
const COERCED = 'Warning: CoercionOfDataElements';

async function answers({ port }, title, paths) {
  const { output } = await runTool('storescu', '-v', '-R', '-aec', title, LOOPBACK, port, ...paths);
  return output.match(/(?<=Store Response \().*(?=\))/g);
}

/** By study, what DCMTK finds of these attributes: each value, and then the one that it replaced. */
async function stored(station) {
  const keywords = [
    'InstitutionName',
    'ReferringPhysicianName',
    'IssuerOfPatientID',
    'ReasonForTheAttributeModification',
  ];
  const dump = async ({ StudyInstanceUID, path }) => {
    const { output } = await runTool(
      'dcmdump',
      '+U8',
      ...keywords.flatMap((keyword) => ['+P', keyword]),
      path,
    );
    return [StudyInstanceUID, output.match(/(?<=\[).*(?=\])/g) ?? []];
  };
  return Object.fromEntries(await Promise.all((await station.json('list', '--level', 'instance')).map(dump)));
}

test('a profile fills what the sender left empty, and objects that are sent again stay duplicates', async () => {
  const station = await newStation();
  const server = await serveWith(station, { profiles: [NORTH] });
  const earlier = files(slices(1, 1));
  expect(await answers(station, 'VIEWBOX', earlier)).toEqual(['Success']);
  const outside = files(
    slices(7, 1, { PatientID: 'C-3', IssuerOfPatientID: 'S', InstitutionName: 'Own' }),
    slices(8, 1, { PatientID: 'D-4' }),
  );
  expect(await answers(station, 'NORTH', outside)).toEqual([COERCED, COERCED]);
  const first = await stored(station);
  expect(first).toEqual({
    '2.25.1': [],
    '2.25.7': ['Own', 'Doe^Jane', 'S', 'COERCE'],
    '2.25.8': ['Łódź', 'Doe^Jane', 'N', 'COERCE'],
  });
  // A change record counts in seconds.
  await new Promise((resolve) => setTimeout(resolve, 1000));
  expect(await answers(station, 'NORTH', [...outside, ...earlier])).toEqual(Array(3).fill('Success'));
  expect(await stored(station)).toEqual(first);
  expect(await server.request('held.list')).toEqual([]);
});

test('a profile that replaces keeps the old values, and never replaces an issuer', async () => {
  const station = await newStation();
  const server = await serveWith(station, { profiles: [{ ...NORTH, replaceValues: true }] });
  const own = { IssuerOfPatientID: 'S', InstitutionName: 'Own', ReferringPhysicianName: 'Roe^Sam' };
  const objects = files(slices(7, 2, own));
  expect(await answers(station, 'NORTH', objects)).toEqual([COERCED, COERCED]);
  expect(await stored(station)).toEqual({ '2.25.7': ['Łódź', 'Own', 'Doe^Jane', 'Roe^Sam', 'S', 'COERCE'] });
  expect(await answers(station, 'NORTH', objects)).toEqual(['Success', 'Success']);
  expect(await server.request('held.list')).toEqual([]);
});

test('a recall comes back as it was, though the archive calls the profile', async () => {
  const port = await freePort();
  await using orthanc = await startOrthanc({}, { modalities: { VIEWBOX: port } });
  const station = await newStation({ PACS: `ORTHANC@${LOOPBACK}:${orthanc.port}` }, port);
  const server = await serveWith(station, {
    archiveNode: 'PACS',
    archiveSources: ['network'],
    autopilot: true,
    purgeUnread: true,
    highPercent: 0,
    lowPercent: 0,
  });
  await answers(station, 'VIEWBOX', files(slices(1, 1, { InstitutionName: 'Own' })));
  await until(async () => (await server.request('rules.purge'), (await server.study('2.25.1')).purged)).toBe(
    1,
  );
  await server.set({ autopilot: false, profiles: [{ ...NORTH, name: 'VIEWBOX', replaceValues: true }] });
  expect(await server.ended(server.request('rules.recall', { uids: ['2.25.1'] }))).toMatchObject({
    state: 'done',
    warned: 0,
  });
  expect(await stored(station)).toEqual({ '2.25.1': ['Own'] });
  expect(await answers(station, 'VIEWBOX', files(slices(2, 1)))).toEqual([COERCED]);
});
