import { expect, test } from 'vitest';
import { ctSlice, writeObjects } from '../support/objects';
import { startOrthanc } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';

const uid = '2.25.1';

test('the history of a study that was someone else’s outlasts its purge and recall', async () => {
  await using orthanc = await startOrthanc();
  const station = await newStation({ PACS: `ORTHANC@127.0.0.1:${orthanc.port}` });
  await orthanc.know('VIEWBOX', station.port);
  const { request, study, ended } = await station.serve();
  await request('library.import', { paths: writeObjects(temporaryFolder(), [ctSlice(1)]) });
  await station.json('edit', uid, '-s', 'PatientName=Best^Bob', '--this-study-only', '--yes');
  const history = () => request('studies.history', { source: 'library', uid });
  const before = await history();
  expect(before[0].changes).toContainEqual({ keyword: 'PatientName', before: 'Test^Alpha', now: 'Best^Bob' });

  const values = {
    'rules.archiveNode': 'PACS',
    'rules.quietSeconds': 0.2,
    'rules.autopilot': true,
    'rules.purgeUnread': true,
    'rules.highPercent': 0,
    'rules.lowPercent': 0,
  };
  await request('settings.set', { values });
  await station.json('send', 'PACS', uid, '--commit');
  const purged = async () => (await request('rules.purge'), (await study(uid)).purged);
  await expect.poll(purged, { timeout: 30_000 }).toBe(1);
  expect(await history()).toEqual(before);

  expect(await ended(request('rules.recall', { uids: [uid] }))).toMatchObject({ state: 'done' });
  expect(await history()).toEqual(before);
});
