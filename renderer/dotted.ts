import { isolated } from '#app/bidi';

export { isolated };

/** The parts that are not empty, with dots between, and always from left to right. */
export const dotted = (parts: readonly (string | false | null | undefined)[]): string =>
  parts.flatMap((part) => (part ? [isolated(part)] : [])).join(' · ');
