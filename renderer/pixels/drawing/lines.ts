import type { Work } from '#app/base/work';

/** The places in a job's counters, which all its threads share. */
const [NEXT, DRAWN, CANCELLED] = [0, 1, 2];

export interface Share {
  /** At least as long as the work needs. */
  out: Float32Array;
  counters: Int32Array;
  /** A job that can wait stops for as long as this holds anything but 0. */
  urgentJobs?: Int32Array | undefined;
}

export const newCounters = (): Int32Array => new Int32Array(new SharedArrayBuffer(12));
export const cancel = (counters: Int32Array): void => void Atomics.store(counters, CANCELLED, 1);

/** Draws lines that no other thread has taken. The thread that draws the last gets the result. */
export function drawShare<Result>(
  work: Work<Result>,
  { out, counters, urgentJobs }: Share,
): Result | undefined {
  if (out.length < work.size) throw new RangeError('The picture is larger than the room made for it.');
  const values = out.subarray(0, work.size);
  while (!Atomics.load(counters, CANCELLED) && !(urgentJobs && Atomics.load(urgentJobs, 0))) {
    const line = Atomics.add(counters, NEXT, 1);
    if (line >= work.lines) break;
    work.drawLine(line, values);
    if (Atomics.add(counters, DRAWN, 1) === work.lines - 1) return work.result(values);
  }
  return undefined;
}
