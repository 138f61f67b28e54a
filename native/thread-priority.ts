import { constants, getPriority, setPriority } from 'node:os';

/** Lets the process's other threads go first. Only on Linux is a priority one thread's, and not the whole process's. */
export function lowerThreadPriority(): void {
  if (process.platform === 'linux')
    setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
}
