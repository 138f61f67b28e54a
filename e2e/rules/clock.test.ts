import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { test, vi } from 'vitest';
import { LOOPBACK, startStorescp, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { files, serveWith, slices, until } from './station';

vi.setConfig({ testTimeout: 120_000 });
const YEAR = 365 * 86_400_000;

test('routing and archiving go on after the clock has been set back a year', async () => {
  await using scp = await startStorescp();
  await using archive = await startStorescp();
  const station = await newStation({
    SCP: `SCP@${LOOPBACK}:${scp.port}`,
    PACS: `PACS@${LOOPBACK}:${archive.port}`,
  });
  const routes = [{ name: 'All', nodes: ['SCP'] }];
  const server = await serveWith(station, {
    quietSeconds: 600,
    routes,
    archiveNode: 'PACS',
    archiveProof: 'delivery',
  });
  await storescu(station.port, files(slices(1, 2)));
  await server.stop();
  {
    // As if all this had happened under a clock that was a year ahead.
    using state = new DatabaseSync(join(station.library, 'state.db'));
    state.exec(`UPDATE arrivals SET at = at + ${YEAR}; UPDATE watermark SET at = at + ${YEAR};
      INSERT INTO pending_actions SELECT 'archive', '2.25.1', '2.25.1', '{}', 0, at FROM watermark`);
  }
  await serveWith(station, {});
  await until(() => [scp, archive].map(({ folder }) => readdirSync(folder).length)).toEqual([2, 2]);
});
