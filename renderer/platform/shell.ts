import type { ShellEvents, ShellInput, ShellOutputs, ShellRequestName } from '#app/contract/shell';
import { call, listen } from './port';

/** The abilities that only a window has. */
export const shell = {
  request: <N extends ShellRequestName>(name: N, input: ShellInput<N>): Promise<ShellOutputs[N]> =>
    call(name, input),
  on: <N extends keyof ShellEvents>(name: N, listener: (payload: ShellEvents[N]) => void): (() => void) =>
    listen(name, listener),
  pathOf: (file: File): string => window.viewbox.pathOf(file),
};
