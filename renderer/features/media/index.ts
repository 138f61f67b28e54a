import { Disc3 } from 'lucide-react';
import { at } from '../../platform/ordered';
import { onceRecalled } from '../../worklist/RecallDialog';
import type { StudyActions } from '../../worklist/extensions';
import { goTo, type Feature, type Screen } from '../feature';
import { Discs } from './discs/Discs';
import { addToDisc } from './discs/store';
import { ImportBanner } from './import/ImportBanner';
import { useMountedDiscButtons } from './import/MountedDiscs';
import { ImportButtons, importActions } from './import/actions';
import { settingsPage } from './settings-page';

export { addToDisc, useDiscOrder } from './discs/store';

declare module '../../ui/navigation' {
  interface ScreenNames {
    discs: true;
  }
}

const screen: Screen = {
  name: 'discs',
  label: 'Discs',
  key: 'Ctrl+6',
  group: 'output',
  icon: Disc3,
  Component: Discs,
};

const discActions: StudyActions = (rows) => [
  { label: 'Write to disc…', icon: Disc3, run: () => onceRecalled(rows, addToDisc) },
];

/** Writing discs, and importing from discs and opened files. */
export const media: Feature = {
  needs: 'media.export',
  commands: [at(140, goTo(screen))],
  screens: [at(50, screen)],
  settingsPages: [at(90, settingsPage)],
  viewer: { upperBanners: [at(10, ImportBanner)] },
  worklist: {
    studyActions: [at(20, importActions), at(70, discActions)],
    sourceHooks: [at(10, useMountedDiscButtons)],
    openedFilesButtons: [at(10, ImportButtons)],
  },
};
