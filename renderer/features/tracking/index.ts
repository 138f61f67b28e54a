import { at } from '../../platform/ordered';
import type { Feature } from '../feature';
import { PANEL, trackingCommands } from './commands';
import { LesionsPanel } from './LesionsPanel';
import { trackingQuotes } from './quotes';

/** Following lesions from study to study, with RECIST 1.1. */
export const tracking: Feature = {
  needs: 'drafts.put',
  commands: [at(227, trackingCommands)],
  viewer: {
    panels: [at(37, { id: PANEL, title: 'Lesions', Component: LesionsPanel })],
    quoteSources: [at(10, trackingQuotes)],
  },
};
