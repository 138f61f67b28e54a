import { needing } from '../../commands/command';
import { at } from '../../platform/ordered';
import type { Feature } from '../feature';
import { PANEL } from './actions';
import { segmentCommands, watchUndoKeys } from './commands';
import { GuideLayer, partSource, usePartAdditions } from './drawing';
import { PartsPanel } from './PartsPanel';
import { partQuotes } from './quotes';
import { useSegments } from './store';
import { partTool } from './tool';

export { placed } from './parts';
export { partDrafts, useSegments, type Part } from './store';

/** Making, editing, measuring and saving parts of a volume. */
export const segments: Feature = {
  commands: [at(225, needing('drafts.put', segmentCommands))],
  commandStores: [at(22, useSegments)],
  onStart: [at(25, watchUndoKeys)],
  viewer: {
    layers: [at(85, GuideLayer)],
    panels: [at(35, { id: PANEL, title: 'Segmentation', Component: PartsPanel }, 'drafts.put')],
    quoteSources: [at(20, partQuotes)],
    pointerTools: [at(5, partTool, 'drafts.put')],
    additionHooks: [at(20, usePartAdditions)],
    partSources: [at(10, partSource)],
  },
};
