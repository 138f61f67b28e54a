import { ScanLine } from 'lucide-react';
import { at } from '../../platform/ordered';
import { inLibrary } from '../../worklist/extensions';
import { goTo, type Feature, type Screen } from '../feature';
import { ExamBadge } from './ExamBadge';
import { Exams } from './Exams';
import { settingsPage } from './settings-page';
import { workflowActions } from './study-dialogs';

declare module '../../ui/navigation' {
  interface ScreenNames {
    exams: true;
  }
}

const screen: Screen = {
  name: 'exams',
  label: 'Exams',
  key: 'Ctrl+7',
  group: 'manage',
  icon: ScanLine,
  Component: Exams,
  Badge: ExamBadge,
  windowOnly: true,
};

/** Scheduled and performed exams, and acquiring images for them. */
export const exams: Feature = {
  needs: 'exams.list',
  commands: [at(150, goTo(screen))],
  screens: [at(60, screen)],
  settingsPages: [at(60, settingsPage)],
  worklist: { studyActions: [at(130, inLibrary(workflowActions))] },
};
