import { at } from '../../platform/ordered';
import { inLibrary } from '../../worklist/extensions';
import type { Feature } from '../feature';
import { recall, ruleActions } from './actions';
import { useOpenStudy, watchOpenStudies } from './open-studies';
import { settingsPage } from './settings-page';

/** Routing, prefetching, archiving and the other rules. */
export const rules: Feature = {
  settingsPages: [at(100, settingsPage)],
  onStart: [at(50, watchOpenStudies)],
  viewer: {
    studyHooks: [at(10, useOpenStudy)],
    shortfallActions: [
      at(
        20,
        (kind, { uid }) => kind === 'purged' && { label: 'Recall', run: () => recall([uid]) },
        'rules.recall',
      ),
    ],
  },
  worklist: { studyActions: [at(50, inLibrary(ruleActions), 'rules.archive')] },
};
