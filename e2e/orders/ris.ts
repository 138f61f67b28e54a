import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

/** Starts ris.py. `next` resolves with each message in turn. */
export async function startRis(...answers: string[]) {
  const child = spawn('/usr/bin/python3', [join(import.meta.dirname, 'ris.py'), ...answers], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const next = async () => JSON.parse((await lines.next()).value);
  return { port: await next(), next, stop: () => void child.kill() };
}
