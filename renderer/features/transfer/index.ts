import { at } from '../../platform/ordered';
import type { Feature } from '../feature';
import { AddPacsButton, LibraryStudyBanners, SendButton } from './controls';
import { followLink } from './nodes/follow-link';
import { OpeningBanner } from './nodes/opening';
import { canRetrieveAgain, retrieveAgain } from './nodes/retrieve';
import { FoundStudies } from './search/FoundStudies';
import { sendCommands } from './send/commands';
import { settingsPage } from './settings-page';
import { commitmentActions, mismatchActions, sendActions } from './study-actions';

export { NodeChoice, useChosenNode } from './send/NodeChoice';
export { ObjectPicker, ObjectsTick } from './send/ObjectPicker';

/** Nodes, and searching, retrieving from and sending to them. */
export const transfer: Feature = {
  needs: 'jobs.send',
  commands: [at(30, sendCommands)],
  settingsPages: [at(20, settingsPage)],
  linkHandlers: [at(10, followLink)],
  viewer: {
    toolbarEnd: [at(20, SendButton)],
    viewMenuGroups: [at(10, ['sendImage', 'sendSeries', 'sendStudy'])],
    lowerBanners: [at(10, LibraryStudyBanners)],
    shortfallActions: [
      at(
        30,
        (kind, row) =>
          kind === 'fault' &&
          canRetrieveAgain(row) && { label: 'Retrieve again', run: () => retrieveAgain(row) },
      ),
    ],
  },
  worklist: {
    studyActions: [at(40, mismatchActions), at(60, sendActions), at(90, commitmentActions)],
    remoteLists: [at(10, FoundStudies)],
    footers: [at(10, OpeningBanner)],
    connectButtons: [at(10, AddPacsButton)],
  },
};
