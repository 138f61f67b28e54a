import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeAt, ROE, rowOf, writeStudy } from '../pacs/support.ts';
import { freePort } from '../support/peers.ts';
import { serve, viewboxJson } from '../support/viewbox.ts';
import { expect, test as base } from '../support/window.ts';
import { signIn } from './screen.ts';
import { addUsers, runAs } from './support.ts';

/** `station` has no screen, and holds the studies of Roe and Poe. `page` is signed in to it as `admin`. */
export const test = base.extend({
  station: async ({ page, folder }, use) => {
    const [library, exportFolder] = [join(folder, 'library'), join(folder, 'out')];
    for (const path of [library, exportFolder]) mkdirSync(path, { mode: 0o700 });
    const port = await freePort();
    const settings = {
      station: { accessOffered: true },
      browser: { enabled: true, port, exportFolder },
      media: { extras: [] },
      nodes: { known: [nodeAt('PACS', await freePort())] },
    };
    writeFileSync(join(library, 'settings.json'), JSON.stringify(settings));
    const POE = { PatientName: 'Poe^Edgar', PatientID: 'P3' };
    await viewboxJson(
      library,
      'import',
      ...writeStudy(folder, 1, [1], ROE),
      ...writeStudy(folder, 2, [1], POE),
    );
    await addUsers(library);
    const station = {
      exportFolder,
      server: await serve(library),
      restart: async () => void (station.server = await serve(library)),
      /** A command of another session. */
      async run(args, input = '') {
        const { status, stdout, stderr } = await runAs(library, 'admin', [...args, '--json'], input);
        expect(status, stderr).toBe(0);
        return stdout && JSON.parse(stdout);
      },
    };
    try {
      await page.goto(`http://127.0.0.1:${port}/`);
      await signIn(page, 'admin');
      await expect(rowOf(page, 'Roe')).toBeVisible();
      await use(station);
    } finally {
      await station.server.stop('SIGKILL');
    }
  },
});
