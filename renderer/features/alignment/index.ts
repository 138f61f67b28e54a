import { at } from '../../platform/ordered';
import type { Feature } from '../feature';
import { AlignmentPanel } from './AlignmentPanel';
import { alignmentCommands } from './commands';
import { pairsIn } from './pairs';
import { LinkCaption, PANEL, StudyNote } from './Status';
import { Watcher } from './Watcher';

/** Finding, checking and keeping how studies lie to each other. */
export const alignment: Feature = {
  commands: [at(215, alignmentCommands)],
  viewer: {
    seriesHeaders: [at(90, Watcher)],
    studyNotes: [at(10, StudyNote)],
    captions: [at(5, LinkCaption)],
    panels: [
      at(5, {
        id: PANEL,
        title: 'Alignment',
        Component: AlignmentPanel,
        applies: (tabId) => pairsIn(tabId).length > 0,
      }),
    ],
  },
};
