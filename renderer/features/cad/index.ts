import { at } from '../../platform/ordered';
import type { Feature } from '../feature';
import { CadCaption, CadLayer, CadToolbar } from './CadLayer';
import { cadCommands } from './commands';
import { useCad } from './store';

export { cadReports, useCad } from './store';

/** The marks of CAD reports. */
export const cad: Feature = {
  commands: [at(230, cadCommands)],
  commandStores: [at(40, useCad)],
  viewer: { layers: [at(40, CadLayer)], captions: [at(20, CadCaption)], toolbarGroups: [at(40, CadToolbar)] },
};
