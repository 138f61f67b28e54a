import type { ReactElement } from 'react';
import { CommandButton } from '../../../commands/CommandButton';
import { menuActionOf } from '../../../commands/table';
import { wordedMenu } from '../../../ui/components/worded-menu';
import type { TabProps } from '../../../viewer/extensions';
import { useViewer } from '../../../viewer/store';
import { ofKind, useVolumeCells } from '../cells';
import { editedCell } from './edits';

const WORDS = {
  cutInside: 'Cut',
  keepInside: 'Keep',
  removeTable: 'No table',
  removeBone: 'No bone',
} as const;
const STEPS = ['undoEdit', 'redoEdit', 'restoreVolume'] as const;

export function EditControls({ tabId }: TabProps): ReactElement | undefined {
  const cells = useVolumeCells(tabId);
  useViewer((state) => `${state.tool} ${state.tabs[tabId]?.active}`);
  if (!editedCell(tabId, cells)) return undefined;
  const hasRendering = ofKind(cells, 'rendering').length > 0;
  const tools = (Object.keys(WORDS) as (keyof typeof WORDS)[]).slice(hasRendering ? 0 : 2);
  // Beside the controls of both planes and a rendering, there is room only for a menu.
  if (hasRendering && ofKind(cells, 'planes').length > 0)
    return wordedMenu('Edit', [...tools.map(menuActionOf), 'separator', ...STEPS.map(menuActionOf)]);
  return (
    <div className="volume-group">
      <hr />
      {tools.map((id) => (
        <CommandButton key={id} id={id} text={WORDS[id]} />
      ))}
      {hasRendering && STEPS.map((id) => <CommandButton key={id} id={id} />)}
    </div>
  );
}
