import { parentPort, workerData } from 'node:worker_threads';
import { connect, type Call } from './calls';
import { DarkroomWork } from './darkroom-work';
import type { Shelf } from './shelf';
import { Supplies } from './supplies';

const work = new DarkroomWork(new Supplies((name, ...input) => ask(name, ...input), workerData as number));
const ask: Call<Shelf> = connect<Shelf>(parentPort!, work).call;
