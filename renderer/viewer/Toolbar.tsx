import { ChevronDown } from 'lucide-react';
import { Fragment, type ReactElement } from 'react';
import { LIBRARY, type StudyRow } from '#app/contract/studies';
import { CommandButton } from '../commands/CommandButton';
import type { CommandId } from '../commands/table';
import { Button } from '../components/Button';
import { DropdownMenu } from '../components/Menu';
import { toolbarGroups } from './extensions';
import { toolIds, viewIds, windowMenu } from './menus';

const buttons = (ids: CommandId[]): ReactElement[] => ids.map((id) => <CommandButton key={id} id={id} />);

export function Toolbar({ tabId, own }: { tabId: string; own: StudyRow }): ReactElement {
  return (
    <div className="viewer-toolbar" role="toolbar" aria-label="Viewer">
      {buttons(toolIds)}
      <hr />
      <DropdownMenu items={() => windowMenu(tabId)} keepsFocus={false}>
        <Button variant="quiet">
          Presets
          <ChevronDown aria-hidden />
        </Button>
      </DropdownMenu>
      {buttons(viewIds)}
      <hr />
      {buttons(['previousSeries', 'nextSeries', 'fill'])}
      {toolbarGroups.map((Group, i) => (
        <Fragment key={i}>
          <hr />
          <Group tabId={tabId} />
        </Fragment>
      ))}
      <span className="spacer" />
      {own.source === LIBRARY && <CommandButton id="markRead" text={own.read ? 'Read' : 'Mark as read'} />}
      <CommandButton id="sidePanel" />
    </div>
  );
}
