import { expect, test, vi } from 'vitest';
import { ctSlice } from '../support/objects';
import { LOOPBACK, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { files, serveWith, slices, until } from './station';

vi.setConfig({ testTimeout: 120_000 });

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
