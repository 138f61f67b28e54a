import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, test, vi } from 'vitest';
import { freePort, LOOPBACK, startStorescp, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { addUsers, runAs } from '../users/support';
import { files, serveWith, slices, until } from './station';

vi.setConfig({ testTimeout: 120_000 });

/** A station whose route has used up its attempts on a node that is down. */
async function stranded() {
  const station = await newStation({ SCP: `SCP@${LOOPBACK}:${await freePort()}` });
  const server = await serveWith(station, { routes: [{ name: 'All', nodes: ['SCP'] }] });
  await storescu(station.port, files(slices(1, 3)));
  await until(async () => (await server.jobs('send'))[0]?.attempt).toBeGreaterThan(5);
  return { station, server };
}

test('a routed study is delivered after an outage that outlasts its attempts and a crash', async () => {
  const { station, server } = await stranded();
  await server.stop('SIGKILL');
  await using scp = await startStorescp();
  expect((await station.run('nodes', 'edit', 'SCP', '--set', `port=${scp.port}`)).status).toBe(0);
  const again = await serveWith(station);
  await until(() => again.jobs('send')).toMatchObject([{ state: 'done', done: 3 }]);
  expect(readdirSync(scp.folder)).toHaveLength(3);
});

test('a routed study whose job is lost with its database is delivered, and one that was waived is not', async () => {
  const { station, server } = await stranded();
  await server.stop();
  expect((await station.run('jobs', 'remove', '1')).status).toBe(0);
  const second = await serveWith(station);
  await storescu(station.port, files(slices(2, 2)));
  await until(() => second.jobs('send')).toMatchObject([{ total: 2, owed: true }]);
  await second.stop();
  for (const end of ['', '-wal', '-shm']) rmSync(join(station.library, `jobs.db${end}`), { force: true });
  await using scp = await startStorescp();
  expect((await station.run('nodes', 'edit', 'SCP', '--set', `port=${scp.port}`)).status).toBe(0);
  const third = await serveWith(station);
  await until(() => third.jobs('send')).toMatchObject([{ state: 'done', done: 2, studyUids: ['2.25.2'] }]);
  expect(readdirSync(scp.folder)).toHaveLength(2);
});

test('a reader cannot give up a routed study, and a technologist does so on the record', async () => {
  const { station, server } = await stranded();
  await server.stop();
  await addUsers(station.library, { rita: 'reader', tom: 'technologist' });
  const as = (name, ...args) => runAs(station.library, name, args);
  const jobs = async () => JSON.parse((await as('rita', 'jobs', '--json')).stdout);
  await as('rita', 'jobs', 'retry', '1');
  for (const action of ['cancel', 'remove'])
    expect((await as('rita', 'jobs', action, '1')).stderr).toMatch(/owed to SCP\. Only a technologist/);
  expect(await jobs()).toMatchObject([{ state: 'failed', owed: true }]);

  expect((await as('tom', 'jobs', 'cancel', '1', '--reason', 'Sent on a disc')).status).toBe(0);
  expect(await jobs()).toMatchObject([{ state: 'cancelled', message: 'Waived by tom: Sent on a disc' }]);
  using audit = new DatabaseSync(join(station.library, 'audit.db'));
  expect(audit.prepare('SELECT * FROM entries').all()).toContainEqual(
    expect.objectContaining({
      user: 'tom',
      studyUid: '2.25.1',
      detail: 'Waived job 1, which owed SCP 3 of 3 objects: Sent on a disc',
    }),
  );
});
