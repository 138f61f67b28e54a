/** `1 image`, `3,000 images`. */
export function count(n: number, singular: string, plural: string = `${singular}s`): string {
  return `${n.toLocaleString()} ${n === 1 ? singular : plural}`;
}
