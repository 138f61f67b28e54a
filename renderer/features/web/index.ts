import { at } from '../../platform/ordered';
import type { Feature } from '../feature';
import { linkAction, webCommands } from './commands';
import { followHistory } from './history';
import { settingsPage } from './settings-page';

export { Moved } from './Moved';
export { installBridge } from './bridge';
export { useMovedTo } from './engine-socket';

/** The page in a browser. */
export const web: Feature = {
  commands: [at(25, webCommands)],
  onTabsRestored: [at(5, followHistory)],
  worklist: { studyActions: [at(85, linkAction)] },
  settingsPages: [at(120, settingsPage)],
};
