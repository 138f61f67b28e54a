import { VolumeError } from '#app/volume/layout';
import { needing } from '../../commands/command';
import { baseOf, layoutOf } from '../../pixels/stacks';
import { at } from '../../platform/ordered';
import { currentPlace, tabState } from '../../viewer/store';
import type { Feature } from '../feature';
import { vesselCommands } from './commands';
import { LumenLayer, SectionCaption, StartLayer } from './layers';
import { PathsPanel } from './PathsPanel';
import { vesselQuotes } from './quotes';
import { PANEL, vesselTool, watchTool } from './tool';

function showsVolume(tabId: string): boolean {
  const place = currentPlace(tabState(tabId));
  return place !== undefined && !(layoutOf(baseOf(place.stack)) instanceof VolumeError);
}

/** The list of a study's paths, and the centreline, calibre and stenosis of a vessel. */
export const vessels: Feature = {
  commands: [at(212, needing('drafts.put', vesselCommands))],
  onStart: [at(12, watchTool)],
  viewer: {
    layers: [at(62, LumenLayer), at(63, StartLayer)],
    captions: [at(60, SectionCaption)],
    panels: [
      at(
        37,
        { id: PANEL, title: 'Vessels and paths', Component: PathsPanel, applies: showsVolume },
        'drafts.put',
      ),
    ],
    quoteSources: [at(30, vesselQuotes)],
    pointerTools: [at(7, vesselTool, 'drafts.put')],
  },
};
