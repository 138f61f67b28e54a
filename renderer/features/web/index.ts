import { at } from '../../platform/ordered';
import type { Feature } from '../feature';
import { settingsPage } from './settings-page';

export { Moved } from './Moved';
export { installBridge } from './bridge';
export { useMovedTo } from './engine-socket';

/** Administration from a browser. */
export const web: Feature = {
  settingsPages: [at(120, settingsPage)],
};
