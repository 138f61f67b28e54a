import type { Command } from '../../commands/command';
import { useNavigation } from '../../ui/navigation';
import { ownStudyOf, type ViewerStudy } from '../../viewer/api';

/** For a command that acts on the study being read, even while a prior is in the active viewport. */
export const onStudy = (
  run: (study: ViewerStudy, tabId: string) => unknown,
): Pick<Command, 'section' | 'enabled' | 'run'> => ({
  section: 'Report',
  enabled: () => ownStudyOf() !== undefined,
  run: () => run(ownStudyOf()!, useNavigation.getState().activeTab!),
});
