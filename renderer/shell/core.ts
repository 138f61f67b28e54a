import { Settings as SettingsIcon, List } from 'lucide-react';
import { memo } from 'react';
import { needing } from '../commands/command';
import { goTo, type Feature, type Screen } from '../features/feature';
import { at } from '../platform/ordered';
import { watchJobs } from '../ui/jobs/store';
import { watchNodes } from '../ui/nodes';
import { watchSources } from '../ui/sources';
import { viewerCommands } from '../viewer/commands';
import { useViewer } from '../viewer/store';
import { deleteActions, historyActions, markActions, openActions } from '../worklist/actions';
import { priorityActions } from '../worklist/priority';
import { Worklist } from '../worklist/Worklist';
import {
  closeCommands,
  helpCommands,
  openCommands,
  quitCommands,
  searchCommands,
  windowCommands,
} from './commands';
import { library } from './settings/library';
import { reading } from './settings/reading';
import { Settings } from './settings/Settings';
import { station } from './settings/station';

const worklistScreen: Screen = {
  name: 'worklist',
  label: 'Worklist',
  key: 'Ctrl+1',
  icon: List,
  group: 'reading',
  Component: memo(Worklist),
};
const settingsScreen: Screen = {
  name: 'settings',
  label: 'Settings',
  key: 'Ctrl+,',
  icon: SettingsIcon,
  group: 'manage',
  Component: Settings,
};

/** What the page has with no feature at all. Features take their places between these numbers. */
export const core: Feature = {
  commands: [
    at(10, openCommands),
    at(40, closeCommands),
    at(60, quitCommands),
    at(100, goTo(worklistScreen)),
    at(110, searchCommands),
    at(180, needing('settings.set', goTo(settingsScreen))),
    at(190, windowCommands),
    at(200, viewerCommands),
    at(900, helpCommands),
  ],
  commandStores: [at(10, useViewer)],
  screens: [at(10, worklistScreen), at(80, settingsScreen, 'settings.set')],
  settingsPages: [
    at(10, { name: 'Station', sections: station }),
    at(70, { name: 'Reading', sections: reading }),
    at(80, { name: 'Library', sections: library }),
  ],
  onStart: [at(10, watchNodes, 'nodes.find'), at(20, watchJobs, 'jobs.list'), at(40, watchSources)],
  viewer: {
    toolButtons: [
      at(10, 'windowTool'),
      at(20, 'zoomTool'),
      at(30, 'panTool'),
      at(40, 'scrollTool'),
      at(50, 'magnifyTool'),
      at(60, 'cursorTool'),
    ],
  },
  worklist: {
    studyActions: [
      at(10, openActions),
      at(100, markActions, 'studies.mark'),
      at(105, priorityActions, 'studies.mark'),
      at(120, historyActions, 'studies.history'),
      at(160, deleteActions),
    ],
  },
};
