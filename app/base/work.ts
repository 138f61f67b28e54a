/** A picture or table that is made in lines, which any thread may draw in any order. */
export interface Work<Result> {
  lines: number;
  /** Of `out`. */
  size: number;
  /** Writes all of that line's part of `out`, which may hold anything before, and no other part. */
  drawLine(line: number, out: Float32Array): void;
  /** Once every line is drawn. */
  result(out: Float32Array): Result;
}

/** Does all of it on this thread. */
export function finish<Result>(work: Work<Result>): Result {
  const out = new Float32Array(work.size);
  for (let line = 0; line < work.lines; line++) work.drawLine(line, out);
  return work.result(out);
}

export const mapped = <From, To>(work: Work<From>, change: (result: From) => To): Work<To> => ({
  ...work,
  result: (out) => change(work.result(out)),
});
