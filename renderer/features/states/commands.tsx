import { Save } from 'lucide-react';
import type { Command } from '../../commands/command';
import { showDialog } from '../../ui/components/Dialog';
import { activeDisplayed, activeViewport } from '../../viewer/api';
import { SaveDialog } from './SaveDialog';

export const stateCommands = {
  saveState: {
    section: 'File',
    label: 'Save presentation state…',
    keys: ['Ctrl+S'],
    icon: Save,
    enabled: () => activeViewport()?.view !== undefined,
    run: () => {
      const [study, displayed] = [activeViewport()?.study, activeDisplayed()];
      if (!study || displayed?.row.uid !== study.row.uid) throw new Error('The viewport shows no image.');
      showDialog((close) => <SaveDialog study={study} displayed={displayed} close={close} />);
    },
  },
} satisfies Record<string, Command>;

declare module '../../commands/table' {
  interface CommandTables {
    state: typeof stateCommands;
  }
}
