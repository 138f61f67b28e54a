import { Route } from 'lucide-react';
import type { Command } from '../../commands/command';
import { requireLayout, baseOf } from '../../pixels/stacks';
import { onView } from '../../viewer/command-helpers';
import { placeAt, setTool, showPanel, useViewer } from '../../viewer/store';
import { PANEL, VESSEL_TOOL } from './tool';

const isInHand = (): boolean => useViewer.getState().tool === VESSEL_TOOL;

export const vesselCommands = {
  vesselTool: onView(
    { section: 'Volume', label: 'Trace a vessel', keys: ['Alt+C'], icon: Route, active: isInHand },
    (id) => {
      if (isInHand()) return setTool('window');
      requireLayout(baseOf(placeAt(id)!.stack));
      setTool(VESSEL_TOOL);
      showPanel(PANEL);
    },
  ),
} satisfies Record<string, Command>;

declare module '../../commands/table' {
  interface CommandTables {
    vessels: typeof vesselCommands;
  }
}
