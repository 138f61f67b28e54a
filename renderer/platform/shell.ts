import type { ShellEvents, ShellInput, ShellOutputs, ShellRequestName } from '#app/contract/shell';
import { call, listen } from './port';

/** Requests to Electron's main process, such as for file dialogs. */
export const shell = {
  request: <N extends ShellRequestName>(name: N, input: ShellInput<N>): Promise<ShellOutputs[N]> =>
    call(name, input),
  on: <N extends keyof ShellEvents>(name: N, listener: (payload: ShellEvents[N]) => void): (() => void) =>
    listen(name, listener),
  pathOf: (file: File): string => window.viewbox.pathOf(file),
};
