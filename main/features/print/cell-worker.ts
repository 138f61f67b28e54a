import { parentPort, workerData } from 'node:worker_threads';
import { connect, type Call } from './calls';
import { CellSources } from './cell-sources';
import { CellRendering } from './cell-rendering';
import type { SourceCalls } from './source-calls';

const work = new CellRendering(
  new CellSources((name, ...input) => ask(name, ...input), workerData as number),
);
const ask: Call<SourceCalls> = connect<SourceCalls>(parentPort!, work).call;
