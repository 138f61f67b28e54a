import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { encodeFile } from '#app/dicom/write-file';
import { loopbackOnly } from '../support/loopback.ts';
import { freePort, isListening, LOOPBACK } from '../support/peers.ts';

/** DCMTK's worklist, as RIS, with one step for each of `orders`. */
export async function startWorklist(folder, orders) {
  mkdirSync(join(folder, 'RIS'), { recursive: true });
  writeFileSync(join(folder, 'RIS/lockfile'), '');
  for (const [i, order] of orders.entries()) {
    const step = {
      Modality: 'CT',
      ScheduledStationAETitle: 'CT1',
      ScheduledProcedureStepStartDate: '20240131',
      ScheduledProcedureStepStartTime: '100000',
      ScheduledProcedureStepID: `S${i}`,
      ScheduledProcedureStepDescription: 'Step',
    };
    const item = {
      SOPClassUID: '1.2.276.0.7230010.3.1.0.1',
      SOPInstanceUID: `2.25.90${i}`,
      StudyInstanceUID: `2.25.91${i}`,
      RequestedProcedureID: `RP${i}`,
      RequestedProcedureDescription: 'Head with contrast',
      ScheduledProcedureStepSequence: [step],
      ...order,
    };
    writeFileSync(join(folder, `RIS/${i}.wl`), encodeFile(item));
  }
  const port = await freePort();
  const child = spawn('wlmscpfs', ['--single-process', '-dfp', folder, String(port)], {
    env: { ...process.env, TCP_NODELAY: '1', ...loopbackOnly() },
    stdio: 'ignore',
  });
  const ended = once(child, 'close');
  while (child.exitCode === null && !(await isListening(port))) await sleep(50);
  return {
    node: { id: 'RIS', alias: 'RIS', aeTitle: 'RIS', host: LOOPBACK, port, services: ['worklist'] },
    [Symbol.asyncDispose]: async () => void (child.kill('SIGKILL'), await ended),
  };
}
