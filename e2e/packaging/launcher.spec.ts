import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/data.ts';
import { echoscu, freePort } from '../support/peers.ts';
import { expect, test, windowEnvironment } from '../support/window.ts';

for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
  test(`the window that the launcher opens ends when the launcher gets ${signal}`, async ({ folder }) => {
    const port = await freePort();
    writeFileSync(join(folder, 'settings.json'), JSON.stringify({ station: { port, accessOffered: true } }));
    const launcher = spawn('node', [join(root, 'native/launcher/viewbox.js'), '--library', folder], {
      // Editors built on Electron leave this set in their terminals.
      env: { ...windowEnvironment(), ELECTRON_RUN_AS_NODE: '1' },
    });
    // Its streams close only when the last process that inherited them has gone.
    let allGone = false;
    launcher.on('close', () => (allGone = true));
    launcher.stdout.resume();
    launcher.stderr.resume();
    try {
      await expect.poll(async () => (await echoscu(port)).status, { timeout: 90_000 }).toBe(0);
    } finally {
      launcher.kill(signal);
    }
    await expect.poll(() => allGone).toBe(true);
  });
}
