#!/usr/bin/env node
// The viewbox command. It runs under plain Node, sets the program up when it must, and starts it in Electron.
import { isForWindow } from './commands.js';
import { needDisplay } from './display.js';
import { runCommand, runWindow } from './launch.js';
import { exitAfter } from './messages.js';
import { prepare } from './workspace.js';

await exitAfter(async () => {
  const args = process.argv.slice(2);
  if (!isForWindow(args)) return runCommand(await prepare(), args);
  needDisplay();
  return runWindow(await prepare(), args);
});
