import { parentPort, workerData } from 'node:worker_threads';
import { connect, type Call } from './calls';
import { CellSources } from './cell-sources';
import { DarkroomWork } from './darkroom-work';
import type { SourceCalls } from './source-calls';

const work = new DarkroomWork(new CellSources((name, ...input) => ask(name, ...input), workerData as number));
const ask: Call<SourceCalls> = connect<SourceCalls>(parentPort!, work).call;
