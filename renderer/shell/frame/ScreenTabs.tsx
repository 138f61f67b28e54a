import { ChevronDown, Wrench } from 'lucide-react';
import type { ReactElement } from 'react';
import type { StationStatus } from '#app/contract/station';
import { commands, type CommandId } from '../../commands/table';
import type { Screen } from '../../features/feature';
import { DropdownMenu } from '../../ui/components/Menu';
import { Tooltip } from '../../ui/components/Tooltip';
import { showScreen, useNavigation, type ScreenName } from '../../ui/navigation';

interface Props {
  screens: Screen[];
  status: StationStatus | undefined;
}

const keyOf = (name: ScreenName): string | undefined => commands[name as CommandId].keys?.[0];

const useShownScreen = (): ScreenName | undefined =>
  useNavigation(({ screen, activeTab }) => (activeTab === null ? screen : undefined));

export function ScreenTabs({
  label: listLabel,
  screens,
  status,
}: Props & { label: string }): ReactElement | null {
  const shown = useShownScreen();
  if (screens.length === 0) return null;
  return (
    <div role="tablist" aria-label={listLabel}>
      {screens.map(({ name, label, icon: Icon, Badge, dropTarget }) => (
        <Tooltip key={name} label={label} shortcut={keyOf(name)}>
          <button
            type="button"
            role="tab"
            className="tab"
            aria-selected={name === shown}
            data-selected={name === shown}
            onClick={() => showScreen(name)}
            {...dropTarget}
          >
            <Icon aria-hidden />
            <span className="screen-label">{label}</span>
            {Badge && <Badge status={status} />}
          </button>
        </Tooltip>
      ))}
    </div>
  );
}

/** The screens that a reader seldom needs. It names the one on show, and carries the badges of all. */
export function ManageMenu({ screens, status }: Props): ReactElement | null {
  const shownName = useShownScreen();
  if (screens.length === 0) return null;
  const shown = screens.find(({ name }) => name === shownName);
  const Icon = shown?.icon ?? Wrench;
  const items = screens.map(({ name, label, icon, Badge }) => ({
    label,
    icon,
    shortcut: keyOf(name),
    after: Badge && <Badge status={status} />,
    run: () => showScreen(name),
  }));
  return (
    <DropdownMenu items={items} keepsFocus={false}>
      <button type="button" className="tab manage" data-selected={shown !== undefined}>
        <Icon aria-hidden />
        {shown ? `Manage: ${shown.label}` : 'Manage'}
        {screens.map(({ name, Badge }) => Badge && <Badge key={name} status={status} />)}
        <ChevronDown aria-hidden />
      </button>
    </DropdownMenu>
  );
}
