import { needing } from '../commands/command';
import { setCommandStores } from '../commands/state';
import { setCommands } from '../commands/table';
import type { Feature, ShellExtensions } from '../features/feature';
import { may } from '../platform/access';
import { at, fillLists } from '../platform/ordered';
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

/** Its commands stay in the table, since others name them. */
const withheld = ({ needs, commands = [] }: Feature): Feature => ({
  commands: commands.map(({ order, item }) => at(order, needing(needs!, item))),
});

/** Hands each list to the tier that reads it, once it is known who the user is. */
export function assemble(all: readonly Feature[]): void {
  const features = all.map((feature) => (!feature.needs || may(feature.needs) ? feature : withheld(feature)));
  fillLists(shellExtensions, features, may);
  fillLists(
    viewerExtensions,
    features.map(({ viewer }) => viewer),
    may,
  );
  fillLists(
    worklistExtensions,
    features.map(({ worklist }) => worklist),
    may,
  );
  setCommands(shellExtensions.commands);
  setCommandStores(shellExtensions.commandStores);
}
