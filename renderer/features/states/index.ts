import { isShowableState } from '#app/objects/presentation/read-state';
import { needing } from '../../commands/command';
import { at } from '../../platform/ordered';
import type { SeriesClick } from '../../viewer/extensions';
import type { Feature } from '../feature';
import { StateCaption, StateLayer, useStateOptions, useStateView } from './applied';
import { STATES_PANEL, showStates } from './choose';
import { stateCommands } from './commands';
import { StatesPanel } from './StatesPanel';

export { chooseState } from './choose';

function openStates({ tabId, study, series, instance }: SeriesClick): boolean {
  if (!instance || !isShowableState(instance.sopClassUid)) return false;
  showStates(tabId, study.row.uid, series);
  return true;
}

/** Presentation states. */
export const states: Feature = {
  commands: [at(20, needing('objects.store', stateCommands))],
  viewer: {
    layers: [at(30, StateLayer)],
    captions: [at(10, StateCaption)],
    panels: [at(60, { id: STATES_PANEL, title: 'Presentation states', Component: StatesPanel })],
    seriesOpeners: [at(10, openStates)],
    viewHooks: [at(10, useStateView)],
    renderOptionHooks: [at(10, useStateOptions)],
  },
};
