/** What a cell starts as if it is not one that distances are measured from, which start as 0. */
export const FAR = 1e12;

/** Squared distances along one line of a picture, by the lower envelope of parabolas (Felzenszwalb and Huttenlocher). */
export function spread(
  values: Float64Array,
  start: number,
  step: number,
  count: number,
  pitch: number,
): void {
  const own = Float64Array.from({ length: count }, (_, i) => values[start + i * step]! / pitch ** 2);
  const [tips, from] = [[0], [-Infinity]];
  for (let q = 1; q < count; q++) {
    const meets = (p: number): number => (own[q]! + q * q - own[p]! - p * p) / (2 * (q - p));
    while (meets(tips.at(-1)!) <= from.at(-1)!) tips.length = --from.length;
    from.push(meets(tips.at(-1)!));
    tips.push(q);
  }
  for (let i = 0, k = 0; i < count; i++) {
    while (k + 1 < tips.length && from[k + 1]! < i) k++;
    values[start + i * step] = ((i - tips[k]!) ** 2 + own[tips[k]!]!) * pitch ** 2;
  }
}
