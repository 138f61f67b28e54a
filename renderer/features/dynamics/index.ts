import { baseOf } from '../../pixels/stacks';
import { at } from '../../platform/ordered';
import { currentPlace, tabState } from '../../viewer/store';
import type { Feature } from '../feature';
import { DynamicsPanel } from './DynamicsPanel';
import { watchLaidMaps } from './laid-maps';
import { useMapAdditions } from './use-map-additions';

function hasPhases(tabId: string): boolean {
  const place = currentPlace(tabState(tabId));
  return place !== undefined && baseOf(place.stack).axis !== undefined;
}

/** Curves and maps from the phases or b-values of a series. */
export const dynamics: Feature = {
  onStart: [at(27, watchLaidMaps)],
  viewer: {
    additionHooks: [at(5, useMapAdditions)],
    panels: [
      at(33, { id: 'dynamics', title: 'Time and diffusion', Component: DynamicsPanel, applies: hasPhases }),
    ],
  },
};
