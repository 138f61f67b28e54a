import { ChevronDown, Eye, LayoutTemplate, Link, type LucideIcon } from 'lucide-react';
import { Fragment, type ReactElement } from 'react';
import { LIBRARY } from '#app/contract/studies';
import type { StudyRow } from '#app/view/study-row';
import { CommandButton } from '../commands/CommandButton';
import type { CommandId } from '../commands/table';
import { Each } from '../ui/components/Each';
import { DropdownMenu, type MenuEntry } from '../ui/components/Menu';
import { wordedMenu } from '../ui/components/worded-menu';
import { ownStudyOf } from './api';
import { viewerExtensions } from './extensions';
import { LayoutPicker } from './LayoutPicker';
import { cineMenu, linkMenu, presetMenu, viewIds, viewMenu } from './menus';
import { protocolMenu } from './protocols/menu';

const buttons = (ids: CommandId[]): ReactElement[] => ids.map((id) => <CommandButton key={id} id={id} />);

/** An icon that opens a menu. Without one, it is the arrow of the button before it. */
export function ToolbarMenu({
  label,
  icon: Icon,
  word,
  items,
}: {
  label: string;
  icon?: LucideIcon;
  /** Shown beside the icon where there is room. */
  word?: string;
  items(): MenuEntry[];
}): ReactElement {
  return (
    <DropdownMenu items={items} keepsFocus={false}>
      <button type="button" className="icon-button with-menu" aria-label={label} title={label}>
        {Icon && <Icon aria-hidden />}
        {word && <span className="word">{word}</span>}
        <ChevronDown aria-hidden />
      </button>
    </DropdownMenu>
  );
}

export function Toolbar({ tabId, own }: { tabId: string; own: StudyRow }): ReactElement {
  return (
    <div className="viewer-toolbar main-toolbar" role="toolbar" aria-label="Viewer">
      <LayoutPicker tabId={tabId} ownUid={own.uid} />
      <ToolbarMenu
        label="Hanging protocols"
        icon={LayoutTemplate}
        word="Hanging"
        items={() => protocolMenu(tabId, ownStudyOf(tabId)!)}
      />
      <ToolbarMenu label="Links" icon={Link} word="Links" items={linkMenu} />
      <hr />
      {buttons(viewerExtensions.toolButtons)}
      <hr />
      {wordedMenu('Presets', () => presetMenu(tabId))}
      {buttons(viewIds)}
      <ToolbarMenu label="View" icon={Eye} word="View" items={viewMenu} />
      <CommandButton id="cine" />
      <ToolbarMenu label="Cine and subtraction" items={cineMenu} />
      {viewerExtensions.toolbarGroups.map((Group, i) => (
        <Fragment key={i}>
          <hr />
          <Group tabId={tabId} />
        </Fragment>
      ))}
      <span className="spacer" />
      <Each of={viewerExtensions.toolbarEnd} props={{ tabId }} />
      {own.source === LIBRARY && (
        <span className="mark-read">
          <CommandButton id="markRead" text={own.read ? 'Read' : 'Mark as read'} />
        </span>
      )}
      <CommandButton id="sidePanel" />
    </div>
  );
}
