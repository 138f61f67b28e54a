import { needing } from '../../commands/command';
import { at } from '../../platform/ordered';
import type { Feature } from '../feature';
import { markupCommands } from './commands';
import { MarkupLayer, useDrawnShutter } from './MarkupLayer';
import { MarkupToolbar } from './MarkupToolbar';
import { MeasurementsPanel } from './MeasurementsPanel';
import { SpineBar } from './spine';
import { useMarkupStore } from './store';
import { PANEL_ID, markupMenu, markupTool, watchMarkupKeys } from './tool';

export { figuresOn } from './grips';
export { lockOf, signMarkups } from './lock';
export { measuredMarkups } from './measured';
export { returnToMarkup } from './show';
export {
  commonMarkups,
  loadMarkups,
  markSaved,
  markupsLoaded,
  markupsOf,
  putMarkup,
  useMarkups,
  useMarkupStore,
} from './store';

/** Measurements and annotations. */
export const markup: Feature = {
  commands: [at(220, needing('drafts.put', markupCommands, 'hideMarkup'))],
  commandStores: [at(20, useMarkupStore)],
  onStart: [at(30, watchMarkupKeys, 'drafts.put')],
  viewer: {
    layers: [at(80, MarkupLayer)],
    panels: [at(30, { id: PANEL_ID, title: 'Measurements', Component: MeasurementsPanel }, 'drafts.put')],
    toolbarGroups: [at(20, MarkupToolbar, 'drafts.put')],
    bars: [at(30, SpineBar)],
    pointerTools: [at(20, markupTool, 'drafts.put')],
    menuGroups: [at(20, markupMenu, 'drafts.put')],
    renderOptionHooks: [at(20, useDrawnShutter)],
  },
};
