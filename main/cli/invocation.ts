import type { Transport } from '#app/contract/transport';

export const DONE = 0;
export const FAILED = 1;
export const BAD_USAGE = 2;
export type ExitStatus = typeof DONE | typeof FAILED | typeof BAD_USAGE;

/** What every command is given. */
export interface Invocation {
  json: boolean;
  /** The library's folder, which need not exist yet. */
  libraryPath: string;
  /** Opens the library or attaches to its owner. It is closed after the command. */
  library(): Promise<Transport>;
  /** Resolves when the user or the system asks the command to stop. Until it is called, such a request kills it. */
  stopRequested(): Promise<void>;
}

export type Run = (command: (invocation: Invocation) => Promise<ExitStatus>) => Promise<void>;
