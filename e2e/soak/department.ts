import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { acknowledgedIn, dataSetOf } from '../support/acknowledged.ts';
import { ctSlice, range, writeObjects } from '../support/objects.ts';
import { LOOPBACK, runTool, storescu } from '../support/peers.ts';

export const SENDERS = 32;
/** The study that is read, moved and sent. */
export const READ = { study: 1, uid: '2.25.1', slices: 40 };

export const digestOf = (path) => createHash('sha1').update(dataSetOf(path).bytes).digest('hex');

/** Senders, a caller that queries and one that moves, all against one port. */
export class Department {
  /** The digest of each data set that was acknowledged, by its instance UID. */
  acknowledged = new Map();
  counts = { queries: 0, moves: 0, refusedForSpace: 0 };
  nextStudy = 100;

  constructor(folder, port) {
    Object.assign(this, { folder, port });
  }

  async send(slices) {
    const folder = join(this.folder, slices[0].StudyInstanceUID);
    const { output } = await storescu(this.port, writeObjects(folder, slices), '-v', '--no-halt');
    for (const path of acknowledgedIn(output)) this.acknowledged.set(dataSetOf(path).uid, digestOf(path));
    this.counts.refusedForSpace += output.match(/Refused: OutOfResources/g)?.length ?? 0;
    rmSync(folder, { recursive: true });
  }

  async ask(count, tool, ...options) {
    const titles = ['-aet', 'PEER', '-aec', 'VIEWBOX', '-S', '-k', 'QueryRetrieveLevel=STUDY'];
    const { output } = await runTool(tool, '-v', ...titles, ...options, LOOPBACK, this.port);
    if (/Final \w+ Response \(Success\)/.test(output)) this.counts[count]++;
  }

  /** Works until `signal`, and then lets what is under way end. */
  async work(signal) {
    const sender = () => {
      const study = this.nextStudy++;
      return this.send(
        range(10).map((n) =>
          ctSlice(n, { study, size: 64, PatientName: `Soak^N${study}`, PatientID: `S${study}` }),
        ),
      );
    };
    const chores = [
      ...range(SENDERS).map(() => sender),
      () =>
        this.ask('queries', 'findscu', '-k', `PatientID=S${this.nextStudy >> 4}*`, '-k', 'StudyInstanceUID'),
      () => this.ask('moves', 'movescu', '-aem', 'PEER', '-k', `StudyInstanceUID=${READ.uid}`),
    ];
    await Promise.all(
      chores.map(async (chore) => {
        while (!signal.aborted) await Promise.all([chore(), sleep(200)]);
      }),
    );
  }
}
