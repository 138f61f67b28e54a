import { Asterisk } from 'lucide-react';
import type { Command } from '../../commands/command';
import { useNavigation } from '../../ui/navigation';
import { studiesOf } from '../../viewer/api';
import { cadReports, chooseCad, useCad } from './store';

const activeTab = (): string => useNavigation.getState().activeTab ?? '';
const isShown = (): boolean => useCad.getState()[activeTab()]?.shown ?? false;

export const cadCommands = {
  cadMarks: {
    section: 'Tools',
    label: 'CAD marks',
    keys: ['Shift+D'],
    icon: Asterisk,
    whyNot: 'This study has no CAD report.',
    enabled: () =>
      Object.values(studiesOf(activeTab())).some((study) => cadReports.instancesIn(study).length > 0),
    active: isShown,
    run: () => chooseCad(activeTab(), { shown: !isShown() }),
  },
} satisfies Record<string, Command>;

declare module '../../commands/table' {
  interface CommandTables {
    cad: typeof cadCommands;
  }
}
