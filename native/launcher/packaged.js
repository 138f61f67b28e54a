// The viewbox command of a package. It runs in Electron as Node, and has nothing to set up.
import { isForWindow } from './commands.js';
import { needDisplay } from './display.js';
import { openWindow } from './launch.js';
import { exitAfter } from './messages.js';

const args = process.argv.slice(2);
if (isForWindow(args))
  await exitAfter(async () => {
    needDisplay();
    return openWindow([process.execPath], args);
  });
else await import(new URL('../../out/main/cli.js', import.meta.url).href);
