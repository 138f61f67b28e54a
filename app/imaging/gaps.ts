export interface Gap {
  /** The index, in its stack, of the image before the gap. */
  after: number;
  /** Millimetres between the slices on either side. */
  distance: number;
  /** How many slices would fill it. */
  missing: number;
}

export interface Slice {
  /** Along the normal. */
  distance: number;
  thickness: number | undefined;
  instanceNumber: number | null;
}

interface Step {
  after: number;
  size: number;
  /** The thicker of its two slices. */
  thickness: number;
  /** How far the instance numbers move. */
  numbers: number;
}

/** This many equal steps in a row count as an intended spacing, and not as gaps. */
const SETTLED_RUN = 3;
const GAP_FACTOR = 1.5;

const alike = (a: number, b: number): boolean => Math.abs(a - b) <= 0.1 * Math.max(a, b);

function markSettled(steps: readonly Step[]): boolean[] {
  const settled = steps.map(() => false);
  for (let start = 0, end = 0; start < steps.length; start = end) {
    do end++;
    while (end < steps.length && alike(steps[end]!.size, steps[start]!.size));
    if (end - start >= SETTLED_RUN) settled.fill(true, start, end);
  }
  return settled;
}

/** Steps that are much wider than the spacing on both sides of them. The slices are in order. */
export function findGaps(slices: readonly Slice[], tolerance: number): Gap[] {
  const steps = slices
    .slice(1)
    .map((next, after): Step => {
      const slice = slices[after]!;
      return {
        after,
        size: Math.abs(next.distance - slice.distance),
        thickness: Math.max(slice.thickness ?? 0, next.thickness ?? 0),
        numbers: Math.abs((next.instanceNumber ?? NaN) - (slice.instanceNumber ?? NaN)),
      };
    })
    .filter(({ size }) => size > tolerance);
  if (steps.length < 2) return [];

  const settled = markSettled(steps);
  const nearestSettled = (order: number[]): (Step | undefined)[] => {
    let last: Step | undefined;
    return order.map((i) => (last = settled[i] ? steps[i] : last));
  };
  const before = nearestSettled([...steps.keys()]);
  const behind = nearestSettled([...steps.keys()].reverse()).reverse();
  const finest = (settled.includes(true) ? steps.filter((_, i) => settled[i]) : steps).reduce((a, b) =>
    b.size < a.size ? b : a,
  );

  return steps.flatMap((step, i) => {
    // Where instance numbers skip in step with the distance, slices are missing however even the rest look.
    const skips =
      step.numbers > finest.numbers && alike(step.size / step.numbers, finest.size / finest.numbers);
    const sides = skips ? [] : [before[i], behind[i]].filter((side) => side !== undefined);
    const usual = sides.reduce((a, b) => (b.size > a.size ? b : a), finest);
    const thickened = step.thickness > usual.thickness && usual.thickness > 0;
    const spacing = usual.size * (thickened ? step.thickness / usual.thickness : 1);
    if (step.size < spacing * GAP_FACTOR) return [];
    return [{ after: step.after, distance: step.size, missing: Math.round(step.size / spacing) - 1 }];
  });
}
