import { totalmem } from 'node:os';

/** For the frames and volumes of all windows together. */
export const PIXEL_MEMORY = Math.min(4 * 2 ** 30, totalmem() / 4);

/** Shares change in steps, so that windows do not answer each other for ever. */
const STEP = 16 * 2 ** 20;

/**
 * What each window may hold, given what each holds now. All may have an equal part. What is not in use is offered
 * to all in equal parts too, so that one can grow into it, and several at once do not overrun it.
 */
export function shareMemory(held: readonly number[], total = PIXEL_MEMORY): number[] {
  const equal = total / held.length;
  const unused = total - held.reduce((sum, bytes) => sum + bytes, 0);
  const above = held.filter((bytes) => bytes > equal).length;
  // Only those above their part give memory back.
  const change = unused / (unused < 0 ? above : held.length);
  return held.map((bytes) => Math.floor(Math.max(equal, bytes + change) / STEP) * STEP);
}
