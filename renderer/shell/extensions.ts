import { setCommandStores } from '../commands/state';
import { setCommands } from '../commands/table';
import type { Feature, ShellExtensions } from '../features/feature';
import { fillLists } from '../platform/ordered';
import { viewerExtensions } from '../viewer/extensions';
import { worklistExtensions } from '../worklist/extensions';

/** Filled by `assemble` before the first render. */
export const shellExtensions: ShellExtensions = {
  commands: [],
  commandStores: [],
  screens: [],
  settingsPages: [],
  topBarItems: [],
  statusItems: [],
  floating: [],
  onStart: [],
  onTabsRestored: [],
  linkHandlers: [],
};

/** Hands each list to the tier that reads it. */
export function assemble(features: readonly Feature[]): void {
  fillLists(shellExtensions, features);
  fillLists(
    viewerExtensions,
    features.map(({ viewer }) => viewer),
  );
  fillLists(
    worklistExtensions,
    features.map(({ worklist }) => worklist),
  );
  setCommands(shellExtensions.commands);
  setCommandStores(shellExtensions.commandStores);
}
